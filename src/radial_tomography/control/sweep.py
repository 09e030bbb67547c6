"""Many designs in the box at once: sixteen to a vector on the CPU, one to a thread on a GPU."""

from pathlib import Path
from typing import Any

import numpy as np
from numba import njit

from ..compute.devices import Cuda, gpu
from ..compute.lanes import WIDTH, aligned, load, maximum, store
from ..compute.parallel import in_threads, progress
from . import model
from .lanes import diffusivities, load_design, reaction
from .model import DURATION, SIDE, TINY, Outcome

KERNELS = Path(__file__).with_name("control.cu")
CELL = 3 * WIDTH  # floats: the three fields of a cell lie together
PIECE, GPU_VALUES = 8 * WIDTH, 1 << 29  # designs for a thread's task; floats in one GPU buffer
CONSTANTS = np.array(
    [
        *(model.GROWTH, model.COMPETITION, model.LETHALITY, model.PRODUCTION_COST),
        *(model.PROTECTION_COST, model.MOTILITY, model.EFFECTOR_DIFFUSION, TINY),
    ],
    np.float32,
)


@njit(inline="always")
def _around(state: np.ndarray, at: int, near: Any) -> Any:
    """The sum of the four neighbours across rows."""
    return (load(state, at + near[0]) + load(state, at + near[1])) + (
        load(state, at + near[2]) + load(state, at + near[3])
    )


@njit(nogil=True)
def _step(
    old: np.ndarray,
    new: np.ndarray,
    cells: int,
    induction: Any,
    design: Any,
    payoff: float,
    dt: float,
) -> Any:
    """Advance sixteen boxes, and return their sums of e."""
    mixing, total = diffusivities(design), induction * 0.0
    scale = dt * (cells / SIDE) ** 2
    du, db, de = total + mixing[0] * scale, total + mixing[1] * scale, mixing[2] * scale
    row, plane = cells * CELL, cells * cells * CELL
    for z in range(cells):
        for y in range(cells):
            # At a wall a cell is its own neighbour, which carries no flux.
            near = -row * (y > 0), row * (y < cells - 1), -plane * (z > 0), plane * (z < cells - 1)
            at = z * plane + y * row
            u, b, e = load(old, at), load(old, at + WIDTH), load(old, at + 2 * WIDTH)
            u0, b0, e0 = u, b, e
            for x in range(cells):
                ahead = at + CELL * (x < cells - 1)
                u1, b1, e1 = (
                    load(old, ahead),
                    load(old, ahead + WIDTH),
                    load(old, ahead + 2 * WIDTH),
                )
                ru, rb, re = reaction(u, b, e, induction, design, payoff)
                store(
                    new,
                    at,
                    maximum(
                        u + dt * ru + du * (_around(old, at, near) + (u0 + u1) - 6.0 * u), TINY
                    ),
                )
                store(
                    new,
                    at + WIDTH,
                    maximum(
                        b + dt * rb + db * (_around(old, at + WIDTH, near) + (b0 + b1) - 6.0 * b),
                        TINY,
                    ),
                )
                after = maximum(
                    e + dt * re + de * (_around(old, at + 2 * WIDTH, near) + (e0 + e1) - 6.0 * e),
                    TINY,
                )
                store(new, at + 2 * WIDTH, after)
                total = total + after
                u0, b0, e0, u, b, e = u, b, e, u1, b1, e1
                at += CELL
    return total


@njit(nogil=True)
def _solve(
    designs: np.ndarray,
    rows: np.ndarray,
    table: np.ndarray,
    payoff: float,
    start: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
) -> np.ndarray:
    cells, steps = start.shape[1], table.shape[1]
    values, means = start.reshape(3, -1), np.zeros((3, designs.shape[1]))
    scratch = np.empty(WIDTH, np.float32)
    for first in range(0, designs.shape[1], WIDTH):
        design = load_design(designs, first)
        for cell in range(cells**3):
            for field in range(3):
                store(old, cell * CELL + field * WIDTH, values[field, cell])
        for step in range(steps):
            for lane in range(WIDTH):
                scratch[lane] = table[rows[first + lane], step]
            store(
                scratch,
                0,
                _step(old, new, cells, load(scratch, 0), design, payoff, DURATION / steps),
            )
            old, new = new, old
            for lane in range(WIDTH):
                means[2, first + lane] += scratch[lane] / steps
        for cell in range(cells**3):
            for k in range(2 * WIDTH):
                means[k // WIDTH, first + k % WIDTH] += old[cell * CELL + k]
    return means / cells**3


def _on_cpu(
    designs: np.ndarray,
    rows: np.ndarray,
    table: np.ndarray,
    payoff: float,
    start: np.ndarray,
    cores: int,
) -> np.ndarray:
    def work(first: int) -> np.ndarray:
        picked = np.arange(first, min(first + PIECE, len(rows)))
        padded = np.resize(picked, -(-len(picked) // WIDTH) * WIDTH)
        buffers = aligned(start.size * WIDTH, np.float32), aligned(start.size * WIDTH, np.float32)
        return _solve(
            np.ascontiguousarray(designs[:, padded]), rows[padded], table, payoff, start, *buffers
        )[:, : len(picked)]

    pieces = range(0, len(rows), PIECE)
    return np.hstack(list(progress(in_threads(work, pieces, cores), "Designs", len(pieces))))


def on_cuda(
    designs: np.ndarray,
    rows: np.ndarray,
    table: np.ndarray,
    payoff: float,
    start: np.ndarray,
    cuda: Cuda,
) -> np.ndarray:
    """The means (3, n), from float32 inputs."""
    kernel, found = cuda.kernel(KERNELS, "solve_boxes"), []
    batch, (cells, steps) = max(1, GPU_VALUES // start.size), (start.shape[1], table.shape[1])
    for first in range(0, len(rows), batch):
        part = slice(first, first + batch)
        count = len(rows[part])
        means = cuda.upload(np.zeros((3, count)))
        buffers = cuda.empty(start.size * count), cuda.empty(start.size * count)
        inputs = map(cuda.upload, (CONSTANTS, designs[:, part], rows[part], table, start))
        numbers = np.array([payoff, DURATION / steps, (cells / SIDE) ** 2], np.float32)
        kernel(*inputs, *buffers, means, *np.array([count, cells, steps], np.int64), *numbers)
        found.append(cuda.download(means))
    return np.hstack(found)


def solve_designs(
    designs: np.ndarray,
    rows: np.ndarray,
    table: np.ndarray,
    payoff: float,
    *,
    cells: int,
    cores: int = 1,
    device: str | Cuda = "cpu",
) -> Outcome:
    """The outcomes of `designs` (4, n), each under its row of `table` (rows, steps)."""
    model.check_designs(designs, payoff)
    model.check_steps("steps", table.shape[1], cells, designs)
    start = model.box_state(cells).astype(np.float32)
    problem = (
        designs.astype(np.float32),
        rows.astype(np.int64),
        np.ascontiguousarray(table, np.float32),
        float(payoff),
        start,
    )
    cuda = gpu(device)
    return Outcome(*(on_cuda(*problem, cuda) if cuda else _on_cpu(*problem, cores)))


def baseline(payoff: float, *, cells: int, steps: int) -> Outcome:
    """The outcome without production."""
    return solve_designs(
        model.BASELINE[:, None], np.zeros(1), np.zeros((1, steps)), payoff, cells=cells
    )
