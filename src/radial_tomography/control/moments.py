"""The model projected on two spatial moments: each field's mean, and its tilt along x.

With one tilted mode, the two-point rule is exact for quadratic rates, so the state is two patches
at mean ± tilt, which exchange at the mode's decay rate. Noise is common to both patches.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import njit

from ..compute.devices import Cuda, gpu
from ..compute.lanes import WIDTH, aligned, load, maximum, signs, store
from ..compute.parallel import in_threads
from ..compute.seeds import random_bits
from . import model
from .lanes import crowding_rows, in_batches, kernel, load_design, react
from .model import DURATION, EFFECTOR_DIFFUSION, MOTILITY, SIDE, TINY, Outcome
from .sweep import CONSTANTS, KERNELS

EXCHANGE = (np.pi / SIDE) ** 2 / 2  # between the patches, at unit diffusivity
SHARING = 64 // WIDTH  # strains whose noise comes from one draw of random bits
NO_KEY = np.uint64(0)
PIECE = 256  # batches for a thread's task
_random_bits: Any = njit(inline="always")(random_bits)


def initial_patches(strains: int) -> np.ndarray:
    """Shape (2, fields): the initial state at mean ± tilt."""
    state, mode = model.box_state(24, strains), 2**0.5 * np.cos(np.pi * model.midpoints(24))
    return state.mean(axis=(1, 2, 3)) + np.outer([1, -1], (state * mode).mean(axis=(1, 2, 3)))


def trajectories(
    designs: np.ndarray,
    induction: Any,
    game: np.ndarray,
    *,
    steps: int,
    noise: float,
    key: np.uint64,
) -> Iterator[np.ndarray]:
    """The means (fields, n) after each step, in NumPy. `induction(step, means)` may react to them.

    Each strain is multiplied by 1 ± noise √dt at every step: the weak Euler scheme.
    """
    count, dt, strains, kind = designs.shape[1], DURATION / steps, game.shape[-1], designs.dtype
    fields = np.repeat(initial_patches(strains).T[:, :, None], count, axis=2).astype(kind)
    crowding = crowding_rows(game, count).reshape(strains, strains, count).astype(kind)
    block, lane = np.divmod(np.arange(count, dtype=np.uint64), np.uint64(WIDTH))
    means, draws = fields.mean(axis=1), -(-strains // SHARING)
    for step in range(steps):
        bits = [random_bits(key, step * draws + k, block) >> lane for k in range(draws)]
        heads = (bits[k // SHARING] >> np.uint64(k % SHARING * WIDTH) for k in range(strains))
        kicks = [((own & np.uint64(1)).astype(kind) * 2 - 1) * (noise * dt**0.5) for own in heads]
        crowded = np.einsum("ijn,jpn->ipn", crowding, fields[:-1])
        rates = model.reaction(fields, crowded, induction(step, means), designs)
        for field, rate, d, kick in zip(
            fields, rates, model.diffusivities(designs, strains), [*kicks, 0.0], strict=True
        ):
            change = dt * (rate + EXCHANGE * d * (field[::-1] - field)) + kick * field
            field[:] = np.maximum(field + change, TINY)
        means = (fields[:, 0] + fields[:, 1]) / 2
        yield means


@kernel
def _solve(
    batches: Any, strains: Any, induction: Any, start: Any, noise: Any, scratch: Any, piece: Any
) -> None:
    (designs, crowdings, means), (kick, key), (state, left, right) = batches, noise, scratch
    count, dt = len(strains), DURATION / len(induction)
    other, draws = (count + 1) * WIDTH, -(-count // SHARING)
    for batch in range(piece[0], piece[1]):
        design, crowding = load_design(designs[batch]), crowdings[batch]
        exposure, bits = design[0] * 0.0, np.uint64(0)
        for k in range(2 * count + 2):
            store(state, k * WIDTH, start[k])
        for step in range(len(induction)):
            react(state, 0, WIDTH, strains, crowding, induction[step], design, left)
            react(state, other, WIDTH, strains, crowding, induction[step], design, right)
            for field in range(count + 1):
                at = field * WIDTH
                first, second = load(state, at), load(state, other + at)
                if field < count:
                    if field % SHARING == 0:
                        bits = _random_bits(key, step * draws + field // SHARING, np.uint64(batch))
                    shaken = kick * signs(bits >> np.uint64(field % SHARING * WIDTH))
                    flux = (EXCHANGE * MOTILITY) * (second - first)
                else:
                    shaken = first * 0.0
                    flux = (EXCHANGE * EFFECTOR_DIFFUSION) * design[2] * (second - first)
                first = first + dt * (load(left, at) + flux) + shaken * first
                second = second + dt * (load(right, at) - flux) + shaken * second
                store(state, at, maximum(first, TINY))
                store(state, other + at, maximum(second, TINY))
            exposure = exposure + (load(state, other - WIDTH) + load(state, 2 * other - WIDTH))
        for at in (0, WIDTH):
            store(means[batch], at, 0.5 * (load(state, at) + load(state, other + at)))
        store(means[batch], 2 * WIDTH, exposure * (0.5 / len(induction)))


def solve_moments(
    designs: np.ndarray,
    induction: np.ndarray,
    game: np.ndarray,
    *,
    noise: float = 0.0,
    key: np.uint64 = NO_KEY,
    cores: int = 1,
    device: str | Cuda = "cpu",
) -> Outcome:
    """The outcome of a trajectory for each of `designs` (4, n), under one `induction` (steps,).

    `game` is one for all, or one for each.
    """
    model.check_designs(designs, game)
    model.check_steps("steps", len(induction), None, designs)
    count, dt, strains = designs.shape[1], DURATION / len(induction), game.shape[-1]
    tables = (
        designs.astype(np.float32),
        crowding_rows(game, count),
        np.zeros((3, count), np.float32),
    )
    course, start = (a.astype(np.float32).ravel() for a in (induction, initial_patches(strains)))
    if cuda := gpu(device):
        arrays = [cuda.upload(array) for array in (CONSTANTS, course, start, *tables)]
        sizes = np.array([strains, count, len(induction)], np.int64)
        numbers = np.array([dt, noise * dt**0.5, EXCHANGE], np.float32)
        cuda.kernel(KERNELS, "solve_moments")(*arrays, *sizes, *numbers, key)
        return Outcome(*cuda.download(arrays[-1]).astype(float))
    batches = tuple(map(in_batches, tables))

    def work(first: int) -> None:
        scratch = tuple(aligned(len(start) * WIDTH, np.float32) for _ in range(3))
        piece = first, min(first + PIECE, len(batches[0]))
        _solve(batches, (0,) * strains, course, start, (noise * dt**0.5, key), scratch, piece)

    list(in_threads(work, range(0, len(batches[0]), PIECE), cores))
    return Outcome(*np.concatenate(batches[2], axis=1)[:, :count].astype(float))


def doubted(
    game: np.ndarray, se: np.ndarray, count: int, *, rng: np.random.Generator
) -> np.ndarray:
    """Shape (count, strains, strains): games with an independent normal error in each pair."""
    errors = np.triu(se * rng.standard_normal((count, *game.shape)), 1)
    return (game + errors - errors.mT).clip(-model.MAX_PAYOFF, model.MAX_PAYOFF)


def perturbed(
    design: np.ndarray, spread: float, count: int, *, rng: np.random.Generator
) -> np.ndarray:
    """Shape (4, count): lognormal about `design`, cut at 3 s.d.; protection cannot pass 1."""
    designs = design[:, None] * np.exp(spread * rng.standard_normal((4, count)).clip(-3, 3))
    designs[3] = np.minimum(designs[3], 1.0)
    return designs
