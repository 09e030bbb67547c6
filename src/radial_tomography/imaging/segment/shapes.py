"""Whether a field holds a straight front or part of a round colony, from its walls and its rim."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy import ndimage

from ..canvas import sample, smooth
from ..frames import Frame, Outline, fit_outline, robust_weights
from ..picture import Picture
from .field import Field
from .masks import depth_in, hull_corners, hull_mask

WALL_SIZE, MOST_SAMPLES = 600, 2500
# Agreements of the walls with a pattern: 1 if they all follow it, and 0 if they run anyhow.
PARALLEL, CONVERGING = 0.35, 0.6
NEARER = 0.025  # the lead of walls that meet over parallel ones, where no rim tells them apart
INSIDE = 0.15  # the same, where the rim is straight and they would meet within the picture
LOBE = 0.35  # the lead of their own point over an arc's centre, which shows that arc to be a lobe
BEYOND = 0.65  # of the picture's longer side: how far from its middle walls may meet
BY_WALLS = 0.1  # of the radius in view: the error of that point
FRONT = 0.35  # of the colony's width: the least that a straight front must show
LEAST_ARC, CLEAR_ARC = np.radians([15, 50])  # a rim that turns less needs walls that meet


@dataclass(frozen=True)
class Walls:
    """Points on edges within the colony, on the overview, as complex numbers x − iy."""

    place: np.ndarray
    turn: np.ndarray  # exp(2i × direction) times a weight; the weights sum to 1

    @property
    def parallel(self) -> float:
        """Their agreement with one direction."""
        return float(abs(self.turn.sum()))

    @property
    def heading(self) -> float:
        """That direction, or its opposite."""
        return float(np.angle(self.turn.sum()) / 2)

    def aimed(self, centers: np.ndarray) -> np.ndarray:
        """Their agreement with rays from each of `centers`, under a twist of up to 20°."""
        ray = self.place - centers[:, None] + 1e-6
        mean = (ray.conj() / ray) @ self.turn
        return np.abs(mean) * np.cos((np.abs(np.angle(mean)) - 0.7).clip(0))

    def meeting(self, middle: complex, reach: float) -> tuple[complex, float]:
        """The point near `middle` at which they aim best, and their agreement with it."""
        grid = np.linspace(-1, 1, 11)
        for step in reach / 3.5 ** np.arange(4):
            centers = middle + step * (grid + 1j * grid[:, None]).ravel()
            aimed = self.aimed(centers)
            middle = centers[aimed.argmax()]
        return middle, float(aimed.max())

    def fan_out(self, center: complex) -> bool:
        """Any two or three walls meet; those of a colony leave its centre in many directions."""
        sides = np.bincount((np.angle(self.place - center) // (np.pi / 12)).astype(int) % 24)
        return bool(sides.sum() ** 2 > 4.5 * (sides**2).sum())


@dataclass(frozen=True)
class Straight:
    """A straight front that grows along `heading` or against it."""

    heading: float
    contested: bool = False  # the walls might as well meet, and only the front says otherwise
    by_rim: bool = False  # only its rim shows it to be one


@dataclass(frozen=True)
class Part:
    """Part of a round colony, on the overview. If only walls give its centre, its radius is 0."""

    circle: Outline[Frame]


def _walls(picture: Picture, field: Field) -> Walls | None:
    factor = max(1, round(max(field.support.mask.shape) * field.overview.factor / WALL_SIZE))
    canvas = picture.canvas(field.box, factor)
    planes = smooth(canvas.planes * field.gain, 1.2)
    dx, dy = (np.stack([cv2.Scharr(p, -1, *order) for p in planes]) for order in ((1, 0), (0, 1)))
    tensor = np.stack(
        [(dy * dy - dx * dx).sum(0), 2 * (dx * dy).sum(0), (dx * dx + dy * dy).sum(0)]
    )
    # Over this length a rough wall has a direction.
    even, odd, energy = smooth(tensor, 0.006 * max(planes.shape[1:]))
    points = canvas.to_image(np.indices(energy.shape)[::-1].transpose(1, 2, 0)[::2, ::2])
    x, y = field.overview.from_image(points).transpose(2, 0, 1)
    depth = depth_in(hull_mask(field.support.mask) & field.support.valid)
    even, odd, energy = (plane[::2, ::2] for plane in (even, odd, energy))
    inside = sample(depth[None], x, y)[0] > max(5, 0.08 * depth.max())
    if inside.sum() < 50 or not energy[inside].max() > 0:
        return None
    strong = np.quantile(energy[inside], 0.995)
    on_edge = np.flatnonzero(inside & (energy > 0.12 * strong) & (energy > 0))
    on_edge = on_edge[np.linspace(0, len(on_edge) - 1, min(len(on_edge), MOST_SAMPLES)).astype(int)]
    turn = (even + 1j * odd).ravel()[on_edge] / energy.ravel()[on_edge]
    # A speckle has edges too, but they keep no direction.
    turn *= np.abs(turn) ** 3
    return Walls((x - 1j * y).ravel()[on_edge], turn / max(np.abs(turn).sum(), 1e-9))


def rim_points(field: Field) -> tuple[np.ndarray, np.ndarray]:
    """The colony's edge where it meets ground, and the outward normals, as x − iy."""
    mask, valid = ndimage.binary_fill_holes(field.support.mask), field.support.seen
    hull = hull_mask(mask)
    depth = ndimage.distance_transform_edt(hull | (depth_in(valid) < 3))
    edge = mask & ~ndimage.binary_erosion(mask) & (depth < 3 + 0.15 * depth_in(hull).max())
    rows, columns = np.nonzero(edge & (depth_in(valid) > 3))

    def normals(plane: np.ndarray) -> np.ndarray:
        slopes = np.gradient(cv2.GaussianBlur(plane.astype(np.float32), (0, 0), 3))
        normal = (1j * slopes[0] - slopes[1])[rows, columns]
        return normal / np.abs(normal).clip(1e-9)

    # The sides of a dark sector are edges too, but they do not face as the hull does.
    normal = normals(mask)
    facing = (normal * normals(depth).conj()).real > 0.75
    return (columns - 1j * rows)[facing], normal[facing]


