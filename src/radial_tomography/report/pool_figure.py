"""The one figure of a pool: lettered panels at the width of two columns, and its caption."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from ..records.pixels import View
from ..replicates.curves import Curve
from ..replicates.plates import Replicate
from ..replicates.pool import Pooled
from ..replicates.profiles import HETEROZYGOSITY, SECTORS, SHARE
from ..result import Result
from . import pool_panels as draw
from .photo import overlay_marks
from .plots import Area, Line, Words
from .pool_answer import told_by_shares
from .pool_panels import short
from .style import WIDTH

MOST_CURVES, MOST_DOSE_PANELS, MOST_PAIRS = 10, 6, 36  # the tables have the rest
KEY_COLUMNS = 4
HEIGHT, ROW, TALLEST = 2.0, 0.14, 5.5  # inches: of a panel, and of each mean in one


@dataclass(frozen=True)
class Panel:
    """What to draw, and its words in the caption."""

    draw: Callable[[Axes], Any]
    caption: str
    height: float = HEIGHT
    width: float = 1.0  # against the others of its row
    bare: bool = False  # without axis labels, so it may take the whole height


def _shows_winner(plate: Replicate, pooled: Pooled) -> bool:
    """Whether the plate has a winner of its own, and a flow that agrees with one of the pool's."""
    won = {(own.winner, own.loser) for part in pooled.parts.values() for own in part.outcomes}
    led = {pair if q > 0 else pair[::-1] for pair, q in plate.flows.items()}
    return bool(led & won and plate.result and plate.result.outcomes)


def _example(pooled: Pooled) -> tuple[Replicate, Result, View] | None:
    """The plate to show: a traced one that shows the pool's winner, is clean, and is typical."""
    plates = [plate for plate, _ in pooled.members if plate.example and not plate.excluded]
    size = {p.name: np.mean(np.abs([*p.flows.values()])) for p in plates if p.flows}
    usual = np.median([*size.values()]) if size else 0.0

    def rank(plate: Replicate) -> tuple[object, ...]:
        hints = plate.result.provenance["hints"] if plate.result else None
        dirty = bool(hints and hints["used"].get("exclude"))
        odd = abs(size.get(plate.name, 0) - usual)
        return (
            not plate.flows,
            not _shows_winner(plate, pooled),
            len(plate.doubts),
            dirty,
            odd,
            plate.name,
        )

    plates.sort(key=rank)
    for plate in plates[:3]:
        if plate.example and (found := plate.example()):
            return plate, *found
    return None


def _photo(axes: Axes, plate: Replicate, result: Result, view: View) -> None:
    axes.imshow(view.rgb, extent=view.extent, interpolation="none")
    for mark in overlay_marks(result, view):
        match mark:
            case Line():
                edge = [withStroke(linewidth=mark.width + 0.9, foreground="black")]
                (line,) = axes.plot(mark.x, mark.y, mark.color, dashes=mark.dashes, lw=mark.width)
                line.set(path_effects=edge, solid_capstyle="butt")
            case Area():
                axes.fill(mark.x, mark.y, mark.color, alpha=mark.opacity, lw=0)
            case Words():
                ground = {"facecolor": mark.ground, "edgecolor": "none", "pad": 1}
                label = axes.text(mark.x, mark.y, mark.text, ha="right", size=7, bbox=ground)
                label.set_color(mark.color)
    axes.set(xlim=view.extent[:2], ylim=view.extent[2:])
    axes.set_axis_off()
    keys = [Patch(facecolor=f"#{bytes(s.rgb).hex()}", edgecolor="black") for s in result.strains]
    names = [short(name, 12) for name in plate.strains]
    place: dict[str, Any] = {"loc": "outside lower center", "ncols": 2 if len(names) > 3 else 3}
    axes.figure.legend(keys, names, handlelength=0.8, handletextpad=0.4, columnspacing=0.8, **place)


