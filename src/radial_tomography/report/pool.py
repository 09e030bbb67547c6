"""The files and the page of pooled plates."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from matplotlib import rc_context

from ..io.files import write_json, write_text
from ..io.outputs import Output, publishing
from ..io.plurals import counted
from ..replicates.cautions import BCA_PLATES
from ..replicates.pool import TWO_STRAINS, Pooled
from ..replicates.speeds import is_monoculture
from . import pool_shares
from .answer import called, won_pairs
from .causes import selection_words, why, without_causes
from .embedding import figure_url, svg_url
from .html import render
from .methods import pooled_methods
from .pool_answer import conclusion, pooled_answer, spread_words, told_by_shares
from .pool_figure import pool_figure
from .pool_spatial import NAMES, spatial_figure, speed_words
from .pool_tables import write_pool_tables
from .sentences import cycle_words, hierarchy_words
from .style import save, styled

ON_FLOWS = "lost_plates", "dyes_unbalanced"  # the codes of warnings on flows alone


def pooled_sentence(pooled: Pooled) -> str:
    """A sentence on cycles, or on why there is no answer. Two strains need none on cycles."""
    if pooled.conditions or (pooled.speeds and not pooled.plates):
        return ""
    if pooled.reason == TWO_STRAINS:
        return ""
    if pooled.verdict == "abstain" and pooled.reason and pooled.flows:
        return f"A cycle cannot be tested. {pooled.reason.message}"
    if pooled.reason or not pooled.cycle_test:
        return pooled.reason.message if pooled.reason else ""
    if pooled.cycle:
        return cycle_words(
            pooled.cycle, f"over {len(pooled.plates)} plates", pooled.cycle_test.p_value
        )
    return hierarchy_words(pooled.cycle_test.margin)


def pooled_why(pooled: Pooled) -> str:
    """Sentences on the causes of the mean flows; empty unless two plates show a pair's rim."""
    if not any(front.speed_ratio for front in pooled.fronts):
        return ""
    decided = {frozenset((flow.i, flow.j)) for flow in pooled.flows if flow.bonferroni}
    fronts = without_causes(pooled.fronts, decided - won_pairs(pooled.outcomes))
    return why(fronts, [flow.q for flow in pooled.flows], pooled.cycle)


def pooled_selection(pooled: Pooled, part: Pooled) -> str:
    """Sentences on the selection coefficients of one `part`; empty if only tables were read."""
    if not (part.fronts and any(plate.result for plate, _ in pooled.members)):
        return ""
    words = selection_words(part.fronts, [f.q for f in part.flows], part.outcomes, part.alpha)
    if (
        len(part.flows) == 1
        and part.fronts[0].s_interval
        and part.flows[0].plates < len(part.plates)
    ):
        words += f" This s rests on {part.flows[0].plates} of the {len(part.plates)} plates."
    return words


def pooled_headline(pooled: Pooled) -> str:
    """The answer, and then what is known of cycles under each condition."""
    lines = [" ".join(filter(None, (pooled_answer(pooled), pooled_sentence(pooled))))]
    for name, part in pooled.conditions.items():
        if len(part.strains) > 2 and (sentence := pooled_sentence(part)):
            lines.append(f"Under {name}: {sentence}")
    return "\n".join(lines)


def _ranking_lines(part: Pooled, under: str) -> Iterator[str]:
    ranking = part.ranking or ()
    width, leagues = max(len(own.strain) for own in ranking), {own.league for own in ranking}
    over = f"over {part.reference}" if part.reference else "over the mean strain"
    yield f"Ranking{under}, by advantage {over}:"
    for own in ranking:
        numbers = "{:+.3f} ({:+.3f} to {:+.3f})".format(own.advantage, *own.interval)
        if own.strain == part.reference:
            numbers = "the reference"
        words = [numbers if own.league else "no flows", f"won {own.wins}", f"lost {own.losses}"]
        if own.league and len(leagues - {None}) > 1:
            words.append(f"league {own.league}")
        if own.in_cycle:
            words.append("in a cycle")
        yield f"  {own.strain:{width}}  {', '.join(words)}"
    if len(leagues - {None}) > 1:
        yield "  No chain of pairs joins two leagues, so their advantages cannot be compared."


