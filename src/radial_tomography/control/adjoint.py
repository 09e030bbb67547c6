"""Refine designs by reverse-mode differentiation through the unrolled box solver, in torch."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import torch

from ..compute.parallel import in_threads, keep_freed_memory, progress
from . import model
from .chance import Scenarios, score
from .model import DURATION, HIGH, LOW, SIDE, TINY, Outcome
from .sweep import Candidates

LEARNING_RATE = 0.02  # as a share of each parameter's range
CHECKS = 4  # times in a descent at which the designs are scored in all scenarios
BATCH = 16  # designs at a time on a CPU, which then stay in its cache


def unrolled(
    designs: torch.Tensor, induction: torch.Tensor, game: np.ndarray, aim: np.ndarray, cells: int
) -> Outcome:
    """The scheme of `box.mean_history` for `designs` (4, n), `induction` (n, steps) and `aim`."""
    count, steps = induction.shape
    jump = np.diff(np.eye(cells), axis=0)
    line, eye = -jump.T @ jump, np.eye(cells)
    # The Laplacian as two matrix products: along z, and within each plane.
    along, within = (
        designs.new_tensor(line),
        designs.new_tensor(np.kron(line, eye) + np.kron(eye, line)),
    )
    design = designs[:, :, None, None].unbind()
    # For each design, one matrix takes the densities and the two losses to each strain's pressure.
    weights = np.zeros((count, len(game), len(game) + 2))
    weights[..., :-2], weights[..., -2] = model.crowding(game), aim
    weights[:, 1, -2:] = 0, 1
    start, pressing = map(designs.new_tensor, (model.box_state(cells, len(game)), weights))
    fields = start.reshape(len(start), cells, -1).repeat(count, 1, 1, 1)
    strains, e, dt = fields[:, :-1], fields[:, -1], DURATION / steps
    slow, *_, fast = (d * dt * (cells / SIDE) ** 2 for d in model.diffusivities(design, len(game)))
    stay, along_slowly = torch.eye(cells**2).to(within) + slow * within, slow * along
    exposure = 0 * designs[0]
    for step in range(steps):
        own, death, made = model.stress(strains[:, 1], e, induction[:, step, None, None], design)
        causes = torch.cat([strains, death[:, None], own[:, None]], dim=1).flatten(2)
        rates = model.growth(strains, torch.bmm(pressing, causes).view_as(strains))
        strains = torch.add(strains @ stay + along_slowly @ strains, rates, alpha=dt)
        e = torch.add(e + fast * (along @ e + e @ within), made, alpha=dt).clamp(min=TINY)
        exposure = exposure + e.detach().mean(dim=(1, 2))
    undesired, beneficial = strains[:, :2].mean(dim=(2, 3)).T
    return Outcome(undesired, beneficial, exposure / steps)


@dataclass(frozen=True)
class Refined:
    """The best point that each start reached, and means (checks, n) over scenarios on the way."""

    designs: Candidates
    checked_at: list[int]
    objectives: np.ndarray
    chances: np.ndarray


def refine(
    starts: Candidates,
    among: Scenarios,
    *,
    steps: int,
    iterations: int,
    device: str,
    cores: int = 1,
) -> Refined:
    """Lower the mean objective by projected Adam, with the next scenario at each iteration."""
    model.check_designs(starts.parameters, among.games)
    model.check_steps("steps", steps, among.cells)
    torch.set_num_threads(1)  # so that the number of cores changes no digit
    keep_freed_memory()

    def tensor(array: np.ndarray) -> torch.Tensor:
        return torch.tensor(array, dtype=torch.float32, device=device)

    low, high = tensor(LOW[:, None]), tensor(HIGH[:, None])
    schedule = tensor(model.induction_table(steps)[starts.family])
    aims = starts.aims(among.games.shape[-1])
    share = (tensor(starts.parameters) - low) / (high - low)
    optimiser = torch.optim.Adam([share], lr=LEARNING_RATE)
    cooling = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, iterations)
    size = len(starts) if device == "cuda" else BATCH
    checked_at = sorted({iterations * k // CHECKS for k in range(CHECKS + 1)})
    visited = [starts.parameters]

    def gradient(k: int, first: int) -> torch.Tensor:
        """Of one batch's objectives in scenario `k`."""
        part = slice(first, first + size)
        own = share[:, part].clone().requires_grad_()
        designs = (low + (high - low) * own) * tensor(among.factors[:, [k]])
        designs = torch.minimum(designs, high)  # `steps` is stable only within the bounds
        outcome = unrolled(designs, schedule[part], among.games[k], aims[part], among.cells)
        return torch.autograd.grad(outcome.objective(float(among.untreated[k])).sum(), own)[0]

    for iteration in progress(range(iterations), "Gradient iterations", iterations):
        work = partial(gradient, iteration % len(among.games))
        share.grad = torch.hstack(list(in_threads(work, range(0, len(starts), size), cores)))
        optimiser.step()
        cooling.step()
        share.clamp_(0, 1)
        if iteration + 1 in checked_at:
            reached = share.cpu().numpy().astype(float)
            visited.append(LOW[:, None] + (HIGH - LOW)[:, None] * reached)
    scores = [score(replace(starts, parameters=values), among, cores=cores) for values in visited]
    objectives = np.array([found.objective.mean(axis=1) for found in scores])
    chances = np.array([found.succeeded.mean(axis=1) for found in scores])
    best = np.array(visited)[objectives.argmin(axis=0), :, np.arange(len(starts))].T
    return Refined(replace(starts, parameters=best), checked_at, objectives, chances)
