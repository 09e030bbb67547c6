"""The model projected on two spatial moments: each field's mean, and its tilt along x.

With one tilted mode, the two-point rule is exact for quadratic rates, so the state is two patches
at mean ± tilt, which exchange at the mode's decay rate. Noise is common to both patches.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import njit

from ..compute.devices import Cuda, gpu
from ..compute.lanes import WIDTH, maximum, signs, store
from ..compute.parallel import in_threads
from ..compute.seeds import random_bits
from . import model
from .lanes import diffusivities, load_design, reaction
from .model import DURATION, SIDE, TINY, Outcome
from .sweep import CONSTANTS, KERNELS

EXCHANGE = (np.pi / SIDE) ** 2 / 2  # between the patches, at unit diffusivity
PIECE = 4096
_random_bits: Any = njit(inline="always")(random_bits)


def initial_patches() -> np.ndarray:
    """Shape (2, 3): the initial state at mean ± tilt."""
    state, mode = model.box_state(24), 2**0.5 * np.cos(np.pi * model.midpoints(24))
    return state.mean(axis=(1, 2, 3)) + np.outer([1, -1], (state * mode).mean(axis=(1, 2, 3)))


def trajectories(
    designs: np.ndarray, induction: Any, payoff: float, *, steps: int, noise: float, key: np.uint64
) -> Iterator[np.ndarray]:
    """The means (3, n) after each step, in NumPy. `induction(step, means)` may react to the state.

    Each population is multiplied by 1 ± noise √dt at every step: the weak Euler scheme.
    """
    count, dt = designs.shape[1], DURATION / steps
    fields = list(np.repeat(initial_patches().T[:, :, None], count, axis=2).astype(designs.dtype))
    block, lane = np.divmod(np.arange(count, dtype=np.uint64), np.uint64(WIDTH))
    means = np.mean(fields, axis=1)
    for step in range(steps):
        bits = random_bits(key, step, block) >> lane
        kicks = [
            ((bits >> np.uint64(shift) & np.uint64(1)).astype(designs.dtype) * 2 - 1)
            * (noise * dt**0.5)
            for shift in (0, WIDTH)
        ]
        rates = model.reaction(
            fields[0], fields[1], fields[2], induction(step, means), designs, payoff
        )
        fields = [
            np.maximum(
                field + dt * (rate + EXCHANGE * d * (field[::-1] - field)) + kick * field, TINY
            )
            for field, rate, d, kick in zip(
                fields, rates, model.diffusivities(designs), [*kicks, 0.0], strict=True
            )
        ]
        means = np.array([(field[0] + field[1]) / 2 for field in fields])
        yield means


@njit(inline="always")
def _patch(
    own: Any, other: Any, induction: float, design: Any, payoff: float, kicks: Any, dt: float
) -> Any:
    rates, mixing = (
        reaction(own[0], own[1], own[2], induction, design, payoff),
        diffusivities(design),
    )
    return (
        maximum(
            own[0]
            + dt * (rates[0] + EXCHANGE * mixing[0] * (other[0] - own[0]))
            + kicks[0] * own[0],
            TINY,
        ),
        maximum(
            own[1]
            + dt * (rates[1] + EXCHANGE * mixing[1] * (other[1] - own[1]))
            + kicks[1] * own[1],
            TINY,
        ),
        maximum(own[2] + dt * (rates[2] + EXCHANGE * mixing[2] * (other[2] - own[2])), TINY),
    )


@njit(nogil=True)
def _solve(
    designs: np.ndarray,
    induction: np.ndarray,
    start: np.ndarray,
    means: np.ndarray,
    payoff: float,
    kick: float,
    key: np.uint64,
    first: int,
    stop: int,
) -> None:
    count, dt = designs.shape[1], DURATION / len(induction)
    for at in range(first, stop, WIDTH):
        design = load_design(designs, at)
        exposure = design[0] * 0.0
        left = exposure + start[0, 0], exposure + start[0, 1], exposure + start[0, 2]
        right = exposure + start[1, 0], exposure + start[1, 1], exposure + start[1, 2]
        for step in range(len(induction)):
            bits = _random_bits(key, step, np.uint64(at // WIDTH))
            kicks = kick * signs(bits), kick * signs(bits >> np.uint64(WIDTH))
            left, right = (
                _patch(left, right, induction[step], design, payoff, kicks, dt),
                _patch(right, left, induction[step], design, payoff, kicks, dt),
            )
            exposure = exposure + (left[2] + right[2])
        store(means, at, 0.5 * (left[0] + right[0]))
        store(means, count + at, 0.5 * (left[1] + right[1]))
        store(means, 2 * count + at, exposure * (0.5 / len(induction)))


def solve_moments(
    designs: np.ndarray,
    induction: np.ndarray,
    payoff: float,
    *,
    noise: float,
    key: np.uint64,
    cores: int = 1,
    device: str | Cuda = "cpu",
) -> Outcome:
    """The outcome of a trajectory for each of `designs` (4, n), under one `induction` (steps,)."""
    model.check_designs(designs, payoff)
    model.check_steps("steps", len(induction), None, designs)
    count, dt = designs.shape[1], DURATION / len(induction)
    padded = np.ascontiguousarray(np.pad(designs, ((0, 0), (0, -count % WIDTH))), np.float32)
    arrays = [
        padded,
        induction.astype(np.float32),
        initial_patches().astype(np.float32),
        np.empty((3, padded.shape[1]), np.float32),
    ]
    if cuda := gpu(device):
        arrays = [cuda.upload(array) for array in arrays]
        numbers = np.array([payoff, dt, noise * dt**0.5, EXCHANGE], np.float32)
        sizes = np.array([padded.shape[1], len(induction)], np.int64)
        cuda.kernel(KERNELS, "solve_moments")(
            cuda.upload(CONSTANTS), *arrays, *sizes, *numbers, key
        )
        return Outcome(*cuda.download(arrays[3])[:, :count].astype(float))

    def work(first: int) -> None:
        _solve(
            padded,
            arrays[1],
            arrays[2],
            arrays[3],
            float(payoff),
            noise * dt**0.5,
            key,
            first,
            min(first + PIECE, padded.shape[1]),
        )

    list(in_threads(work, range(0, count, PIECE), cores))
    return Outcome(*arrays[3][:, :count].astype(float))


def perturbed(
    design: np.ndarray, spread: float, count: int, *, rng: np.random.Generator
) -> np.ndarray:
    """Shape (4, count): lognormal about `design`, cut at 3 s.d.; protection cannot pass 1."""
    designs = design[:, None] * np.exp(spread * rng.standard_normal((4, count)).clip(-3, 3))
    designs[3] = np.minimum(designs[3], 1.0)
    return designs
