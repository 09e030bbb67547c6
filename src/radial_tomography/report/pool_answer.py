"""The answer of replicate plates in words: winners, invasions, dyes and conditions."""

from collections.abc import Iterator, Sequence

from ..inference.ranking import Contest
from ..replicates.experiments import Contrast, Effect
from ..replicates.pool import Pooled
from .answer import amount, at_most, listed, who_wins


def _invasion(effects: Sequence[Effect], alpha: float) -> Iterator[str]:
    gains = {(e.i, e.j) for e in effects if e.significant and e.q > 0}
    shown = [
        f"{e.i} {'gains on' if e.q > 0 else 'loses to'} {e.j}, at "
        + amount(e.q, e.t_interval, alpha)
        for e in effects
        if e.significant
    ]
    if shown:
        yield f"When it starts rare: {listed(shown)}."
    if len(shown) < len(effects):
        level = [e.t_interval for e in effects if not e.significant]
        who = "In the other invasions no" if shown else "No"
        yield f"{who} strain is shown to gain or lose when rare: there is {at_most(level)}."
    for i, j in sorted(pair for pair in gains if pair[::-1] in gains and pair[0] < pair[1]):
        yield f"{i} and {j} invade each other: each gains when rare, so neither is simply better."


def _dyes(effects: Sequence[Contrast], alpha: float) -> Iterator[str]:
    shown = [
        f"{e.first} gains {amount(e.q, e.t_interval, alpha)} on {e.second}"
        for e in effects
        if e.significant
    ]
    if shown:
        yield f"That is net of the dyes, of which {listed(shown)}."
    elif effects:
        yield f"That is net of the dyes, which make {at_most([e.t_interval for e in effects])}."


def leader_first(pooled: Pooled, i: str, j: str) -> tuple[str, str]:
    """A pair, in the order of its largest flow under any condition."""
    flows = [f for part in pooled.conditions.values() for f in part.flows if {f.i, f.j} == {i, j}]
    most = max(flows, key=lambda flow: abs(flow.q))
    return (most.i, most.j) if most.q >= 0 else (most.j, most.i)


def _difference(pooled: Pooled, own: Contrast) -> str:
    i, j = leader_first(pooled, own.i, own.j)
    more, less = (own.first, own.second)[:: 1 if (own.q > 0) == (i == own.i) else -1]
    low, high = sorted(end if own.q > 0 else -end for end in own.t_interval)
    size = amount(abs(own.q), (low, high), pooled.alpha)
    return f"{i} does better against {j} under {more} than under {less}, by {size}"


def _conditions(pooled: Pooled, alpha: float) -> Iterator[str]:
    shown = [_difference(pooled, own) for own in pooled.differences if own.significant]
    if shown:
        yield f"The conditions differ: {listed(shown)}."
    elif pooled.differences:
        bound = at_most([d.t_interval for d in pooled.differences])
        yield f"No change between the conditions is shown: there is {bound}."
    for name, own in pooled.conditions.items():
        yield f"Under {name}: {pooled_answer(own) or 'too few plates.'}"


def pooled_answer(pooled: Pooled) -> str:
    """What replicate plates say; empty if they have no flow in common."""
    alpha = pooled.alpha
    if pooled.conditions:
        return "\n".join(_conditions(pooled, alpha))
    pairs = [Contest(f.i, f.j, f.q, f.t_interval, f.bonferroni) for f in pooled.flows]
    # Where each of two strains gains when rare, their mean flow only reflects who was rare oftener.
    signs = {(e.i, e.j): e.q > 0 for e in pooled.invasions if e.significant}
    mutual = {pair for pair, sign in signs.items() if signs.get(pair[::-1]) == sign}
    settled = [pair for pair in pairs if (pair.i, pair.j) not in mutual]
    wins = who_wins(settled, alpha, cyclic=pooled.verdict == "cyclic" or bool(mutual))
    parts = wins, *_dyes(pooled.dye_effects, alpha), *_invasion(pooled.invasions, alpha)
    return " ".join(filter(None, parts))