def _curve_name(own: Curve, several: bool, pooled: Pooled) -> str:
    parts = [own.group.name] if pooled.conditions else []
    if several:
        parts.append(" + ".join(short(name, 10) for name in own.strains))
    return ", ".join(parts)


def curve_colors(
    pooled: Pooled, colors: dict[str, Any]
) -> tuple[list[Curve], list[str], dict[str, Any]]:
    """The curves that are drawn, the name of each, and the colours of those names."""
    several = len({own.strains for own in pooled.curves}) > 1
    names = [_curve_name(own, several, pooled) for own in pooled.curves]
    first = list(dict.fromkeys(names))[:MOST_CURVES]
    shown = [own for own, name in zip(pooled.curves, names, strict=True) if name in first]
    names = [name for name in names if name in first]
    return (
        shown,
        names,
        draw.colors_of(first) if several else {name: colors[name] for name in first},
    )


def _first_row(pooled: Pooled, colors: dict[str, Any]) -> tuple[list[Panel], dict[str, Any]]:
    """The example and the curves, and the key to their colours."""
    panels = []
    if example := _example(pooled):
        plate, result, _ = example
        lines = ", with its traced boundaries in white" if result.boundaries else ""
        under = f", under {plate.condition}" if plate.condition else ""
        caption = f"The plate {plate.name}{under}{lines}."
        if _shows_winner(plate, pooled):
            caption += " It was chosen from the plates that show the winner by themselves."
        panels.append(Panel(lambda axes: _photo(axes, *example), caption, width=1.15, bare=True))
    curves, names, key = curve_colors(pooled, colors)
    band = "against the distance grown, as the mean and its standard error over dishes."
    if len(curves) < len(pooled.curves):
        band += f" Only the first {MOST_CURVES} kinds of plate are drawn."
    # In a fine mix, the patches that a ring crosses are no sectors.
    sectored = 2 * sum(bool(plate.flows) for plate, _ in pooled.members) > len(pooled.plates)
    for measure, caption in (
        (SHARE, f"Share of the front {band}"),
        (SECTORS, "Number of sectors."),
        (
            HETEROZYGOSITY,
            "Heterozygosity: the chance that two points of the front differ in strain.",
        ),
    ):
        if curves and (measure != SECTORS or sectored):
            own = [key[name] for name in names]
            panels.append(
                Panel(
                    partial(draw.curve_panel, curves=curves, colors=own, measure=measure), caption
                )
            )
    return panels, key


def _of_dots(pooled: Pooled, colors: dict[str, Any], level: str) -> Iterator[Panel]:
    def panel(
        dots: Any, rows: list[str], label: str, caption: str, *, beside: bool = False
    ) -> Panel:
        def drawn(axes: Axes) -> None:
            draw.dot_panel(axes, pooled, dots, rows, colors)
            axes.set_xlabel(label)
            axes.tick_params(labelleft=not beside)
            if dots is draw.rank_dots:
                draw.mark_cycles(axes, pooled, rows)

        height = np.clip(0.7 + ROW * len(rows) * len(pooled.parts), 1.4, TALLEST)
        return Panel(drawn, caption, float(height))

    pairs, strains = draw.rows_of(pooled, draw.flow_dots), draw.rows_of(pooled, draw.rank_dots)
    if 0 < len(pairs) <= MOST_PAIRS:
        caption = f"Flow of each pair: dots are plates, and larger marks their means, with {level}."
        yield panel(draw.flow_dots, pairs, "flow q", caption)
        if draw.rows_of(pooled, draw.selection_dots):
            caption = "Selection coefficient s, from the shape of the rim."
            yield panel(draw.selection_dots, pairs, "selection coefficient s", caption, beside=True)
    if len(strains) > 2:
        over = f"over {short(pooled.reference)}" if pooled.reference else "over the mean strain"
        caption = f"Ranking: the advantages whose differences best fit the flows, with {level}."
        yield panel(draw.rank_dots, strains, f"advantage {over}", caption)


