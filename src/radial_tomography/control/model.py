"""The reaction-diffusion model, stated once for every solver. All quantities are dimensionless.

u is the undesired population, b the beneficial one, and e the effector that b makes.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError

DURATION, SIDE = 20.0, 12.0  # of the run, and of the box
MOTILITY, EFFECTOR_DIFFUSION = 0.3, 0.3  # the second is multiplied by the permeability
GROWTH, COMPETITION = 1.0, 0.8
LETHALITY = 1.5  # the death rate that a saturating dose causes
PRODUCTION_COST, PROTECTION_COST = 0.08, 0.3
TINY = 1e-12  # a floor that keeps float32 clear of its slow subnormal numbers

PARAMETERS = ("production", "degradation", "permeability", "protection")
LOW, HIGH = np.array([0.05, 0.05, 0.2, 0.0]), np.array([3.0, 1.5, 2.5, 1.0])
MAX_PAYOFF = 1.0

# The goal: remove u, keep b at this density, and spend little effector.
TARGET_DENSITY, SHORTFALL_WEIGHT, EXPOSURE_WEIGHT = 0.7, 4.0, 0.05


def reaction(
    u: Any, b: Any, e: Any, induction: Any, design: Any, payoff: Any
) -> tuple[Any, Any, Any]:
    """The local rates of u, b and e. Plain arithmetic, so it runs on arrays, tensors and lanes."""
    production, degradation, permeability, protection = design
    dose, effort = permeability * e, production * induction
    death = LETHALITY * dose / (1.0 + dose)
    burden = PRODUCTION_COST * effort + PROTECTION_COST * protection * protection
    return (
        u * (GROWTH - GROWTH * u + (payoff - GROWTH * COMPETITION) * b - death),
        b
        * (
            GROWTH
            - burden
            - GROWTH * b
            - (payoff + GROWTH * COMPETITION) * u
            - (1.0 - protection) * death
        ),
        effort * b - degradation * e,
    )


def diffusivities(design: Any) -> tuple[Any, Any, Any]:
    """Of u, b and e. No flux crosses the edge of the domain."""
    return MOTILITY, MOTILITY, EFFECTOR_DIFFUSION * design[2]


def initial_state(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    """Shape (3, ...): a patch of each population on a low floor, either side of the origin."""

    def patch(x0: float, y0: float, z0: float) -> np.ndarray:
        return 0.15 + 0.6 * np.exp(-((x - x0) ** 2 + (y - y0) ** 2 + (z - z0) ** 2) / 18)

    return np.stack([patch(3, 1, 0), patch(-3, 0, -1), 0 * patch(0, 0, 0)])


def box_state(cells: int) -> np.ndarray:
    """The initial state at the centres of cells³ cubes, indexed (field, z, y, x)."""
    axis = (np.arange(cells) + 0.5) * SIDE / cells - SIDE / 2
    return initial_state(axis, axis[:, None], axis[:, None, None])


FAMILIES = ("constant", "early pulse", "late pulse", "rising ramp", "falling ramp", "periodic")


def midpoints(steps: int) -> np.ndarray:
    """The middle of each step, as a share of the run."""
    return (np.arange(steps) + 0.5) / steps


def induction_table(steps: int) -> np.ndarray:
    """Shape (families, steps): each control family, from 0 to 1, at the middle of each step."""
    t = midpoints(steps)
    pulses = 1 / (1 + np.exp(30 * (t - 0.35))), 1 / (1 + np.exp(30 * (0.65 - t)))
    return np.stack([np.ones(steps), *pulses, t, 1 - t, np.cos(3 * np.pi * t) ** 2])


@dataclass(frozen=True)
class Outcome:
    """Spatial means: of u and b at the end, and of e over the whole run."""

    undesired: Any
    beneficial: Any
    exposure: Any

    def reduction(self, baseline: Any) -> Any:
        """The share of u removed, where `baseline` is u without production."""
        return 1 - self.undesired / baseline

    @property
    def retention(self) -> Any:
        """b over its target."""
        return self.beneficial / TARGET_DENSITY

    def objective(self, baseline: Any) -> Any:
        """What the optimisers minimise."""
        shortfall = (1 - self.retention).clip(0, None)
        return (
            self.undesired / baseline
            + SHORTFALL_WEIGHT * shortfall**2
            + EXPOSURE_WEIGHT * self.exposure
        )


# No production, and no protection to pay for.
BASELINE = np.array([0.0, LOW[1], LOW[2], 0.0])


def check_designs(designs: np.ndarray, payoff: float) -> None:
    """Refuse parameters, shape (4, n), that the model cannot have."""
    for name, values in zip(PARAMETERS, designs, strict=True):
        top = 1.0 if name == "protection" else np.inf
        if not (np.isfinite(values) & (values >= 0) & (values <= top)).all():
            raise InputError(
                f"{name}: must be {'from 0 to 1' if top == 1 else 'finite and not negative'}"
            )
    if not abs(payoff) <= MAX_PAYOFF:
        raise InputError(
            f"the forcing is {payoff:g}, but must be at most {MAX_PAYOFF}; lower forcing.gain"
        )


def check_config(config: dict[str, Any]) -> None:
    """Refuse unstable steps in a workflow's configuration, before anything runs."""
    for study in ("sweep", "adjoint", "identifiability", "diagnostic"):
        check_steps(f"config {study}.steps", config[study]["steps"], config["sweep"]["cells"])
    check_steps("config spherical.steps", config["spherical"]["steps"], None)
    # The widest perturbation of the failure curve multiplies a rate by up to e^1.8.
    widest = np.exp(3 * max(0.6, config["montecarlo"]["spread"])) * HIGH[:, None]
    check_steps("config montecarlo.steps", config["montecarlo"]["steps"], None, widest)


def check_steps(
    name: str, steps: int, cells: int | None, designs: np.ndarray = HIGH[:, None]
) -> None:
    """Refuse a step at which explicit Euler could turn a density negative.

    `cells` is the box's width, or None for a solver whose diffusion needs no small step.
    """
    production, degradation, permeability, _ = designs.max(axis=1)
    spread = 0.0 if cells is None else 6 * (cells / SIDE) ** 2
    # Densities stay under about 1.2, and crowding, payoff and death then add to this.
    loss = (
        1.2 * (GROWTH * COMPETITION + MAX_PAYOFF)
        + LETHALITY
        + PRODUCTION_COST * production
        + PROTECTION_COST
    )
    fastest = max(
        loss + spread * MOTILITY, degradation + spread * EFFECTOR_DIFFUSION * permeability
    )
    if steps < DURATION * fastest:
        raise InputError(
            f"{name}: {steps} steps are unstable here; use at least "
            f"{int(np.ceil(DURATION * fastest))}"
        )
