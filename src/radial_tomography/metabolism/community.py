"""The growth of two strains, in equal amounts, that share one medium."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import cobra
import numpy as np
from scipy import sparse

from ..compute.parallel import progress
from ..errors import InputError
from .manifest import read_strains
from .models import load_model, named
from .system import Infeasible, Program, System, system_of

NO_GROWTH = 1e-7


@dataclass(frozen=True)
class Strain:
    """A model whose exchanges are open: the medium and the partner limit them."""

    name: str
    system: System
    growth: np.ndarray  # the objective's weights
    uptake: dict[str, tuple[int, float]]  # by exchange: its column, and the sign of an uptake
    alone: dict[str, float]  # its net uptakes when it grows alone, with the least total flux
    rate_alone: float  # 0 if it cannot maintain itself


def strain_of(
    name: str, model: cobra.Model, medium: Mapping[str, float], knockouts: Sequence[str] = ()
) -> Strain:
    """A strain from a model, without the named reactions or genes. The model is left as it was."""
    objective = {r.id: w for r, w in cobra.util.linear_reaction_coefficients(model).items()}
    if not objective:
        raise InputError("the model has no objective; make its biomass reaction the objective")
    signs = {r.id: -1.0 if r.reactants else 1.0 for r in model.exchanges}
    with model:
        for target in knockouts:
            items = model.genes if model.genes.has_id(target) else model.reactions
            named(items, target, "reaction or gene").knock_out()
        model.medium = {key: limit for key, limit in medium.items() if key in signs}
        alone, rate = {}, model.slim_optimize()
        if model.solver.status == "unbounded":
            raise InputError("the model grows without limit; bound its uptakes")
        if np.isfinite(rate):
            fluxes = cobra.flux_analysis.pfba(model).fluxes
            alone = {key: sign * fluxes[key] for key, sign in signs.items()}
        model.medium = dict.fromkeys(signs, np.inf)
        system = system_of(model)
    uptake = {key: (int(np.argmax(system.names == key)), sign) for key, sign in signs.items()}
    return Strain(name, system, system.vector(objective), uptake, alone, np.nan_to_num(rate))


def read_community(
    manifest: Path, medium: Mapping[str, float] | None
) -> tuple[list[Strain], Mapping[str, float]]:
    """The strains of a manifest, and their medium: the first model's own if none is given."""
    strains, load = [], cache(load_model)
    entries = read_strains(manifest)
    medium = medium or dict(load(entries[0].model).medium)
    for entry in progress(entries, "strains", len(entries)):
        try:
            strains.append(strain_of(entry.name, load(entry.model), medium, entry.knockouts))
        except InputError as error:
            raise InputError(f"{manifest}, strain {entry.name!r}: {error}") from None
    return strains, medium


def _joined(pair: Sequence[Strain], medium: Mapping[str, float]) -> System:
    """Both models, and for each exchange their mean uptake, which the medium limits."""
    shared = sorted({key for strain in pair for key in strain.uptake})
    pools, systems = [], []
    for strain, partner in zip(pair, reversed(pair), strict=True):
        pool = sparse.lil_array((len(shared), len(strain.growth)))
        lower, upper = strain.system.lower.copy(), strain.system.upper.copy()
        for key, (column, sign) in strain.uptake.items():
            pool[shared.index(key), column] = sign / 2
            left = max(2 * medium.get(key, 0.0) - partner.alone.get(key, 0.0), 0.0)
            (upper if sign > 0 else lower)[column] = sign * left
        pools.append(pool)
        systems.append(replace(strain.system, lower=lower, upper=upper))
    first, second = systems
    matrix = sparse.block_array(
        [
            [first.matrix, None, None],
            [None, second.matrix, None],
            [*pools, -sparse.eye(len(shared))],
        ]
    )
    return System(
        np.r_[first.names, second.names, shared],
        matrix.tocsr(),
        np.r_[first.right, second.right, np.zeros(len(shared))],
        np.r_[first.lower, second.lower, np.full(len(shared), -np.inf)],
        np.r_[first.upper, second.upper, [medium.get(key, 0.0) for key in shared]],
    )


def grow_pair(first: Strain, second: Strain, medium: Mapping[str, float]) -> np.ndarray:
    """The two growth rates with the largest product.

    Each may take what its partner would leave or secrete when growing alone. Without that limit a
    healthy strain would run its partner's missing pathways for it, and all pairs would tie. The
    largest sum of rates may have many answers; the largest product has one.
    """
    system = _joined((first, second), medium)
    growth = np.zeros((2, len(system.names)))
    growth[0, : len(first.growth)] = first.growth
    growth[1, len(first.growth) :][: len(second.growth)] = second.growth
    program = Program(system)

    def best(weights: np.ndarray) -> np.ndarray:
        vertex = program.maximise(weights @ growth / weights.max())
        if vertex is None:
            raise InputError(f"{first.name} and {second.name} grow without limit; bound the medium")
        return growth @ vertex

    try:
        left, right = map(best, np.eye(2))
    except Infeasible:
        return np.array([first.rate_alone, second.rate_alone])  # one starves even with help
    if min(left[0], right[1]) < NO_GROWTH:
        most = np.array([left[0], right[1]])
        return np.where(most < NO_GROWTH, 0.0, most)
    # The attainable rates form a polygon. Close in on the edge that holds the best product.
    while (normal := (right - left) * [-1, 1]).min() > NO_GROWTH:
        normal = normal[::-1]
        corner = best(normal)
        if normal @ (corner - left) <= 1e-9 * normal @ left:
            along = right - left
            share = -(left[0] * along[1] + left[1] * along[0]) / (2 * along.prod())
            return left + np.clip(share, 0, 1) * along
        if normal[0] * corner[0] > normal[1] * corner[1]:
            left = corner
        else:
            right = corner
    return max(left, right, key=np.prod)


def payoff_matrix(strains: Sequence[Strain], medium: Mapping[str, float]) -> np.ndarray:
    """A_ij, the growth rate of i beside j. The diagonal is each strain alone."""
    unknown = sorted(set(medium) - {key for strain in strains for key in strain.uptake})
    if unknown:
        raise InputError(f"no strain has the medium's exchange {unknown[0]!r}; check its spelling")
    payoff = np.empty((len(strains), len(strains)))
    pairs = list(combinations_with_replacement(range(len(strains)), 2))
    for i, j in progress(pairs, "pairs", len(pairs)):
        payoff[i, j], payoff[j, i] = grow_pair(strains[i], strains[j], medium)
    return payoff
