"""The figure `flux`."""

import csv
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..files import read_json
from ..report.style import BLUE, GREY, VERMILION, panels
from .parts import plain_log_ticks

SAMPLERS = {
    "achr": ("paper's hit-and-run", VERMILION, "s", -0.15),
    "uniform": ("billiard walk", BLUE, "o", 0.15),
}
SHOWN = 10


def _summary(folder: Path) -> dict[str, np.ndarray]:
    with (folder / "exchanges.csv").open(encoding="utf-8") as file:
        columns = {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}
    return {
        name: np.array(
            cells if name in ("reaction", "converged") else [float(c or "nan") for c in cells]
        )
        for name, cells in columns.items()
    }


def draw(study: Path) -> Figure:
    """R-hat of every exchange under both samplers, and what each says of the largest ones."""
    figure, (mixing, fluxes) = panels(1, 2, height=3.0)
    tables = {name: _summary(study.with_name(name)) for name in SAMPLERS}
    uniform = tables["uniform"]
    largest = np.argsort(np.abs(uniform["mean"]))[-SHOWN:]
    for name, (label, color, marker, shift) in SAMPLERS.items():
        table, metrics = tables[name], read_json(study.with_name(name) / "metrics.json")
        state = "converged" if metrics["converged"] else "not converged"
        excess = np.sort(np.maximum(table["r_hat"] - 1, 1e-4))
        mixing.plot(
            np.arange(len(excess)) + 1, excess, marker, color=color, label=f"{label}: {state}"
        )
        low, middle, high = (table[key][largest] for key in ("low", "median", "high"))
        rows = np.arange(len(largest)) + shift
        fluxes.errorbar(middle, rows, xerr=[middle - low, high - middle], fmt=marker, color=color)
    mixing.axhline(0.05, color=GREY, linestyle=":", label="R-hat = 1.05")
    mixing.set(title="a  Convergence", xlabel="fluxes, in order", ylabel="R-hat − 1", yscale="log")
    mixing.locator_params(axis="x", integer=True)
    plain_log_ticks(mixing.yaxis)
    fluxes.set(title="b  Median and 95% of the draws", xlabel="flux (uptake is negative)")
    fluxes.set_yticks(range(len(largest)), [name[:24] for name in uniform["reaction"][largest]])
    figure.suptitle(metrics["note"], x=0.01, ha="left", fontsize=7, color=GREY, wrap=True)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
