"""The figure `informed`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from radial_tomography.io.files import read_json
from radial_tomography.pipeline.drawing import run_figure
from radial_tomography.report.parts import plain_log_ticks
from radial_tomography.report.style import BLUE, GREY, panels

ARMS = {"shuffled": "a shuffled image", "blind": "no image", "true_game": "the true game"}


def draw(study: Path) -> Figure:
    """Each game's objective with and without the image, and the image's mean lead."""
    metrics = read_json(study)
    figure, (games, leads) = panels(1, 2, height=2.7)
    blind, image = (metrics["arms"][arm]["objectives"] for arm in ("blind", "image"))
    ends = min(*blind, *image), max(*blind, *image)
    games.plot(ends, ends, ":", color=GREY, label="no gain")
    games.loglog(blind, image, "o", color=BLUE, alpha=0.6, label="one game")
    games.set(title=f"a  Objective on {metrics['plates']} true games", xlabel="blind design")
    games.set_ylabel("design from the image")
    games.legend()
    for axis in (games.xaxis, games.yaxis):
        plain_log_ticks(axis)
    rows = [metrics["lead_of_the_image"][arm] for arm in ARMS]
    value, low, high = (np.array([row[key] for row in rows]) for key in ("value", "low", "high"))
    leads.axvline(0, color=GREY, linestyle=":")
    leads.errorbar(value, range(len(rows)), xerr=[value - low, high - value], fmt="o", color=BLUE)
    leads.set_yticks(range(len(rows)), ARMS.values())
    leads.set(title="b  Lead over a design made from", ylim=(len(rows) - 0.5, -0.5))
    leads.locator_params(axis="x", nbins=4)
    leads.set_xlabel("mean fall in the objective (95% interval)")
    return figure


if __name__ == "__main__":
    run_figure(draw)
