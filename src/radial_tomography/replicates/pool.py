"""The answer and the verdict of a set of replicate plates."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from unicodedata import normalize

from ..errors import InputError
from ..inference import replicates
from ..inference.causes import Front
from ..inference.gaussian import Significance
from ..inference.outcomes import Outcome
from ..inference.verdict import CycleTest, Reason, Verdict, decide
from ..io.files import plain
from ..io.version import __version__
from . import cautions
from .changes import PooledChange, pooled_changes
from .curves import Curve, pooled_curves
from .doses import DoseResponse, dose_responses
from .experiments import Contrast, Effect, differences, dye_effects, invasions, model_of_starts
from .flows import PooledFlow, Scatter, pooled_flows, scatter_of
from .fronts import model_of_speeds, pooled_fronts
from .groups import Group, groups_of
from .model import Means, Model
from .notes import input_notes, some
from .outcomes import decide_pairs, under_every_condition
from .plates import Replicate
from .spatial import Statistic, spatial_statistics
from .speeds import Speed, SpeedRatio, pooled_speeds
from .starts import alone_as, with_one_day_each
from .table import Pair, in_order, tabulate
from .tournament import Standing, cycle_edges, standings

FORMAT = 1
TWO_STRAINS = Reason("no_cycle_in_contacts", "Two strains cannot form a cycle; that takes three.")


@dataclass(frozen=True, kw_only=True)
class Pooled:
    """The content of `pool.json`; `docs/results.md` describes it."""

    format: int = FORMAT
    verdict: Verdict
    reason: Reason | None
    plates: tuple[str, ...]
    excluded: dict[str, str]
    strains: tuple[str, ...]
    reference: str | None = None
    outcomes: tuple[Outcome, ...] = ()
    flows: tuple[PooledFlow, ...] = ()
    changes: tuple[PooledChange, ...] = ()
    ranking: tuple[Standing, ...] | None = None
    fronts: tuple[Front, ...] = ()
    invasions: tuple[Effect, ...] = ()
    dye_effects: tuple[Contrast, ...] = ()
    conditions: dict[str, "Pooled"] = field(default_factory=dict)
    differences: tuple[Contrast, ...] = ()
    dose: float | None = None  # if this is one of a pool's `conditions`
    dose_response: tuple[DoseResponse, ...] = ()
    speeds: tuple[Speed, ...] = ()  # of strains that grew alone
    speed_ratios: tuple[SpeedRatio, ...] = ()
    spatial: tuple[Statistic, ...] = ()
    cycle: tuple[str, ...] | None = None
    cycle_edges: tuple[Pair, ...] = ()  # each (winner, loser) that lies on some cycle
    cycle_test: CycleTest | None = None
    scalar_test: Significance | None = None
    power_ratio: replicates.PowerRatio | None = None
    warnings: tuple[Reason, ...] = ()
    plate_warnings: dict[str, tuple[Reason, ...]] = field(default_factory=dict)
    provenance: dict[str, Any]

    # What only the tables and the figure hold.
    _plates: tuple[tuple[Replicate, Group], ...] = field(default=(), repr=False, compare=False)
    _curves: tuple[Curve, ...] = field(default=(), repr=False, compare=False)

    @property
    def alpha(self) -> float:
        """The significance level of its tests."""
        return self.provenance["alpha"]

    @property
    def parts(self) -> dict[str, "Pooled"]:
        """The pool of each condition, by name; without conditions, itself under ""."""
        return self.conditions or {"": self}

    @property
    def members(self) -> tuple[tuple[Replicate, Group], ...]:
        """Each plate that was given, and its group."""
        return self._plates

    @property
    def curves(self) -> tuple[Curve, ...]:
        """The content of `curves.csv`."""
        return self._curves

    def to_dict(self) -> dict[str, Any]:
        """The content of `pool.json`."""
        return plain(self)


@dataclass(frozen=True)
class _Fits:
    """The model of the flows, of the flows by who started rare, and of the speeds."""

    flows: Model
    starts: Model
    speeds: Model
    alpha: float
    margin: float
    seed: int


def _by_flows(flows: Sequence[PooledFlow]) -> Iterator[Outcome]:
    for flow in flows:
        if flow.bonferroni:
            winner, loser = (flow.i, flow.j) if flow.q > 0 else (flow.j, flow.i)
            yield Outcome(winner, loser, "boundaries", float(flow.p_bonferroni))


def _without_flows(names: Sequence[str], changes: Sequence[PooledChange]) -> Reason:
    if changes and len(names) == 2:
        return TWO_STRAINS
    if changes:
        message = "Cycles are tested on flows, and no pair of strains has one on two plates."
        return Reason("too_few_plates", message)
    return Reason(
        "too_few_plates",
        "No pair of strains is measured on two usable plates or dishes. Add replicates, or give "
        "the strains the same names on all plates with --palette; they are now "
        f"{', '.join(names) or 'unnamed'}.",
    )


def _with_verdict(pooled: Pooled, means: Means, scatter: Scatter, margin: float) -> Pooled:
    if means.flows.pairs.cycle_rank == 0:
        message = "No three strains have each met the other two. Add plates of the other pairs."
        no_loop = Reason("no_cycle_in_contacts", message)
        return replace(pooled, reason=TWO_STRAINS if len(pooled.strains) == 2 else no_loop)
    cycle, test = replicates.pooled_cycle_test(means.flows, alpha=pooled.alpha, margin=margin)
    verdict, reason = decide(test, pooled.alpha)
    return replace(
        pooled,
        verdict=verdict,
        reason=reason,
        cycle=tuple(means.names[k] for k in cycle.strains) if verdict == "cyclic" else None,
        cycle_test=test,
        scalar_test=scatter.scalar_test(means),
    )


def _of_groups(fits: _Fits, groups: Sequence[int], plates: Sequence[Replicate]) -> Pooled:
    """The pool of the `plates` in those groups, with each group weighing alike."""
    model, alpha, seed, reference = fits.flows, fits.alpha, fits.seed, fits.flows.table.reference
    used = sorted((plate for plate in plates if not plate.excluded), key=lambda plate: plate.name)
    names = in_order((name for plate in used for pair in plate.pairs for name in pair), reference)
    means, changes = model.means(groups), tuple(pooled_changes(used, alpha, reference))
    pooled = Pooled(
        verdict="abstain",
        reason=_without_flows(names, changes),
        plates=tuple(plate.name for plate in used),
        excluded={plate.name: plate.excluded for plate in plates if plate.excluded},
        strains=tuple(names),
        reference=reference,
        changes=changes,
        plate_warnings={plate.name: plate.doubts for plate in used if plate.doubts},
        provenance={"alpha": alpha, "margin": fits.margin, "seed": seed, "version": __version__},
    )
    if means.columns:
        scatter, untraced = scatter_of(model, means), sum(bool(plate.untraced) for plate in plates)
        flows = tuple(pooled_flows(model, means, scatter, pooled.plates, alpha, seed))
        pooled = replace(
            _with_verdict(pooled, means, scatter, fits.margin),
            flows=flows,
            fronts=tuple(pooled_fronts(fits.speeds, means, groups, alpha)),
            invasions=invasions(fits.starts, groups, alpha),
            dye_effects=dye_effects(model, groups, alpha),
            power_ratio=scatter.power_ratio(alpha, seed),
            warnings=tuple(cautions.of_flows(flows, model, groups, untraced)),
        )
    elif not changes:
        return pooled
    outcomes, doubts = decide_pairs(list(_by_flows(pooled.flows)), changes, pooled.invasions, alpha)
    measured = [(own.i, own.j) for own in pooled.flows] + [(own.i, own.j) for own in changes]
    cycle = tuple(cycle_edges(means, outcomes, alpha)) if len(groups) == 1 else ()
    return replace(
        pooled,
        outcomes=outcomes,
        cycle_edges=cycle,
        ranking=standings(means, outcomes, cycle, reference, alpha) or None,
        warnings=(*doubts, *cautions.of_plates(used, measured), *pooled.warnings),
    )


def _reference(wanted: str | None, plates: Sequence[Replicate]) -> str | None:
    """The reference strain: `wanted`, or else the one in the sheet's column `reference`."""
    shown = {name for p in plates if not p.excluded for pair in p.pairs for name in pair}
    names = sorted(shown | {plate.alone for plate in plates if plate.alone})
    if wanted is None:
        cells = sorted({plate.columns.get("reference", "") for plate in plates} - {""})
        if len(cells) > 1:
            raise InputError(f"reference: the plates name {some(cells)}; one pool has one")
        if not cells:
            return None
        wanted = cells[0]
    wanted = normalize("NFC", wanted.strip())
    alike = [wanted] if wanted in names else [n for n in names if n.casefold() == wanted.casefold()]
    if len(alike) == 1:
        return alike[0]
    meant = difflib.get_close_matches(wanted, names, 1)
    remedy = f"did you mean {meant[0]!r}?" if meant else "choose one, or name them in strain_dyes"
    listed = ", ".join(names) or "none"
    raise InputError(f"reference: no plate shows the strain {wanted!r}, only {listed}; {remedy}")


