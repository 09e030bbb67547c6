"""A Deep-BSDE feedback controller with ramp-bounded controls, in torch.

For dy = (drift + gain c) dt + σ dW and the cost ∫ λ|c|²/2 dt + terminal(y), the value obeys
dY = −λ|c|²/2 dt + Z·σ dW with Z its gradient. A network for Z is trained so that Y meets the
terminal cost, while the control minimises the Hamiltonian: c = −gainᵀ Z / λ, within its bounds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from ..compute.parallel import progress
from .model import TARGET_DENSITY

DECISIONS, SUBSTEPS, BATCH, HIDDEN = 12, 4, 512, 48

# (share of the time, state, present control) -> the control that is wanted
Policy = Callable[[float, Tensor, Tensor], Tensor]


@dataclass(frozen=True)
class Problem:
    """A control starts at 0, is held between decisions, and moves by at most `ramp` at each."""

    start: Tensor
    drift: Callable[[Tensor], Tensor]
    gain: Callable[[Tensor], Tensor]  # (paths, states, controls)
    terminal: Callable[[Tensor], Tensor]
    features: Callable[[Tensor], Tensor]  # what the network sees of the state
    noise: float
    price: float  # λ
    low: Tensor
    high: Tensor
    ramp: float
    duration: float

    @property
    def dt(self) -> float:
        """The step of the simulation."""
        return self.duration / (DECISIONS * SUBSTEPS)

    def increments(self, paths: int, rng: np.random.Generator) -> Tensor:
        """σ dW, shape (steps, paths, states), drawn on the host so that devices share it."""
        shape = DECISIONS * SUBSTEPS, paths, len(self.start)
        return self.start.new_tensor(rng.normal(0, self.noise * self.dt**0.5, shape))


def lotka_volterra(interaction: np.ndarray, device: str) -> Problem:
    """Three competitors, in log densities: undesired, beneficial and a bystander.

    The controls are dimensionless: temperature shifts growth rates, medium eases crowding, and
    inducer makes the beneficial species harm the others, at a cost to itself.
    """

    def tensor(values: object) -> Tensor:
        return torch.tensor(np.array(values), dtype=torch.float32, device=device)

    noise, matrix = 0.2, tensor(interaction - 0.5 * (1 + np.eye(3)))
    warmth, harm, burden = (
        tensor([0.15, 0.05, 0.1]),
        tensor([1.5, 0.0, 0.3]),
        tensor([0.0, 0.1, 0.0]),
    )
    return Problem(
        start=tensor([0.5, 0.3, 0.3]).log(),
        drift=lambda y: 1 - noise**2 / 2 + y.exp() @ matrix.T,
        gain=lambda y: torch.stack(
            [warmth.expand_as(y), 0.3 * y.exp(), -harm * y[:, 1:2].exp() - burden], dim=2
        ),
        terminal=lambda y: 2 * y[:, 0].exp() + 2 * (y[:, 1].exp() - TARGET_DENSITY) ** 2,
        features=torch.exp,
        noise=noise,
        price=0.05,
        low=tensor([-1, -1, 0]),
        high=tensor([1, 1, 1]),
        ramp=0.35,
        duration=6.0,
    )


@dataclass(frozen=True)
class Paths:
    """States (steps + 1, paths, n), controls (steps, paths, m), and each path's cost."""

    states: Tensor
    controls: Tensor
    cost: Tensor


def simulate(problem: Problem, policy: Policy, increments: Tensor) -> Paths:
    """Euler-Maruyama, with the policy's wishes cut to the bounds and the ramp."""
    paths = increments.shape[1]
    states, controls = [problem.start.expand(paths, -1)], []
    control = problem.low.new_zeros(paths, len(problem.low))
    for step, increment in enumerate(increments):
        state = states[-1]
        if step % SUBSTEPS == 0:
            wanted = policy(step / len(increments), state, control).clamp(problem.low, problem.high)
            control = wanted.clamp(control - problem.ramp, control + problem.ramp)
        push = (problem.gain(state) * control[:, None]).sum(dim=2)
        states.append(state + (problem.drift(state) + push) * problem.dt + increment)
        controls.append(control)
    held = torch.stack(controls)
    running = problem.price / 2 * held.square().sum(dim=(0, 2)) * problem.dt
    return Paths(torch.stack(states), held, running + problem.terminal(states[-1]))


@dataclass(frozen=True)
class Controller:
    """The trained policy, its own estimate of the cost, and the terminal loss at each iteration."""

    policy: Policy
    value: float
    losses: list[float]


def train(problem: Problem, *, iterations: int, rng: np.random.Generator) -> Controller:
    """Each iteration runs the present policy, and fits Z to the cost of those paths."""
    torch.set_num_threads(1)  # so that the number of cores changes no digit
    count, device = len(problem.start), problem.start.device
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(int(rng.integers(2**31)))
        layers = [
            torch.nn.Linear(a, b)
            for a, b in ((count + 1, HIDDEN), (HIDDEN, HIDDEN), (HIDDEN, count))
        ]
    for parameter in layers[2].parameters():
        torch.nn.init.zeros_(parameter)
    network = torch.nn.Sequential(
        layers[0], torch.nn.SiLU(), layers[1], torch.nn.SiLU(), layers[2]
    ).to(device)
    value = torch.zeros((), device=device, requires_grad=True)

    def slope(time: Tensor, state: Tensor) -> Tensor:
        return network(
            torch.cat(
                [4 * time.expand(*state.shape[:-1], 1) - 2, 2 * problem.features(state)], dim=-1
            )
        )

    def policy(time: float, state: Tensor, _: Tensor) -> Tensor:
        # The control is held until the next decision, so it answers to the middle of that time.
        gradient = slope(state.new_tensor(time + 0.5 / DECISIONS), state)
        return -(problem.gain(state) * gradient[:, :, None]).sum(dim=1) / problem.price

    optimiser = torch.optim.Adam(network.parameters(), lr=0.005)
    optimiser.add_param_group({"params": [value], "lr": 0.03})
    cooling = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, iterations)
    times = torch.arange(DECISIONS * SUBSTEPS, device=device)[:, None, None] / (
        DECISIONS * SUBSTEPS
    )
    losses = []
    for _ in progress(range(iterations), "BSDE iterations", iterations):
        increments = problem.increments(BATCH, rng)
        with torch.no_grad():
            paths = simulate(problem, policy, increments)
        martingale = (slope(times, paths.states[:-1]) * increments).sum(dim=(0, 2))
        loss = (value + martingale - paths.cost).square().mean()
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        cooling.step()
        losses.append(loss.item())
    return Controller(policy, value.item(), losses)


def constant(level: Tensor) -> Policy:
    """Ramp to one control and stay there."""
    return lambda _, __, control: level.expand_as(control)


def best_constant(problem: Problem, *, rng: np.random.Generator) -> Tensor:
    """The constant control of least cost on a training sample, by projected gradient descent."""
    increments = problem.increments(4 * BATCH, rng)
    level = ((problem.low + problem.high) / 2).requires_grad_()
    optimiser = torch.optim.Adam([level], lr=0.1)
    cooling = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, 60)
    for _ in range(60):
        optimiser.zero_grad()
        simulate(problem, constant(level), increments).cost.mean().backward()
        optimiser.step()
        cooling.step()
        level.data.clamp_(problem.low, problem.high)
    return level.detach()
