"""From what imaging found to the records of a result. Their readers know nothing of imaging."""

from dataclasses import dataclass

import numpy as np

from ..imaging.canvas import reduce, sample
from ..imaging.check.repaint import repaint
from ..imaging.dish.colonies import Dish
from ..imaging.dish.single import box_of
from ..imaging.locate.masks import hull_corners
from ..imaging.picture import Picture
from ..imaging.trace.geometry import angles
from ..imaging.trace.rings import label_image, measure_rings
from ..imaging.tracing import Tracing
from ..inference.profile import Profile
from ..inference.speeds import speeds_of
from ..inference.verdict import Inference
from ..result import Result
from .curves import Correlation, FlowsByRadius, Rim, Rings, Wall
from .pixels import Abundances, Pixels, View

DIFFERS, LEFT_OUT, NOT_TRACED = (179, 44, 0), (40, 130), 205


def walls_of(tracing: Tracing, profile: Profile) -> tuple[Wall, ...]:
    """The traced boundaries, numbered from 1."""
    frame, mixture, walls = tracing.frame, tracing.mixture, []
    assert frame and mixture
    for k, boundary in enumerate(tracing.boundaries):
        radius, known = boundary.radius, np.isfinite(profile.slope[:, k])
        slope = np.full(len(radius), np.nan)
        if known.any():
            slope = np.interp(radius, profile.radius[known], profile.slope[known, k])
        i, j = (mixture.strains[side].name for side in (boundary.before, boundary.after))
        points = np.column_stack(frame.to_xy(radius, boundary.angle))
        walls.append(Wall(k + 1, i, j, radius, frame.position(boundary.angle), points, slope))
    return tuple(walls)


def flows_by_radius(profile: Profile) -> FlowsByRadius:
    """The part of a profile that `flows.csv` holds."""
    return FlowsByRadius(
        profile.radius, profile.flow, profile.se, profile.potential, profile.cyclic_residual
    )


def rings_of(tracing: Tracing) -> Rings | None:
    """The population by radius."""
    rings = measure_rings(tracing)
    if rings is None:
        return None
    return Rings(
        radius=rings.radius,
        fraction=rings.fraction,
        sectors=rings.sectors,
        width=rings.width,
        heterozygosity=rings.heterozygosity,
        intermixing=np.full(len(rings.radius), np.nan),
        correlation=Correlation(rings.separation, rings.difference),
    )


