"""Polar coordinates about a colony, and robust fits of them to an outline."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import expm


@dataclass(frozen=True)
class Frame:
    """Angles run counter-clockwise as displayed. `shape` takes the round colony to its oval."""

    center: np.ndarray
    shape: np.ndarray = field(default_factory=lambda: np.eye(2))

    def to_xy(self, radius: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Positions of polar coordinates, which broadcast, in the precision of `radius`."""
        (a, b), (c, d) = self.shape
        cos, sin, kind = np.cos(angle), -np.sin(angle), np.result_type(radius, np.float32)
        x, y = radius * (a * cos + b * sin).astype(kind), radius * (c * cos + d * sin).astype(kind)
        return x + float(self.center[0]), y + float(self.center[1])

    def to_polar(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Radius and angle of positions."""
        (a, b), (c, d) = np.linalg.inv(self.shape)
        x, y = x - self.center[0], y - self.center[1]
        across, down = a * x + b * y, c * x + d * y
        return np.hypot(across, down), np.arctan2(-down, across)

    @property
    def stretch(self) -> float:
        """Long axis over short axis."""
        return float(np.linalg.cond(self.shape))


def angles(count: int) -> np.ndarray:
    """Even angles, which a quarter turn or a mirror maps to themselves if 4 divides `count`."""
    return (np.arange(count) + 0.5) * (2 * np.pi / count)


def robust_weights(residual: np.ndarray, floor: float) -> np.ndarray:
    """Tukey's biweights, with the scale taken from the median residual but at least `floor`."""
    scale = 4.685 * max(1.4826 * float(np.median(np.abs(residual))), floor)
    return np.clip(1 - (residual / scale) ** 2, 0, None) ** 2


@dataclass(frozen=True)
class Outline:
    """A circle or ellipse through points."""

    frame: Frame
    radius: float
    scatter: float  # robust s.d. of the points about it, px


def fit_outline(x: np.ndarray, y: np.ndarray, start: Frame, *, oval: bool = False) -> Outline:
    """Fit the centre, and with `oval` the shape too, ignoring stray points."""
    frame, weight = start, np.ones(len(x))
    for _ in range(12):
        radius, angle = frame.to_polar(x, y)
        waves = [f(k * angle) for k in (1, 2)[: 1 + oval] for f in (np.cos, np.sin)]
        design = np.column_stack([np.ones_like(angle), *waves])
        fitted = np.linalg.lstsq((design.T * weight) @ design, (design.T * weight) @ radius)[0]
        residual = radius - design @ fitted
        weight = robust_weights(residual, 0.05)
        frame = replace(frame, center=frame.center + frame.shape @ [fitted[1], -fitted[2]])
        if oval:
            even, odd = np.clip(fitted[3:] / abs(fitted[0]), -0.3, 0.3)
            shape = frame.shape @ expm(np.array([[even, -odd], [-odd, -even]]))
            left, values, _ = np.linalg.svd(shape)
            frame = replace(frame, shape=(left * values) @ left.T)
    return Outline(frame, float(fitted[0]), 1.4826 * float(np.median(np.abs(residual))))