def _later_rows(pooled: Pooled, colors: dict[str, Any]) -> list[list[Panel]]:
    level = f"{100 - 100 * pooled.alpha:g}% intervals"
    panels = [] if pooled.dose_response else list(_of_dots(pooled, colors, level))
    for k, own in enumerate(pooled.dose_response[:MOST_DOSE_PANELS]):
        caption = (
            f"Flow against dose: plates (rings), their means (diamonds) and the fitted curve, with "
            f"{level}. An orange bar marks the dose at which the winner changes."
        )
        caption = f"Likewise for {own.i} on {own.j}." if k else caption
        panels.append(Panel(partial(draw.dose_panel, pooled=pooled, response=own), caption, 2.2))
    if any(not own.all_traced for part in pooled.parts.values() for own in part.changes):
        caption = "Each plate's share at the inoculum and at the rim; dashes mark swapped dyes."
        change = partial(draw.change_panel, pooled=pooled, colors=colors)
        if any(told_by_shares(part) for part in pooled.parts.values()):
            panels.insert(0, Panel(change, caption))
        else:
            panels.append(Panel(change, caption, width=0.6))
    return [panels[k : k + 3] for k in range(0, len(panels), 3)]


def _key(colors: dict[str, Any], *, marked: bool) -> tuple[list[Line2D], list[str]]:
    markers: Sequence[str] = draw.MARKERS if marked else [""]
    named = {name: color for name, color in colors.items() if name}
    lines = [
        Line2D([], [], color=c, marker=markers[k % len(markers)])
        for k, c in enumerate(named.values())
    ]
    return lines, [short(name, 28) for name in named]


def _axes_of(
    part: SubFigure, row: Sequence[Panel], lines: Sequence[Line2D], names: Sequence[str]
) -> list[Axes]:
    """The axes for each panel of a row. The key goes below the panels that have axis labels."""
    axes, widths = [], [panel.width for panel in row]
    if row[0].bare and len(row) > 1:
        own, part = part.subfigures(1, 2, squeeze=False, width_ratios=[widths[0], sum(widths[1:])])[
            0
        ]
        axes, widths = [own.add_subplot()], widths[1:]
    # A lone panel does not take the whole width.
    ratios = widths if len(widths) > 1 else [2 * widths[0], 1]
    grid = part.add_gridspec(1, len(ratios), width_ratios=ratios)
    if names:
        part.legend(lines, names, loc="outside lower center", ncols=min(len(names), KEY_COLUMNS))
    return axes + [part.add_subplot(grid[k]) for k in range(len(widths))]


def pool_figure(pooled: Pooled) -> tuple[Figure, list[tuple[str, str]]]:
    """The figure, and each panel's letter and caption. Call it within `styled`."""
    colors = draw.colors_of(list(pooled.parts), graded=bool(pooled.dose_response))
    first, key = _first_row(pooled, colors)
    rows = [(first, _key(key, marked=False))] if first else []
    for k, row in enumerate(_later_rows(pooled, colors)):
        # One key is enough where the curves have the conditions' own colours.
        needed = not (k or pooled.dose_response or (first and key == colors))
        rows.append((row, _key(colors if needed else {}, marked=True)))
    heights = [
        max(p.height for p in row) + 0.17 * -(-len(names) // KEY_COLUMNS)
        for row, (_, names) in rows
    ]
    figure, captions = Figure(figsize=(WIDTH, sum(heights) or 0.5)), list[tuple[str, str]]()
    if not rows:
        figure.text(0.5, 0.5, "No pair of strains was measured on two plates.", ha="center")
        return figure, captions
    parts = figure.subfigures(len(rows), 1, height_ratios=heights, squeeze=False).ravel()
    for part, (row, (lines, names)) in zip(parts, rows, strict=True):
        for panel, axes in zip(row, _axes_of(part, row, lines, names), strict=True):
            letter = ascii_lowercase[len(captions)]
            panel.draw(axes)
            axes.set_title(letter, loc="left", fontweight="bold", fontsize=10)
            captions.append((letter, panel.caption))
    return figure, captions
