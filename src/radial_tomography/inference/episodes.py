"""The scan for cycles that last only part of the radius."""

from dataclasses import dataclass, replace

from .cycles import Cycle, Flows, best_cycle, weakest_score
from .flows import FlowModel
from .steps import BLOCKS

WINDOWS = tuple((a, a + width) for width in (1, 2, 3, 5) for a in range(BLOCKS - width + 1))
WHOLE_SHARE = 0.8  # of α, spent on the whole annulus; the windows share the rest


@dataclass(frozen=True)
class Episode:
    """A cycle between two radii. Its p-value is corrected for all cycles and windows tried."""

    inner: float
    outer: float
    cycle: Cycle


def _test(flows: Flows, share: float) -> Cycle:
    cycle = best_cycle(flows)
    return replace(cycle, p_value=min(1.0, cycle.p_value / share))


def scan(
    whole: Flows, varying: FlowModel, *, changes: bool, alpha: float
) -> tuple[tuple[Episode, ...], float]:
    """Disjoint significant episodes, and the corrected p-value that there is any cycle.

    Unless the game clearly `changes` with radius, a cycle in the mean flows spans the annulus.
    Otherwise each significant window, best first, grows while the next block shows its cycle too.
    """
    knots = varying.steps.knots.tolist()
    overall = _test(whole, WHOLE_SHARE)
    flows = {window: varying.flows(*window) for window in WINDOWS}
    tests = {window: _test(flows[window], (1 - WHOLE_SHARE) / len(WINDOWS)) for window in WINDOWS}
    p_value = min(cycle.p_value for cycle in (overall, *tests.values()))
    episodes, free = [], set(range(BLOCKS))
    for (first, last), cycle in sorted(tests.items(), key=lambda item: item[1].p_value):
        if cycle.p_value > alpha or not free.issuperset(range(first, last)):
            continue
        shown = {
            block for block in free if weakest_score(flows[block, block + 1], cycle.strains) > 1
        }
        while first - 1 in shown:
            first -= 1
        while last in shown:
            last += 1
        free -= set(range(first, last))
        episodes.append(Episode(knots[first], knots[last], cycle))
    if overall.p_value <= alpha and not (changes and episodes):
        episodes = [Episode(knots[0], knots[-1], overall)]
    return tuple(sorted(episodes, key=lambda episode: episode.inner)), p_value
