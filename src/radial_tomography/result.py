"""The result of one image. Its fields are the keys of `result.json`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .files import plain
from .imaging.measures import label_image
from .imaging.picture import Picture
from .imaging.strains import Strain
from .imaging.trace import Tracing
from .inference.gaussian import Significance
from .inference.profile import Profile
from .inference.verdict import CycleTest, Inference, Reason, Verdict

FORMAT = 1


@dataclass(frozen=True)
class Flow:
    """Strain `i` gains on `j` at the rate `q` = dθ/d ln r, averaged over `boundaries` contacts."""

    i: str
    j: str
    q: float
    se: float
    boundaries: int


@dataclass(frozen=True)
class Chirality:
    """The counter-clockwise slope common to all boundaries."""

    q: float
    se: float


@dataclass(frozen=True)
class CycleEpisode:
    """Between radii `r0` and `r1`, each strain of `cycle` gains on the next."""

    r0: float
    r1: float
    cycle: tuple[str, ...]
    strength: float
    p_value: float


@dataclass(frozen=True)
class Wander:
    """Sideways s.d. is `amplitude` × Δr^`hurst` px; `diffusion` is D in px if it were Brownian."""

    amplitude: float
    hurst: float
    diffusion: float | None


@dataclass(frozen=True)
class Evidence:
    """What tables, pictures and studies need beyond the numbers of the result."""

    picture: Picture
    tracing: Tracing
    inference: Inference | None
    profile: Profile | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """What one image says. `docs/results.md` describes each field."""

    format: int = FORMAT
    verdict: Verdict
    reason: Reason | None
    center: tuple[float, float] | None
    annulus: tuple[float, float] | None
    strains: tuple[Strain, ...]
    flows: tuple[Flow, ...] = ()
    chirality: Chirality | None = None
    paper_test: Significance | None = None
    scalar_test: Significance | None = None
    episodes: tuple[CycleEpisode, ...] = ()
    cycle_test: CycleTest | None = None
    speed_test: Significance | None = None
    lack_of_fit: Significance | None = None
    error_df: float | None = None
    wandering: Wander | None = None
    inoculum_radius: float | None
    pixel_size: float | None
    warnings: tuple[Reason, ...]
    provenance: dict[str, Any]
    _evidence: Evidence = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return plain(self)

    def labels(self) -> np.ndarray:
        """The content of `labels.png`: 0 is none, and k is `strains[k − 1]`."""
        return label_image(self._evidence.tracing, self._evidence.picture.pixels.shape[:2])
