"""The figure `resolution`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from radial_tomography.io.files import read_json
from radial_tomography.pipeline.drawing import run_figure
from radial_tomography.report.style import BLUE, GREY, VERMILION, panels

WAYS = {"ours": ("our tracer", BLUE, -0.15), "paper": ("paper's gate", VERMILION, 0.15)}


def draw(study: Path) -> Figure:
    """Accepted endpoints, the residual and the support against the image's width."""
    metrics = read_json(study)
    figure, (accepted, residual, support) = panels(1, 3, height=2.6)
    sizes = [row["size"] for row in metrics["ours"]["sizes"]]
    for way, (label, color, shift) in WAYS.items():
        rows, x = metrics[way]["sizes"], np.arange(len(sizes)) + shift
        total = f"{label}: {metrics[way]['accepted']} of {len(metrics['endpoints'])}"
        accepted.bar(x, [len(row["residuals"]) for row in rows], 0.3, color=color, label=total)
        residual.plot(x, np.array([row["mean"] for row in rows], float), color=color)
        for place, row in zip(x, rows, strict=True):
            residual.plot(
                [place] * len(row["residuals"]), row["residuals"], "o", color=color, alpha=0.6
            )
    for row in metrics["endpoints"]:
        support.plot(sizes.index(row["size"]), row["support_fraction"], "o", color=GREY)
    accepted.set(
        title="a  Accepted", ylabel="simulated endpoints", yticks=range(metrics["replicates"] + 1)
    )
    residual.set(title="b  Replicates and their mean", ylabel="cyclic residual", ylim=(0, None))
    support.set(title="c  Support", ylabel="share of the frame", ylim=(0, 1))
    for axes in (accepted, residual, support):
        axes.set_xticks(range(len(sizes)), sizes, fontsize=7)
        axes.set_xlabel("image width (px)")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


if __name__ == "__main__":
    run_figure(draw)