def rim_of(tracing: Tracing, inference: Inference) -> Rim | None:
    """The rim, beside the curves that speeds would give it."""
    fit, frame = tracing.rim, tracing.frame
    if not (fit and frame):
        return None
    own = fit.territory

    def levelled(height: np.ndarray) -> np.ndarray:
        return np.where(own.seen, height - height[own.seen].mean(), np.nan)

    return Rim(
        frame.position(own.angle),
        own.holder.argmax(axis=0),
        levelled(own.reach - fit.shape - fit.edge),
        levelled(fit.bulges),
        levelled(fit.under(speeds_of(inference.flows))) if inference.model.chirality() else None,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Traced(Pixels):
    """The image, with all that was found in it."""

    picture: Picture
    tracing: Tracing
    inference: Inference | None = None
    profile: Profile | None = None
    dish: Dish | None = None
    box: tuple[int, int, int, int] | None = None  # the colony's, if it is one of several

    @property
    def _whole(self) -> tuple[int, int, int, int]:
        return 0, 0, self.picture.pixels.shape[1], self.picture.pixels.shape[0]

    def photograph(self, *, size: int = 1400) -> View:
        scene = self.tracing.scene
        box = scene.canvas.box if scene and self.tracing.boundaries else self.box or self._whole
        sides = box[2] - box[0], box[3] - box[1]
        small = reduce(self.picture.original, box, min(-(-max(sides) // size), min(sides)))
        height, width = np.array(small.planes.shape[1:]) * small.factor
        left, top = small.corner
        rgb = self.picture.display(small.planes.transpose(1, 2, 0))
        return View(rgb, (left - 0.5, top - 0.5, float(width), float(height)))

    def colony_photograph(self, number: int, *, size: int) -> np.ndarray:
        assert self.dish
        disc = self.dish.members[number - 1].disc
        box = box_of(disc, self._whole, 1.2)
        tile = reduce(self.picture.original, box, 1 + int(disc.radius / size))
        return self.picture.display(tile.planes.transpose(1, 2, 0))

    def repainted(self, *, size: int = 300) -> list[np.ndarray]:
        tracing = self.tracing
        if not (tracing.scene and tracing.mixture and tracing.sectors):
            return []
        painting = repaint(tracing.scene, tracing.mixture.model, tracing.sectors, size)
        seen, painted = (
            self.picture.display(planes.transpose(1, 2, 0) / tracing.scene.gain)
            for planes in (painting.seen, painting.painted)
        )
        rows, columns = np.ogrid[: len(seen), : seen.shape[1]]
        stripe = ((rows + columns) // max(1, len(rows) // 150)) % 2 == 0
        # On a scale where 1 is a pixel of the wrong strain.
        wrong = (painting.difference / painting.apart).clip(0, 1)[:, :, None]
        difference = np.rint(255 + wrong * np.subtract(DIFFERS, 255)).astype(np.uint8)
        for view in (painted, difference):
            view[~painting.covered] = np.where(stripe, *LEFT_OUT)[~painting.covered, None]
            view[~painting.within] = NOT_TRACED
        seen[tracing.scene.is_hidden(painting.x, painting.y)] = NOT_TRACED
        return [seen, painted, difference]

    def unwrapped(self) -> np.ndarray:
        scene, frame, annulus = self.tracing.scene, self.tracing.frame, self.tracing.annulus
        assert scene and frame and annulus
        low, high = map(frame.metric.depth, annulus)
        depth = np.linspace(high, low, 360)
        radius = frame.metric.radius_at(depth)[:, None] / scene.canvas.factor
        x, y = scene.canvas.frame_from_image(frame).to_xy(radius, angles(1440))
        rgb = self.picture.display(
            sample(scene.canvas.planes, x, y).transpose(1, 2, 0) / scene.gain
        )
        rgb[~scene.in_view(x, y)] = NOT_TRACED
        return rgb

    def abundances(self) -> Abundances | None:
        scene, mixture = self.tracing.scene, self.tracing.mixture
        if not (scene and mixture):
            return None
        seen = (mixture.labels > 0) * np.float32(255)
        planes = (mixture.abundance.clip(0, 1) * seen).astype(np.uint8)
        return Abundances(planes, scene.canvas.factor, scene.canvas.corner)

    def labels(self) -> np.ndarray:
        shape = self.picture.pixels.shape[:2]
        return self.dish.labels(shape) if self.dish else label_image(self.tracing, shape)


def pixels_of(picture: Picture, tracing: Tracing, dish: Dish | None = None) -> Traced:
    """Of one colony or front; or of a `dish`, whose tracing is empty."""
    scene, agar = tracing.scene, None
    if dish and not dish.layout.agar.dish.all():
        agar = dish.layout.agar.overview.to_image(hull_corners(dish.layout.agar.dish))
    return Traced(
        frame=tracing.frame,
        radius=scene.radius * scene.canvas.factor if scene else None,
        gamma=tracing.mixture.model.response.gamma if tracing.mixture else None,
        to_file=picture.to_file,
        excluded=picture.excluded,
        agar=agar,
        patches=tuple(dish.layout.patches) if dish else (),
        picture=picture,
        tracing=tracing,
        dish=dish,
    )


def internals(result: Result) -> Traced:
    """What lies behind a fresh result, for studies of the method itself."""
    assert isinstance(result.pixels, Traced)
    return result.pixels
