"""Why each strain gains, in words, and the rim that shows it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..inference.causes import Front
from ..inference.outcomes import Outcome
from ..inference.rates import Z95
from ..io.plurals import counted
from ..records.contests import contests_of
from ..result import Result
from .answer import amount, called, listed, won_pairs
from .charts import length_unit, sideways
from .colors import ink
from .plots import DOTTED, Axis, Dots, Line, Mark, Plot


def selection(front: Front, alpha: float) -> str:
    """The selection coefficient with its interval, as text."""
    assert front.s is not None and front.s_interval
    return f"s = {amount(front.s, front.s_interval, alpha)}"


def _hides_winner(front: Front, won: Collection[tuple[str, str]]) -> bool:
    """Whether the pair has a winner that is not shown to be the faster."""
    assert front.s_interval
    low, high = front.s_interval
    return ((front.i, front.j) in won and low <= 0) or ((front.j, front.i) in won and high >= 0)


def selection_words(
    fronts: Sequence[Front], flows: Sequence[float], outcomes: Sequence[Outcome], alpha: float
) -> str:
    """Sentences on the selection coefficients, and on any that seems to contradict who gains."""
    given = [(front, q) for front, q in zip(fronts, flows, strict=True) if front.s_interval]
    if not given:
        return (
            "The rim gives no selection coefficient here: that takes a free rim on which both "
            "strains can be seen. Photograph the whole colony before one strain has taken it."
        )
    named = [f"{called(f.i)} against {called(f.j)}: {selection(f, alpha)}" for f, _ in given]
    words = [f"Selection coefficient of {listed(named)}."]
    if lacking := len(fronts) - len(given):
        words.append(f"The rim gives none for {counted(lacking, 'other pair')}.")
    against = [
        called(front.i if q > 0 else front.j)
        for front, q in given
        if front.needs_contact and all(end * q < 0 for end in front.s_interval or ())
    ]
    won = {(own.winner, own.loser) for own in outcomes}
    if against:
        words.append(f"Here s and the flow differ in sign: {listed(against)} is slower, yet gains.")
    elif any(_hides_winner(front, won) for front, _ in given):
        words.append("Since s measures speed alone, it does not show the winner here.")
    return " ".join(words)


def _clause(front: Front, flow: float) -> str:
    assert front.speed_ratio and front.se
    lead = front.speed_ratio - 1 if front.cause == "both" else flow
    ahead, behind = map(called, (front.i, front.j) if lead > 0 else (front.j, front.i))
    if front.cause == "speed":
        return f"{ahead} gains on {behind} by its speed"
    if front.cause == "both":
        return f"{ahead} is faster than {behind}, and contact matters as well"
    slower = np.sign(lead) * (1 - front.speed_ratio) > Z95 * front.se
    why = "although it is the slower" if slower else "not by its speed"
    return f"{ahead} gains on {behind} at contact, {why}"


def _of_cycle(fronts: Sequence[Front], cycle: Sequence[str]) -> str:
    needed = {frozenset((front.i, front.j)) for front in fronts if front.needs_contact}
    edges = zip(cycle, (*cycle[1:], cycle[0]), strict=True)
    named = [f"{called(i)} on {called(j)}" for i, j in edges if frozenset((i, j)) in needed]
    which = f"These edges need contact: {', '.join(named)}."
    return "A cycle cannot come from speeds alone. " + (
        which if named else "At least one edge needs contact, but the rim does not show which."
    )


def _sentences(fronts: Sequence[Front], flows: Sequence[float]) -> Iterator[str]:
    told = [_clause(f, q) for f, q in zip(fronts, flows, strict=True) if f.cause != "undecided"]
    if told:
        yield f"By the rim, {listed(told)}."
    if len(fronts) == 1 and not told and fronts[0].needs_contact:
        yield "Speed alone cannot explain the boundaries, so contact matters."
    elif len(told) < len(fronts):
        others = " for the other pairs" if told else ""
        yield f"The rim does not show whether speed or contact decides{others}."


def why(fronts: Sequence[Front], flows: Sequence[float], cycle: Sequence[str] | None) -> str:
    """Sentences on whether speed or contact causes the flows, and on what a `cycle` needs."""
    if not any(front.speed_ratio for front in fronts):
        return "Too little rim is seen to tell speed from contact; a dark strain shows none."
    return " ".join([*_sentences(fronts, flows), *([_of_cycle(fronts, cycle)] if cycle else [])])


def without_causes(fronts: Sequence[Front], pairs: Collection[frozenset[str]]) -> list[Front]:
    """The fronts with the cause of these `pairs` undecided, as it would name a withheld winner."""
    return [replace(f, cause="undecided") if frozenset((f.i, f.j)) in pairs else f for f in fronts]


def fronts_from_ahead(result: Result) -> list[Front]:
    """A plate's fronts, each turned so that `i` is the strain whose flow is positive."""
    fronts = (front.with_selection(result.settings.alpha) for front in result.fronts)
    return [
        f if flow.q >= 0 else f.reversed() for f, flow in zip(fronts, result.flows, strict=False)
    ]


def selection_of(result: Result) -> str:
    """The `selection_words` of one plate."""
    flows = [abs(flow.q) for flow in result.flows]
    return selection_words(fronts_from_ahead(result), flows, result.outcomes, result.settings.alpha)


def why_of(result: Result) -> str:
    """The sentences of `why` for one plate."""
    best = min(result.episodes, key=lambda episode: episode.p_value, default=None)
    decided = {frozenset((own.i, own.j)) for own in contests_of(result) if own.decided}
    fronts = without_causes(result.fronts, decided - won_pairs(result.outcomes))
    return why(fronts, [flow.q for flow in result.flows], best.cycle if best else None)


def rim_chart(result: Result) -> Plot:
    """The rim, less its shift and oval, beside the curves that speeds would give it."""
    rim, (scale, unit) = result.rim, length_unit(result)
    assert rim
    place = sideways(result, rim.theta)
    marks: list[Mark] = [
        Dots(place[rim.strain == k], rim.height[rim.strain == k] * scale, ink(strain.rgb))
        for k, strain in enumerate(result.strains)
    ]
    marks.append(Line(place, rim.fitted * scale, label="the speeds that fit the rim"))
    if rim.from_boundaries is not None:
        label = "if speed alone moved the boundaries, on a smooth front"
        marks.append(Line(place, rim.from_boundaries * scale, dashes=DOTTED, label=label))
    along = f"distance along the line ({unit})" if result.line else "angle (degrees)"
    return Plot(Axis(along), Axis(f"rim, from its mean ({unit})"), marks)
