"""The scan for cycles that last only part of the radius."""

from dataclasses import dataclass

import numpy as np

from .cycles import Cycle, best_cycle
from .flows import FlowFit, FlowModel
from .steps import BLOCKS, Steps

WINDOWS = tuple((a, a + width) for width in (2, 3, 4, 6) for a in range(BLOCKS - width + 1))
WHOLE_SHARE = 0.8  # of α, spent on the whole annulus; the windows share the rest


@dataclass(frozen=True)
class Episode:
    """A cycle between two radii. Its p-value is corrected for all cycles and windows tried."""

    inner: float
    outer: float
    cycle: Cycle


def _episode(fit: FlowFit, steps: Steps, window: tuple[int, int], share: float) -> Episode:
    cycle = best_cycle(fit.pairs, fit.flow, fit.se, fit.error_df)
    inner, outer = steps.block_edges[list(window)].tolist()
    return Episode(
        inner, outer, Cycle(cycle.strains, cycle.strength, min(1, cycle.p_value / share))
    )


def _promising(model: FlowModel, steps: Steps) -> list[tuple[int, int]]:
    """Windows whose plain mean slopes form a cycle. Skipping the rest only saves time."""
    graph, promising = model.graph, []
    design = graph.orientation
    if model.fits_chirality:
        design = np.c_[design, np.ones(len(design))]
    moved = steps.sideways(steps.angle - (model.given_chirality or 0.0) * np.log(steps.radius))
    for window in WINDOWS:
        inside = np.diff(np.clip(steps.radius, *steps.block_edges[list(window)]))
        length = inside.sum(axis=1)
        travel = (moved * inside / np.maximum(np.diff(steps.radius), 1e-9)).sum(axis=1)
        flow = np.linalg.lstsq((design.T * length) @ design, design.T @ travel)[0]
        flow = flow[: len(graph.pairs.edges)]
        if best_cycle(graph.pairs, flow, np.ones_like(flow), np.inf).strength > 0:
            promising.append(window)
    return promising


def scan(model: FlowModel, steps: Steps, *, alpha: float) -> tuple[tuple[Episode, ...], float]:
    """Disjoint significant episodes, and the corrected p-value that there is any cycle.

    Significant windows are taken in the order of their evidence, so a constant cycle comes out
    as the whole annulus and a passing one as the window that fits it best.
    """
    found = [(model.whole.evidence, _episode(model.whole, steps, (0, BLOCKS), WHOLE_SHARE))]
    for window in _promising(model, steps):
        fit = model.window(*window)
        found.append((fit.evidence, _episode(fit, steps, window, (1 - WHOLE_SHARE) / len(WINDOWS))))
    episodes: list[Episode] = []
    for _, episode in sorted(found, key=lambda item: -item[0]):
        disjoint = all(episode.outer <= e.inner or episode.inner >= e.outer for e in episodes)
        if episode.cycle.p_value <= alpha and disjoint:
            episodes.append(episode)
    p_value = min(episode.cycle.p_value for _, episode in found)
    return tuple(sorted(episodes, key=lambda e: e.inner)), p_value