def _arc(place: np.ndarray, normal: np.ndarray) -> tuple[Outline[Frame], float] | None:
    """The circle through the rim and the angle in view, if it bulges clearly and smoothly."""
    x, y, weight = place.real, -place.imag, np.ones(len(place))
    design = np.column_stack([2 * x, 2 * y, np.ones(len(x))])
    for _ in range(5):
        center = np.linalg.lstsq(design * weight[:, None], (x**2 + y**2) * weight)[0][:2]
        radius = np.hypot(x - center[0], y - center[1])
        weight = robust_weights(radius - np.median(radius), 0.5)
    circle = fit_outline(x, y, Frame(center))
    ray = place - complex(circle.frame.center[0], -circle.frame.center[1])
    on = np.abs(np.abs(ray) - circle.radius) < 3 * circle.scatter + 1
    if not np.isfinite(circle.radius) or on.mean() < 0.6:
        return None
    toward = ray[on] / np.abs(ray[on])
    spread = np.sqrt(12) * np.angle(toward / (toward.mean() + 1e-9)).std()
    bulge = circle.radius * (1 - np.cos(min(spread / 2, np.pi)))
    convex = np.mean((normal[on] / toward).real) > 0.7
    smooth_rim = circle.scatter < min(bulge / 6, 0.06 * circle.radius)
    return (circle, spread) if convex and spread > LEAST_ARC and smooth_rim else None


def front_heading(field: Field, heading: float) -> tuple[float, bool]:
    """The normal of the straight edges that lie across `heading`, and whether one is long."""
    place, normal = rim_points(field)
    facing = (normal * np.exp(-1j * heading)).real
    edges = [place[side] for side in (facing > 0.8, facing < -0.8) if side.sum() > 15]
    for _ in range(4 * bool(edges)):
        turned = [(edge - edge.mean()) * np.exp(-1j * heading) for edge in edges]
        ahead = np.concatenate([own.real - np.median(own.real) for own in turned])
        aside, weight = np.concatenate([own.imag for own in turned]), robust_weights(ahead, 1.0)
        heading -= np.arctan(weight @ (ahead * aside) / (weight @ aside**2 + 1e-9))
    corners = hull_corners(field.support.mask) @ [1, -1j]
    width = np.ptp((corners * np.exp(-1j * heading)).imag)
    return heading, max(map(len, edges), default=0) > FRONT * width


def _across_rim(field: Field) -> float | None:
    """The heading of a front whose rim crosses the whole picture, and nowhere bulges as an arc."""
    place, normal = rim_points(field)
    if len(place) < 20 or abs(np.mean(normal**2)) < CONVERGING or _arc(place, normal):
        return None
    heading = front_heading(field, float(np.angle(np.mean(normal**2))) / 2)[0]
    rim, frame = (
        np.ptp((own * np.exp(-1j * heading)).imag)
        for own in (place, hull_corners(field.support.valid) @ [1, -1j])
    )
    return heading if rim > 2 * FRONT * frame else None


def find_shape(picture: Picture, field: Field, geometry: str | None) -> Straight | Part | None:
    """None where neither fits. `geometry` is the user's word, if there is one."""
    walls, by_rim = _walls(picture, field), None if geometry == "radial" else _across_rim(field)
    # A strong winner's walls lie along the front. Among colours, a straight edge may be a sector's.
    if by_rim is not None and (picture.has_channels or walls is None):
        return Straight(by_rim, by_rim=True)
    if walls is None:
        return None
    heading, has_front = front_heading(field, walls.heading)
    if geometry == "linear":
        return Straight(heading)
    place, normal = rim_points(field)
    rows, columns = field.support.mask.shape
    middle, size, has_rim = complex(columns / 2, -rows / 2), max(rows, columns), len(place) > 20
    center, near = walls.meeting(middle, size / 2)
    off = np.abs([(center - middle).real, (center - middle).imag])
    # With no rim, nothing but a centre in view shows that the picture is of a colony at all.
    placed = (off < (BEYOND * size if has_rim else [columns / 2, rows / 2])).all()
    meet = placed and near > max(CONVERGING, walls.parallel + INSIDE) and walls.fan_out(center)
    error = BY_WALLS * (float(np.median(np.abs(place - center))) if has_rim else size / 2)
    by_walls = Part(Outline(Frame(np.array([center.real, -center.imag])), 0.0, error))
    if has_rim and (arc := _arc(place, normal)):
        circle, spread = arc
        (aimed,) = walls.aimed(np.array([complex(circle.frame.center[0], -circle.frame.center[1])]))
        if meet and near > aimed + LOBE:
            return by_walls
        if geometry or spread > CLEAR_ARC or aimed > max(walls.parallel - NEARER, PARALLEL):
            return Part(circle)
    rival = near - INSIDE if has_front else max(near, walls.meeting(middle, 3 * size)[1]) - NEARER
    if geometry is None and walls.parallel > max(rival, PARALLEL):
        return Straight(heading, near > walls.parallel + NEARER)
    return by_walls if meet else None if by_rim is None else Straight(by_rim, by_rim=True)
