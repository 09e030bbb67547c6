"""The verdict of a set of replicate plates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..errors import InputError
from ..inference import replicates
from ..inference.gaussian import Significance
from ..inference.graph import ContactGraph
from ..inference.verdict import CycleTest, Reason, Verdict, decide
from ..seeds import stream
from ..version import __version__
from .plates import Replicate

FORMAT = 1
BCA_PLATES = 30  # the paper's validation asks for this many


@dataclass(frozen=True)
class PooledFlow:
    """The mean flow of `i` on `j`, its 1 − α intervals, and whether it differs from zero."""

    i: str
    j: str
    q: float
    se: float
    plates: int
    t_interval: tuple[float, float]
    bca_interval: tuple[float, float] | None
    p_value: float
    p_benjamini_hochberg: float
    p_bonferroni: float
    benjamini_hochberg: bool
    bonferroni: bool
    values: tuple[float, ...]  # in the order of `Pooled.plates`; NaN where the pair is not seen


@dataclass(frozen=True, kw_only=True)
class Pooled:
    """The content of `pool.json`; `docs/replicates.md` describes it."""

    format: int = FORMAT
    verdict: Verdict
    reason: Reason | None
    plates: tuple[str, ...]
    excluded: dict[str, str]
    strains: tuple[str, ...]
    flows: tuple[PooledFlow, ...] = ()
    cycle: tuple[str, ...] | None = None
    cycle_test: CycleTest | None = None
    scalar_test: Significance | None = None
    power_ratio: replicates.PowerRatio | None = None
    warnings: tuple[Reason, ...] = ()
    provenance: dict[str, object]


def _table(plates: Sequence[Replicate], names: Sequence[str]) -> tuple[ContactGraph, np.ndarray]:
    """The pairs seen on at least two plates, and their flows, shape (plates, pairs)."""
    games = np.full((len(plates), len(names), len(names)), np.nan)
    for game, plate in zip(games, plates, strict=True):
        for (i, j), q in plate.flows.items():
            game[names.index(i), names.index(j)], game[names.index(j), names.index(i)] = q, -q
    edges = np.argwhere(np.triu(np.isfinite(games).sum(axis=0) >= 2))
    return ContactGraph(len(names), tuple((i, j) for i, j in edges.tolist())), games[
        :, edges[:, 0], edges[:, 1]
    ]


def _cautions(pooled: Pooled, plates: Sequence[Replicate]) -> Iterator[Reason]:
    if min(flow.plates for flow in pooled.flows) < BCA_PLATES:
        yield Reason(
            "few_plates",
            f"With fewer than {BCA_PLATES} plates, bootstrap intervals run too narrow: quote the "
            "t intervals, on which the verdict rests.",
        )
    lone = {frozenset(pair) for plate in plates for pair in plate.flows} - {
        frozenset((f.i, f.j)) for f in pooled.flows
    }
    if lone:
        yield Reason(
            "pairs_seen_once",
            "Left out, as seen on one plate only: "
            f"{', '.join(sorted(' and '.join(sorted(p)) for p in lone))}. "
            "If one strain appears under two names, name the strains with --palette.",
        )


def pool(
    replicate_plates: Sequence[Replicate], *, alpha: float, margin: float, seed: int = 0
) -> Pooled:
    """Test the mean flows of at least two plates."""
    if len(replicate_plates) < 2:
        raise InputError(
            f"pooling needs at least two plates, but {len(replicate_plates)} was given; add "
            "replicates"
        )
    plates = sorted((p for p in replicate_plates if not p.excluded), key=lambda p: p.name)
    names = sorted({name for plate in plates for pair in plate.flows for name in pair})
    pairs, table = _table(plates, names)
    pooled = Pooled(
        verdict="abstain",
        reason=Reason(
            "too_few_plates",
            "No pair of strains has a flow on two usable plates. Add replicates, or give the "
            "strains "
            "the same names on all plates with --palette; they are now "
            f"{', '.join(names) or 'unnamed'}.",
        ),
        plates=tuple(plate.name for plate in plates),
        excluded={plate.name: plate.excluded for plate in replicate_plates if plate.excluded},
        strains=tuple(names),
        provenance={"alpha": alpha, "margin": margin, "seed": seed, "version": __version__},
    )
    if not pairs.edges:
        return pooled

    means = replicates.mean_flows(pairs, table)
    p, reach = (
        replicates.p_values(means),
        special.stdtrit(means.error_df, 1 - alpha / 2) * means.scale,
    )
    false_discovery, family_wise = replicates.adjusted(p)
    flows = tuple(
        PooledFlow(
            *(
                names[i],
                names[j],
                means.flow[k],
                means.scale[k],
                int(np.isfinite(table[:, k]).sum()),
            ),
            (means.flow[k] - reach[k], means.flow[k] + reach[k]),
            replicates.bca_interval(table[:, k], alpha=alpha, rng=stream(seed, "bca", k)),
            *(p[k], false_discovery[k], family_wise[k]),
            *(bool(false_discovery[k] <= alpha), bool(family_wise[k] <= alpha)),
            tuple(table[:, k].tolist()),
        )
        for k, (i, j) in enumerate(pairs.edges)
    )
    ratio = replicates.power_ratio(pairs, table, alpha=alpha, rng=stream(seed, "power ratio"))
    pooled = replace(pooled, flows=flows, power_ratio=ratio)
    pooled = replace(pooled, warnings=tuple(_cautions(pooled, plates)))
    if pairs.cycle_rank == 0:
        message = "The pairs seen on two plates form no loop. Add plates on which other pairs meet."
        return replace(pooled, reason=Reason("no_cycle_in_contacts", message))
    cycle, test = replicates.pooled_cycle_test(means, alpha=alpha, margin=margin)
    verdict, reason = decide(test, alpha)
    return replace(
        pooled,
        verdict=verdict,
        reason=reason,
        cycle=tuple(names[k] for k in cycle.strains) if verdict == "cyclic" else None,
        cycle_test=test,
        scalar_test=replicates.pooled_scalar_test(pairs, table),
    )
