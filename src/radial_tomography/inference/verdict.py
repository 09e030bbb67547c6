"""From a plate's boundaries to its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from .boundaries import Boundary, Uncertainty, contact_graph
from .cycles import cycle_bound, detectable_strength
from .episodes import WHOLE_SHARE, Episode, scan
from .flows import FlowFit, FlowModel
from .gaussian import Significance, cyclicity_test
from .graph import ContactGraph
from .paper_test import paper_test
from .steps import Steps, take_steps

Verdict = Literal["cyclic", "hierarchy", "inconclusive", "abstain"]

MIN_RESIDUAL_STEPS = 12  # fewer cannot tell how much the boundaries wander


@dataclass(frozen=True)
class Reason:
    """Why there is no firm verdict: a stable code, and the cause and remedy in words."""

    code: str
    message: str


@dataclass(frozen=True)
class CycleTest:
    """The evidence behind the verdict; a cycle's strength is its weakest flow."""

    p_value: float
    upper_bound: float
    margin: float
    detectable_strength: float


@dataclass(frozen=True)
class Inference:
    """Everything that the boundaries of one plate say."""

    verdict: Verdict
    reason: Reason | None
    graph: ContactGraph
    steps: Steps
    fit: FlowFit
    paper_test: Significance | None
    scalar_test: Significance | None = None
    episodes: tuple[Episode, ...] = ()
    cycle_test: CycleTest | None = None


def _untestable(model: FlowModel) -> Reason | None:
    graph = model.graph
    if graph.pairs.cycle_rank == 0:
        return Reason(
            "no_cycle_in_contacts",
            "The contacts form no loop, so any flows would fit a hierarchy. To test for a cycle, "
            "grow at least three strains so that each touches the other two.",
        )
    if model.given_chirality is None and not model.fits_chirality:
        return Reason(
            "chirality_confounded",
            "No pair of strains meets in both orders, so a twist of the whole colony looks exactly "
            "like a cycle. Grow a plate with both orders, such as A B C A C B, or measure the "
            "twist on a control plate and pass it as --chirality.",
        )
    if model.data.count - len(graph.pairs.edges) < MIN_RESIDUAL_STEPS:
        return Reason(
            "annulus_too_short",
            "The boundaries are too short to tell how much they wander. Let the colony grow "
            "further, or photograph it at a higher resolution.",
        )
    return None


def infer(
    boundaries: Sequence[Boundary],
    *,
    strains: int,
    uncertainty: Uncertainty,
    chirality: float | None = None,
    alpha: float = 0.05,
    margin: float = 0.02,
) -> Inference:
    """Fit the flows of at least one boundary, and decide between a cycle and a hierarchy."""
    graph = contact_graph(boundaries, strains)
    steps = take_steps(boundaries, blur=uncertainty.blur)
    model = FlowModel(graph, steps, uncertainty, chirality)
    fit = model.whole
    result = Inference("abstain", _untestable(model), graph, steps, fit, paper_test(graph, steps))
    if result.reason is not None:
        return result

    episodes, p_value = scan(model, steps, alpha=alpha)
    bound = cycle_bound(fit.pairs, fit.flow, fit.se, fit.error_df, alpha=alpha)
    detectable = detectable_strength(fit.pairs, fit.se, fit.error_df, alpha=alpha * WHOLE_SHARE)
    result = replace(
        result,
        scalar_test=cyclicity_test(fit.pairs, fit.flow, fit.covariance, error_df=fit.error_df),
        episodes=episodes,
        cycle_test=CycleTest(p_value, bound, margin, detectable),
    )
    if episodes:
        return replace(result, verdict="cyclic")
    if bound < margin:
        return replace(result, verdict="hierarchy")
    reason = Reason(
        "low_power",
        f"No cycle is significant, but one of strength up to {bound:.2g} is not excluded. The "
        f"smallest cycle that this plate could have shown (80% power) is {detectable:.2g}. Add "
        "replicate plates, or grow more boundaries over a longer radius.",
    )
    return replace(result, verdict="inconclusive", reason=reason)