def terminal_lines(pooled: Pooled) -> Iterator[str]:
    """The lines that `rit pool` prints, with the conclusion last. The page has more flows."""
    alone = {plate.name for plate, _ in pooled.members if is_monoculture(plate)}
    if alone and not pooled.plates:  # nothing competed
        yield from speed_words(pooled)
        yield from (f"Left out {n}: {why}" for n, why in pooled.excluded.items() if n not in alone)
        yield from (f"Note: {warning.message}" for warning in pooled.warnings)
        return
    yield pooled_headline(pooled)
    flows = False
    for condition, part in pooled.parts.items():
        under, by_shares = f" under {condition}" if condition else "", told_by_shares(part)
        shown = [flow for flow in part.flows if frozenset((flow.i, flow.j)) not in by_shares]
        # The answer has said all of a lone pair, but not of each dose.
        for flow in shown if len(shown) > 1 or pooled.dose_response else ():
            numbers = "{:.3f} ({:.3f} to {:.3f})".format(flow.q, *flow.interval)
            count = counted(flow.plates, "plate")
            yield f"{called(flow.i)} on {called(flow.j)}{under}: {numbers}, {count}"
        causes = pooled_selection(pooled, part), pooled_why(part) if shown else ""
        if said := " ".join(filter(None, causes)):
            yield f"Under {condition}: {said}" if condition else said
        if len(part.ranking or ()) > 2:
            yield from _ranking_lines(part, under)
        backed = {(own.i, own.j) for own in part.changes if own.winner and not own.all_traced}
        flows |= any((flow.i, flow.j) not in backed for flow in shown)
    yield from speed_words(pooled)
    if flows:
        yield spread_words(pooled)
    for name, reason in pooled.excluded.items():
        if name not in alone:
            yield f"Left out {name}: {reason}"
    for warning in pooled.warnings:
        if flows or warning.code not in ON_FLOWS:
            yield f"Note: {warning.message}"
    told = {warning.code for warning in pooled.warnings}
    for condition, part in pooled.conditions.items():
        for warning in part.warnings:
            if warning.code not in told and (flows or warning.code not in ON_FLOWS):
                yield f"Note, under {condition}: {warning.message}"
    described = any(p.row or p.condition or p.dyes or not p.result for p, _ in pooled.members)
    if len(pooled.plates) > 1 and not (pooled.outcomes or pooled.conditions or described):
        yield "Note: if these plates differ in their conditions or their dyes, say so with --sheet."
    yield conclusion(pooled)


TABLES = (
    "pool",
    "shares",
    "differences",
    "per_plate",
    "curves",
    "ranking",
    "dose_response",
    "spatial",
    "speeds",
)
POOL_FILES = Output(
    (*(f"{name}.csv" for name in TABLES), "figure.svg", "figure.pdf", "pool.html", "pool.json"),
    {
        "pool.json": ['"verdict"', '"plates"', '"power_ratio"'],
        "pool.csv": ["i,j,q,se,plates,t_low,t_high,bca_low,"],
        "differences.csv": ["i,j,first,second,q,se,plates,t_low,"],
    },
)


def _page(pooled: Pooled, figure: str, captions: list[tuple[str, str]], spatial: str | None) -> str:
    return render(
        "pool.html",
        title=f"{len(pooled.plates)} replicate plates",
        pooled=pooled,
        sentence=pooled_sentence(pooled),
        answer=pooled_answer(pooled),
        selection=pooled_selection(pooled, pooled),
        spread=spread_words(pooled),
        methods=pooled_methods(pooled),
        conclusion=conclusion(pooled) if pooled.outcomes and not pooled.conditions else None,
        leader=pool_shares.leader,
        share_of=pool_shares.share_of,
        dye_words=pool_shares.dye_words,
        figure=figure,
        captions=captions,
        spatial=spatial,
        statistics=NAMES,
        alone=list(speed_words(pooled)),
        enough=BCA_PLATES,
        parts=[
            (
                *(name, part, pooled_sentence(part), pooled_why(part)),
                pooled_selection(pooled, part),
                figure_url(pool_shares.shares_figure(part.changes)) if part.changes else None,
            )
            for name, part in pooled.parts.items()
        ],
    )


@styled()
def write_pool(pooled: Pooled, folder: str | os.PathLike[str]) -> Path:
    """Write the files of `rit pool`.

    Parameters
    ----------
    pooled
        What `pool` gave.
    folder
        An earlier pool in it is replaced, and other files are kept.

    Returns
    -------
    Path
        The path of `pool.html`.
    """
    figure, captions = pool_figure(pooled)
    with publishing(Path(folder), POOL_FILES) as staged:
        write_json(staged / "pool.json", pooled)
        write_pool_tables(pooled, staged)
        # Type 42 keeps the text of a PDF editable.
        with rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            save(figure, [staged / "figure.svg", staged / "figure.pdf"])
            if spatial := spatial_figure(pooled):
                save(spatial, [staged / "spatial.svg"])
        more = svg_url((staged / "spatial.svg").read_bytes()) if spatial else None
        shown = svg_url((staged / "figure.svg").read_bytes())
        write_text(staged / "pool.html", _page(pooled, shown, captions, more))
    return Path(folder, "pool.html")
