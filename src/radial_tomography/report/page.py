"""The report page of one image."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..imaging.frame import angles
from ..imaging.measures import Rings
from ..inference.speeds import log_ratio_of
from ..result import Result
from . import charts
from .html import figure_url, photo_url, render
from .sentences import command, verdict_sentence
from .style import panels, styled
from .views import photograph_view


def _points(x: np.ndarray, y: np.ndarray) -> str:
    return " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x.tolist(), y.tolist(), strict=True))


def _overlay(result: Result) -> dict[str, Any]:
    """The traces and the annulus as SVG point lists, in the image's coordinates."""
    frame, boundaries = result._evidence.tracing.frame, result._evidence.tracing.boundaries
    if frame is None or result.annulus is None:
        return {"traces": [], "circles": []}
    traces = [
        (
            f"{k + 1}: {result.strains[b.before].name} | {result.strains[b.after].name}",
            _points(*frame.to_xy(b.radius, b.angle)),
        )
        for k, b in enumerate(boundaries)
    ]
    return {
        "traces": traces,
        "circles": [_points(*frame.to_xy(np.array(r), angles(180))) for r in result.annulus],
    }


@styled()
def _figures(result: Result, rings: Rings) -> dict[str, str]:
    graph = Figure(figsize=(3.2, 3.0))
    charts.contact_graph(graph.subplots(), result)
    flat, (axes,) = panels(1, 1, height=2.4)
    charts.unwrapped(axes, result)
    count = len(result.flows)
    flows, grid = panels(-(-count // 3), min(count, 3), height=1.9)
    for pair, axes in enumerate(grid):
        if pair < count:
            charts.flow_by_radius(axes, result, pair)
        else:
            axes.remove()
    population, grid = panels(2, 3, height=1.9)
    charts.population(grid, result, rings)
    figures = {"graph": graph, "unwrapped": flat, "flows": flows, "population": population}
    return {name: figure_url(figure) for name, figure in figures.items()}


def _flow_rows(result: Result) -> list[dict[str, Any]]:
    """Each flow from its winner's side, with its interval and the speed ratio that it implies."""
    rows = []
    for flow in result.flows:
        winner, loser = (flow.i, flow.j) if flow.q >= 0 else (flow.j, flow.i)
        values = abs(flow.q) + flow.se * np.array([0, -2, 2])
        speeds = np.exp(log_ratio_of(values))
        rows.append(
            {
                "winner": winner,
                "loser": loser,
                "q": values,
                "speed": speeds,
                "count": flow.boundaries,
            }
        )
    return rows


def render_report(result: Result, rings: Rings | None) -> str:
    """One HTML page that needs no network and no script."""
    view = photograph_view(result._evidence)
    name = result.provenance["inputs"][0]["name"]
    scale, unit = charts.length_unit(result)
    return render(
        "report.html",
        title=Path(name).name if name else "Image from an array",
        result=result,
        sentence=verdict_sentence(result),
        command=command(result),
        photo=photo_url(view.rgb),
        box=view.box,
        figures=_figures(result, rings) if result.flows and rings else None,
        flows=_flow_rows(result),
        scale=scale,
        unit=unit,
        **_overlay(result),
    )
