"""Refine designs by reverse-mode differentiation through the unrolled box solver, in torch."""

from dataclasses import dataclass

import numpy as np
import torch

from ..compute.parallel import progress
from . import model
from .model import DURATION, HIGH, LOW, SIDE, TINY, Outcome

LEARNING_RATE = 0.02  # as a share of each parameter's range


def unrolled(designs: torch.Tensor, induction: torch.Tensor, payoff: float, cells: int) -> Outcome:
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
    fields = list(
        designs.new_tensor(model.box_state(cells)).reshape(3, 1, cells, -1).repeat(1, count, 1, 1)
    )
    spread = [d * (cells / SIDE) ** 2 for d in model.diffusivities(design)]
    exposure = designs.new_zeros(count)
    for step in range(steps):
        rates = model.reaction(
            fields[0], fields[1], fields[2], induction[:, step, None, None], design, payoff
        )
        fields = [
            torch.add(
                field, rate + d * (along @ field + field @ within), alpha=DURATION / steps
            ).clamp(min=TINY)
            for field, rate, d in zip(fields, rates, spread, strict=True)
        ]
        exposure = exposure + fields[2].mean(dim=(1, 2))
    return Outcome(fields[0].mean(dim=(1, 2)), fields[1].mean(dim=(1, 2)), exposure / steps)


@dataclass(frozen=True)
class Refined:
    """The best point that each start reached, and the objective (iterations + 1, n) on the way."""

    designs: np.ndarray
    outcome: Outcome
    baseline: Outcome
    objectives: np.ndarray


def refine(
    designs: np.ndarray,
    induction: np.ndarray,
    payoff: float,
    *,
    cells: int,
    iterations: int,
    device: str,
) -> Refined:
    """Projected Adam with a falling step, within the bounds of the model."""
    model.check_designs(designs, payoff)
    model.check_steps("steps", induction.shape[1], cells)
    torch.set_num_threads(1)  # so that the number of cores changes no digit

    def tensor(array: np.ndarray) -> torch.Tensor:
        return torch.tensor(array, dtype=torch.float32, device=device)

    def evaluated(values: np.ndarray, rows: np.ndarray) -> Outcome:
        found = unrolled(tensor(values), tensor(rows), payoff, cells)
        return Outcome(*(value.cpu().numpy().astype(float) for value in vars(found).values()))

    baseline = evaluated(model.BASELINE[:, None], induction[:1])
    low, span, schedule = tensor(LOW[:, None]), tensor((HIGH - LOW)[:, None]), tensor(induction)
    share = ((tensor(designs) - low) / span).requires_grad_()
    optimiser = torch.optim.Adam([share], lr=LEARNING_RATE)
    cooling = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, iterations)
    visited, objectives = [], []
    for _ in progress(range(iterations + 1), "Gradient iterations", iterations + 1):
        current = low + span * share
        objective = unrolled(current, schedule, payoff, cells).objective(
            float(baseline.undesired[0])
        )
        visited.append(current.detach().cpu().numpy())
        objectives.append(objective.detach().cpu().numpy())
        optimiser.zero_grad()
        objective.sum().backward()
        optimiser.step()
        cooling.step()
        share.data.clamp_(0, 1)
    best = np.array(visited, float)[np.argmin(objectives, axis=0), :, np.arange(len(induction))].T
    best = best.clip(LOW[:, None], HIGH[:, None])
    return Refined(best, evaluated(best, induction), baseline, np.array(objectives, float))
