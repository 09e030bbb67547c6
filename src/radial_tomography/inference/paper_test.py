"""The paper's test as it stands: diffusive errors, and no correction for any nuisance."""

import numpy as np

from .gaussian import Significance, cyclicity_test
from .graph import ContactGraph
from .steps import Steps


def diffusion_constant(steps: Steps) -> float | None:
    """D in px, if a boundary's sideways variance grew as 2 D Δr about its own mean slope."""
    valid = steps.valid
    df = int(valid.sum()) - len(valid)
    if df < 1:
        return None
    moved, expected = steps.sideways(steps.angle), steps.sideways(steps.depth)
    slope = moved.sum(axis=1) / expected.sum(axis=1)
    residual = (moved - slope[:, None] * expected)[valid]
    return max(float(np.sum(residual**2 / expected[valid])) / df / 2, 1e-12)


def paper_test(graph: ContactGraph, steps: Steps) -> Significance | None:
    """Full-path drifts, averaged over repeated contacts, with D estimated from the increments."""
    diffusion = diffusion_constant(steps)
    if diffusion is None:
        return None
    exposure = np.abs(graph.orientation).T @ steps.sideways(steps.depth).sum(axis=1)
    flow = graph.orientation.T @ steps.sideways(steps.angle).sum(axis=1) / exposure
    return cyclicity_test(graph.pairs, flow, 2 * diffusion / exposure)
