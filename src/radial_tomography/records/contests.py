"""A result's flows as contests, and the winners that they alone would name."""

import numpy as np

from ..inference.cycles import Flows
from ..inference.graph import ContactGraph
from ..inference.outcomes import Outcome
from ..inference.ranking import Contest, contests, p_values
from ..result import Result


def _estimates(result: Result) -> Flows:
    names, df = result.names, result.error_df or np.inf
    edges = tuple((names.index(flow.i), names.index(flow.j)) for flow in result.flows)
    q, se = np.array([(flow.q, flow.se) for flow in result.flows]).T
    scale_matrix = np.diag(se**2 * (1 - 2 / df))  # `se` is the s.d. of Student's law
    return Flows(ContactGraph(len(names), edges), q, scale_matrix, df)


def contests_of(result: Result) -> list[Contest]:
    """The flows, with their intervals at the result's level."""
    if not result.flows:
        return []
    return contests(_estimates(result), result.names, alpha=result.settings.alpha)


def outcomes_of_flows(result: Result) -> tuple[Outcome, ...]:
    """The decided pairs; none if a twist could give the same slopes."""
    if not (result.flows and result.chirality):
        return ()
    adjusted = (p_values(_estimates(result)) * len(result.flows)).tolist()
    ahead = (contest.from_ahead() for contest in contests_of(result))
    return tuple(
        Outcome(own.i, own.j, "boundaries", p)
        for own, p in zip(ahead, adjusted, strict=True)
        if own.decided
    )
