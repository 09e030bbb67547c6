"""The figure `activecontrol`."""

from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from radial_tomography.io.files import read_json
from radial_tomography.pipeline.drawing import run_figure
from radial_tomography.report.parts import plain_log_ticks
from radial_tomography.report.style import BLUE, GREEN, GREY, VERMILION, panels


def draw(study: Path) -> Figure:
    """The candidates and their front, the chosen induction curve, and what it does."""
    metrics = read_json(study)
    chosen, history = metrics["chosen"], metrics["history"]
    figure, (front, curve, course) = panels(1, 3, height=2.9)
    figure.suptitle(
        f"Dimensionless model, {metrics['candidates']:,} candidates, forcing "
        f"{metrics['payoff']:.3f}",
        fontsize=8.5,
    )
    reduction, retention, exposure = metrics["sample"]

    def left(reduction: object) -> np.ndarray:
        return np.maximum(1 - np.array(reduction), 1e-6)

    shades = LogNorm(0.01, 10, clip=True)
    points = front.scatter(
        left(reduction), retention, 3, exposure, cmap="cividis", norm=shades, rasterized=True
    )
    figure.colorbar(points, ax=front, label="effector exposure", location="bottom", format="{x:g}")
    front.plot(left(metrics["front"][0]), metrics["front"][1], color=BLUE, label="Pareto front")
    front.plot(
        left(chosen["reduction"]),
        chosen["retention"],
        "*",
        color=VERMILION,
        markersize=10,
        label="chosen",
    )
    front.set(
        title="a  A sample of the sweep",
        xlabel="share of u that is left",
        ylabel="b over its target",
        xscale="log",
        ylim=(0, 1.5),
    )
    plain_log_ticks(front.xaxis)
    front.legend(loc="upper right")
    curve.plot(history["time"], history["induction"], color=GREY)
    curve.set(
        title=f"b  Chosen: {chosen['family']}",
        xlabel="time",
        ylabel="induction",
        ylim=(-0.03, 1.05),
    )
    for k, (name, color) in enumerate((("u", VERMILION), ("b", BLUE), ("e", GREEN))):
        course.plot(history["time"], history["chosen"][k], color=color, label=name)
    for k, color in enumerate((VERMILION, BLUE)):
        course.plot(
            history["time"],
            history["baseline"][k],
            "--",
            color=color,
            label=f"{'ub'[k]}, no production",
        )
    course.set(title="c  Spatial means", xlabel="time", ylabel="density")
    figure.legend(
        *course.get_legend_handles_labels(), loc="lower right", ncols=5, columnspacing=0.8
    )
    return figure


if __name__ == "__main__":
    run_figure(draw)
