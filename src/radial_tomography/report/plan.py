"""A planned experiment as text, JSON and a page to print."""

from pathlib import Path
from string import ascii_uppercase

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from ..files import plain, write_json
from ..replicates.plan import MAX_PLATES, Goal, Layout
from .style import SERIES, panels, save, styled

PURPOSES = {
    "minimum": "The paper's minimum: every pair meets",
    "separating": "The shortest that also tells a twist from a cycle",
    "balanced": "Every pair both ways: the most precise",
}


def _needs(layout: Layout) -> str:
    if max(layout.order) < 2:
        return "Two strains give one flow and a twist, but no cycle to test."
    if not layout.separates_chirality:
        return "No number of these plates tells a twist from a cycle."
    count = f"more than {MAX_PLATES}" if layout.plates is None else layout.plates
    return f"Plates needed: {count}. One plate alone has power {layout.single_plate_power:.2f}."


def _assumptions(goal: Goal) -> str:
    return (
        f"For a cycle of strength {goal.strength:g}, at α = {goal.alpha:g} with power "
        f"{goal.power:g}; boundaries "
        f"wander {goal.wander:g} × Δr^{goal.hurst:.2f} px from radius {goal.inoculum:g} to "
        f"{goal.radius:g} px."
    )


def describe(layouts: list[Layout], goal: Goal) -> str:
    """The orders, counter-clockwise, and the plates that each needs."""
    blocks = [
        f"{PURPOSES[layout.name]} ({len(layout.order)} sectors)\n"
        f"  {' '.join(ascii_uppercase[k] for k in layout.order)}\n  {_needs(layout)}"
        for layout in layouts
    ]
    return "\n".join([*blocks, _assumptions(goal)])


def _draw(layouts: list[Layout], goal: Goal) -> Figure:
    figure, grid = panels(len(layouts), 1, height=3.3)
    strains = max(layouts[0].order) + 1
    colors = SERIES if strains <= len(SERIES) else [colormaps["Set3"](k) for k in range(strains)]
    for axes, layout in zip(grid, layouts, strict=True):
        count = len(layout.order)
        axes.pie(
            np.ones(count),
            labels=[ascii_uppercase[k] for k in layout.order],
            colors=[colors[k] for k in layout.order],
            wedgeprops={"edgecolor": "white", "linewidth": 0.5},
            textprops={"fontsize": min(12, 400 / count)},
            labeldistance=1.1,
            rotatelabels=count > 30,
        )
        axes.set_title(
            f"{PURPOSES[layout.name]}\n{count} sectors of {360 / count:.3g}°. {_needs(layout)}",
            loc="center",
        )
    figure.supxlabel(_assumptions(goal), fontsize=7)
    return figure


@styled()
def write_plan(layouts: list[Layout], goal: Goal, folder: Path) -> Path:
    """Write `design.json`, `design.png` and `design.pdf`; return the last."""
    save(_draw(layouts, goal), [folder / "design.png", folder / "design.pdf"])
    write_json(folder / "design.json", {"format": 1, "goal": plain(goal), "layouts": layouts})
    return folder / "design.pdf"
