"""Why each strain gains, in words, and the rim that shows it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ..inference.causes import Front
from ..inference.rates import Z95
from ..records.contests import contests_of
from ..result import Result
from .answer import called, listed, won_pairs
from .charts import ink, length_unit, sideways


def _ratio(front: Front, ahead: str) -> str:
    assert front.speed_ratio and front.se
    ratio = front.speed_ratio ** (1 if ahead == front.i else -1)
    return f"{ratio:.3f} ± {ratio * front.se / front.speed_ratio:.3f} times as fast"


def _clause(front: Front, flow: float) -> str:
    assert front.speed_ratio and front.se
    lead = front.speed_ratio - 1 if front.cause == "both" else flow
    ahead, behind = (front.i, front.j) if lead > 0 else (front.j, front.i)
    ratio, ahead, behind = _ratio(front, ahead), called(ahead), called(behind)
    if front.cause == "speed":
        return f"{ahead} gains on {behind} by its speed: it is {ratio}"
    if front.cause == "both":
        return f"{ahead} is {ratio} as {behind}, and contact moves their walls as well"
    slower = np.sign(lead) * (1 - front.speed_ratio) > Z95 * front.se
    why = "although it is the slower" if slower else "not by its speed"
    return f"{ahead} gains on {behind} at contact, {why}: it is {ratio}"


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
    if len(fronts) == 1 and not told and fronts[0].speed_ratio:
        (front,) = fronts
        yield f"By the rim, {called(front.i)} is {_ratio(front, front.i)} as {called(front.j)}."
    if len(fronts) == 1 and not told and fronts[0].needs_contact:
        yield "That is far from the speeds that the walls' slope would need, so contact moves them."
    elif len(told) < len(fronts):
        others = " for the other pairs" * bool(told)
        yield f"Whether speed or contact moves the walls is undecided{others}."


def why(fronts: Sequence[Front], flows: Sequence[float], cycle: Sequence[str] | None) -> str:
    """The causes of some flows, and what a `cycle` among them needs."""
    if not any(front.speed_ratio for front in fronts):
        return "Too little rim is seen to tell speed from contact; a dark strain shows none."
    return " ".join([*_sentences(fronts, flows), *([_of_cycle(fronts, cycle)] if cycle else [])])


def without_causes(fronts: Sequence[Front], pairs: Collection[frozenset[str]]) -> list[Front]:
    """For pairs whose winner is withheld, and which a cause would name."""
    return [replace(f, cause="undecided") if frozenset((f.i, f.j)) in pairs else f for f in fronts]


def why_of(result: Result) -> str:
    """The same for one plate."""
    best = min(result.episodes, key=lambda episode: episode.p_value, default=None)
    decided = {frozenset((own.i, own.j)) for own in contests_of(result) if own.decided}
    fronts = without_causes(result.fronts, decided - won_pairs(result.outcomes))
    return why(fronts, [flow.q for flow in result.flows], best.cycle if best else None)


def rim_chart(axes: Axes, result: Result) -> None:
    """The rim along its length, less its shift and oval, beside the curves that speeds give it."""
    rim, (scale, unit) = result.rim, length_unit(result)
    assert rim
    place = sideways(result, rim.theta)
    for k, strain in enumerate(result.strains):
        mine = np.isfinite(rim.height) & (rim.strain == k)
        axes.plot(place[mine], rim.height[mine] * scale, "o", ms=2, color=ink(strain.rgb))
    axes.plot(place, rim.fitted * scale, "k-", label="the speeds that fit the rim")
    if rim.from_walls is not None:
        label = "if speed alone moved the walls, on a smooth front"
        axes.plot(place, rim.from_walls * scale, "k:", label=label)
    along = f"distance along the line ({unit})" if result.line else "angle (degrees)"
    axes.set(xlabel=along, ylabel=f"rim, from its mean ({unit})")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
