"""The result of one image. Its fields are the keys of `result.json`."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from .imaging.dish.colonies import Dish
from .imaging.picture import Picture
from .imaging.strains.names import Strain
from .imaging.trace.rings import label_image
from .imaging.tracing import Tracing
from .inference.causes import Front
from .inference.gaussian import Significance
from .inference.profile import Profile
from .inference.ranking import Rank
from .inference.verdict import CycleTest, Inference, Reason, Verdict
from .io.files import plain

FORMAT = 1


@dataclass(frozen=True)
class Flow:
    """Strain `i` gains on `j` at the rate `q` = dθ/d ln r, averaged over `boundaries` contacts."""

    i: str
    j: str
    q: float
    se: float
    boundaries: int
    systematic: float = 0.0  # bound on the error that replicates would share; `se` includes it
    exposure: float | None = None  # the summed length of its boundaries in ln r
    from_shares: float | None = None  # q as the change in shares gives it
    from_shares_se: float | None = None
    relative_speed: float | None = None  # v_i / v_j, if the front is smooth and only speeds differ


@dataclass(frozen=True)
class Share:
    """A strain's share of the ring at the inner and at the outer edge of the annulus."""

    strain: str
    start: float
    end: float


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
class Repaint:
    """The share of the pattern that the boundaries explain, and of the annulus left out."""

    match: float
    left_out: float


@dataclass(frozen=True)
class Line:
    """Where a straight front started. It grew toward `heading`, and with two `sides` against it."""

    ends: tuple[float, ...]  # x0, y0, x1, y1
    heading: float  # degrees counter-clockwise from the right
    sides: int
    traced: tuple[float, float] | None  # the distances from it between which walls were traced


@dataclass(frozen=True)
class Evidence:
    """What tables, pictures and studies need beyond the numbers of the result."""

    picture: Picture
    tracing: Tracing
    inference: Inference | None
    profile: Profile | None
    dish: Dish | None = None
    box: tuple[int, int, int, int] | None = None  # the colony's, if it is one of several


@dataclass(frozen=True)
class Colony:
    """One of several in a picture. `fraction` and `sectors` are in the order of the strains."""

    number: int
    x: float
    y: float
    radius: float
    fraction: tuple[float, ...]
    sectors: tuple[int, ...]
    folder: str | None  # of its own result, within the picture's; None if it is too small for one
    _result: "Result | None" = field(default=None, repr=False, compare=False)

    @property
    def result(self) -> "Result | None":
        """Its own result, if it is large enough for one."""
        return self._result


@dataclass(frozen=True, kw_only=True)
class Result:
    """What one image says. `docs/results.md` describes each field."""

    format: int = FORMAT
    verdict: Verdict
    reason: Reason | None
    geometry: Literal["radial", "linear"] = "radial"
    center: tuple[float, float] | None
    annulus: tuple[float, float] | None
    line: Line | None = None
    strains: tuple[Strain, ...]
    flows: tuple[Flow, ...] = ()
    ranking: tuple[Rank, ...] | None = None
    fronts: tuple[Front, ...] = ()
    shares: tuple[Share, ...] = ()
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
    repaint: Repaint | None = None
    colonies: tuple[Colony, ...] = ()
    warnings: tuple[Reason, ...]
    provenance: dict[str, Any]
    _evidence: Evidence = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return plain(self)

    def labels(self) -> np.ndarray:
        """The content of `labels.png`: 0 is none, and k is `strains[k − 1]`."""
        dish, shape = self._evidence.dish, self._evidence.picture.pixels.shape[:2]
        return dish.labels(shape) if dish else label_image(self._evidence.tracing, shape)