def pool(
    plates: Sequence[Replicate],
    *,
    alpha: float,
    margin: float,
    seed: int = 0,
    reference: str | None = None,
    notes: Iterable[Reason] = (),
) -> Pooled:
    """Test the flows and the shares of at least two plates, under each condition and dose.

    Parameters
    ----------
    plates
        With their strains matched and their treatments applied.
    alpha
        The significance level.
    margin
        A cycle with a weaker flow than this counts as none.
    seed
        The seed of the bootstrap, and of the draws of a dose curve.
    reference
        The strain that is `j` in every pair that has it.
    notes
        Warnings on inputs that did not become a plate, to be passed on.

    Returns
    -------
    Pooled
        With several conditions or doses, each one's own pool is in its `conditions`.
    """
    if len(plates) < 2:
        raise InputError(
            f"pooling needs at least two plates, but {len(plates)} was given; add replicates"
        )
    # A strain that grew alone did not outlast another.
    plates = [
        replace(plate, alone=alone, untraced=None) if (alone := alone_as(plate)) else plate
        for plate in with_one_day_each(plates)
    ]
    reference, treated = _reference(reference, plates), groups_of(plates)
    table, members = tabulate(plates, reference), tuple(zip(plates, treated, strict=True))
    fits = _Fits(Model(table), model_of_starts(table), model_of_speeds(table), alpha, margin, seed)
    pooled = _of_groups(fits, range(len(table.groups)), plates)
    of_names = cautions.of_names([plate for plate in plates if not plate.excluded], table.groups)
    speeds, ratios = pooled_speeds(members, reference, alpha)
    pooled = replace(
        pooled,
        warnings=(*of_names, *pooled.warnings, *notes, *input_notes(plates)),
        speeds=speeds,
        speed_ratios=ratios,
        spatial=tuple(spatial_statistics(members, alpha)),
        _plates=members,
        _curves=tuple(pooled_curves(plates, treated, reference)),
    )
    if len(table.groups) < 2:
        return pooled
    parts = {
        group.name: replace(
            _of_groups(fits, [k], [plate for plate, own in members if own == group]),
            dose=group.dose,
        )
        for k, group in enumerate(table.groups)
    }
    # Means over conditions could form a cycle that holds under none of them.
    verdicts = "; ".join(f"{name}: {part.verdict}" for name, part in parts.items())
    return replace(
        pooled,
        verdict="abstain",
        reason=Reason("several_conditions", f"Each condition has its own verdict ({verdicts})."),
        cycle=None,
        cycle_test=None,
        scalar_test=None,
        fronts=(),
        outcomes=under_every_condition([part.outcomes for part in parts.values()]),
        conditions=parts,
        differences=differences(fits.flows, alpha),
        dose_response=tuple(dose_responses(fits.flows, alpha, seed)),
    )
