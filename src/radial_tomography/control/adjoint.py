"""Refine designs by reverse-mode differentiation through the unrolled box solver, in torch."""

from dataclasses import dataclass

import numpy as np
import torch

from ..compute.parallel import keep_freed_memory, progress
from . import model
from .model import DURATION, HIGH, LOW, SIDE, TINY, Outcome

LEARNING_RATE = 0.02  # as a share of each parameter's range
BATCH = 16  # designs at a time on a CPU, which then stay in its cache


def unrolled(
    designs: torch.Tensor, induction: torch.Tensor, game: np.ndarray, cells: int
) -> Outcome:
    """The scheme of `box.mean_history` for `designs` (4, n) and `induction` (n, steps)."""
    count, steps = induction.shape
    jump = np.diff(np.eye(cells), axis=0)
    line, eye = -jump.T @ jump, np.eye(cells)
    # The Laplacian as two matrix products: along z, and within each plane.
    along, within = (
        designs.new_tensor(line),
        designs.new_tensor(np.kron(line, eye) + np.kron(eye, line)),
    )
    design = designs[:, :, None, None].unbind()
    start, crowding = map(
        designs.new_tensor, (model.box_state(cells, len(game)), model.crowding(game))
    )
    fields = start.reshape(len(start), 1, cells, -1).repeat(1, count, 1, 1)
    strains, e, dt = fields[:-1], fields[-1], DURATION / steps
    slow, *_, fast = (d * dt * (cells / SIDE) ** 2 for d in model.diffusivities(design, len(game)))
    stay, along_slowly = torch.eye(cells**2).to(within) + slow * within, slow * along
    producer, exposure = torch.arange(len(game)).to(e)[:, None, None, None] == 1, 0 * designs[0]
    for step in range(steps):
        own, death, made = model.stress(strains[1], e, induction[:, step, None, None], design)
        crowded = torch.tensordot(crowding, strains, 1)
        rates = model.growth(strains, crowded, torch.where(producer, own, death))
        strains = torch.add(strains @ stay + along_slowly @ strains, rates, alpha=dt)
        e = torch.add(e + fast * (along @ e + e @ within), made, alpha=dt).clamp(min=TINY)
        exposure = exposure + e.detach().mean(dim=(1, 2))
    return Outcome(strains[0].mean(dim=(1, 2)), strains[1].mean(dim=(1, 2)), exposure / steps)


@dataclass(frozen=True)
class Refined:
    """The best point that each start reached, and the objective (iterations + 1, n) on the way."""

    designs: np.ndarray
    outcome: Outcome
    start: Outcome
    baseline: Outcome
    objectives: np.ndarray


def refine(
    designs: np.ndarray,
    induction: np.ndarray,
    game: np.ndarray,
    *,
    cells: int,
    iterations: int,
    device: str,
) -> Refined:
    """Projected Adam with a falling step, within the bounds of the model."""
    model.check_designs(designs, game)
    model.check_steps("steps", induction.shape[1], cells)
    torch.set_num_threads(1)  # so that the number of cores changes no digit
    keep_freed_memory()

    def tensor(array: np.ndarray) -> torch.Tensor:
        return torch.tensor(array, dtype=torch.float32, device=device)

    def evaluated(values: np.ndarray, rows: np.ndarray) -> Outcome:
        found = unrolled(tensor(values), tensor(rows), game, cells)
        return Outcome(*(value.cpu().numpy().astype(float) for value in vars(found).values()))

    baseline = evaluated(model.BASELINE[:, None], induction[:1])
    low, span, schedule = tensor(LOW[:, None]), tensor((HIGH - LOW)[:, None]), tensor(induction)
    share = ((tensor(designs) - low) / span).requires_grad_()
    optimiser = torch.optim.Adam([share], lr=LEARNING_RATE)
    cooling = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, iterations)
    size = len(induction) if device == "cuda" else BATCH
    parts = [slice(first, first + size) for first in range(0, len(induction), size)]

    def descend(part: slice) -> torch.Tensor:
        outcome = unrolled(low + span * share[:, part], schedule[part], game, cells)
        objective = outcome.objective(float(baseline.undesired[0]))
        objective.sum().backward()
        return objective.detach()

    visited, objectives = [], []
    for _ in progress(range(iterations + 1), "Gradient iterations", iterations + 1):
        current = low + span * share
        optimiser.zero_grad()
        objective = torch.cat([descend(part) for part in parts])
        visited.append(current.detach().cpu().numpy())
        objectives.append(objective.detach().cpu().numpy())
        optimiser.step()
        cooling.step()
        share.data.clamp_(0, 1)
    best = np.array(visited, float)[np.argmin(objectives, axis=0), :, np.arange(len(induction))].T
    best = best.clip(LOW[:, None], HIGH[:, None])
    after, before = (evaluated(values, induction) for values in (best, designs))
    return Refined(best, after, before, baseline, np.array(objectives, float))
