"""The scan for cycles that last only part of the radius."""

from collections.abc import Iterable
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


def scan(
    whole: Flows, varying: FlowModel, *, changes: bool, alpha: float
) -> tuple[tuple[Episode, ...], float]:
    """Disjoint significant episodes, and the corrected p-value that there is any cycle.

    Unless the game clearly `changes` with radius, a cycle in the mean flows spans the annulus.
    Otherwise each significant window, best first, grows while the next block shows its cycle too.
    The means of a changing ranking can form a cycle, so one of their blocks must then show it.
    """
    knots = varying.steps.knots.tolist()
    flows = {window: varying.flows(*window) for window in WINDOWS}

    def showing(cycle: Cycle, blocks: Iterable[int]) -> set[int]:
        return {k for k in blocks if weakest_score(flows[k, k + 1], cycle.strains) > 1}

    def test(means: Flows, window: tuple[int, int], share: float) -> Cycle:
        cycle = best_cycle(means)
        held = not changes or showing(cycle, range(*window))
        return replace(cycle, p_value=min(1.0, cycle.p_value / share) if held else 1.0)

    overall = test(whole, (0, BLOCKS), WHOLE_SHARE)
    tests = {own: test(flows[own], own, (1 - WHOLE_SHARE) / len(WINDOWS)) for own in WINDOWS}
    p_value = min(cycle.p_value for cycle in (overall, *tests.values()))
    episodes, free = [], set(range(BLOCKS))
    for (first, last), cycle in sorted(tests.items(), key=lambda item: item[1].p_value):
        if cycle.p_value > alpha or not free.issuperset(range(first, last)):
            continue
        shown = showing(cycle, free)
        while first - 1 in shown:
            first -= 1
        while last in shown:
            last += 1
        free -= set(range(first, last))
        episodes.append(Episode(knots[first], knots[last], cycle))
    if overall.p_value <= alpha and not (changes and episodes):
        episodes = [Episode(knots[0], knots[-1], overall)]
    return tuple(sorted(episodes, key=lambda episode: episode.inner)), p_value
