"""Step 1 of the pipeline: find the strains, and label the canvas with them."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..settings import Settings
from .canvas import disc, smooth
from .frame import Frame
from .locate import Scene
from .palette import find_colors, match_colors, one_strain
from .picture import Picture
from .segment import expected_at, expected_colors, nearest, remove_blends
from .strains import Strain, marker_names, name_strains, parse_palette
from .survey import Survey

DARK = 0.35  # of a bright strain's colour length
SEPARATION_OVER_NOISE = 9.0  # noisier images are smoothed until they reach this


@dataclass(frozen=True)
class Classified:
    """The canvas by strain: 0 is none, and k is `strains[k − 1]`."""

    strains: tuple[Strain, ...]
    labels: np.ndarray
    expected: np.ndarray  # (strains, channels, tile rows, tile columns)
    planes: np.ndarray  # the colours that were classified
    has_dark: bool  # a strain is so like the ground that its rim cannot be seen
    named_by_file: bool  # by labels or channels, and not by colour

    def _pixel(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        height, width = self.labels.shape
        return np.clip(np.rint(y).astype(int), 0, height - 1), np.clip(
            np.rint(x).astype(int), 0, width - 1
        )

    def colors_at(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Shape (strains, channels, *x.shape): how each strain would look at positions."""
        return expected_at(self.expected, self.labels.shape, *self._pixel(x, y))

    def misfit(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Distance of the pixels at positions to their strain's colour, over that to the next."""
        rows, columns = self._pixel(x, y)
        away = self.colors_at(x, y) - self.planes[:, rows, columns]
        distance = np.sort(np.linalg.norm(away, axis=1), axis=0)
        return np.where(self.labels[rows, columns] > 0, distance[0] / (distance[1] + 1e-9), np.nan)


def classify(
    picture: Picture, scene: Scene, frame: Frame, survey: Survey, settings: Settings
) -> Classified:
    """Label every pixel of the colony, by the adaptive classifier or by the paper's fixed one."""
    ground = np.median(scene.support.ground, axis=(1, 2))
    origin, typical = ground * survey.glows, survey.typical_brightness
    given = picture.labels or parse_palette(settings.palette or ())
    named = bool(picture.labels)
    if picture.labels and len(given) < 2:
        raise one_strain()
    if given:
        seeds = np.array([picture.values_of(strain) for strain in given]) * scene.gain
        strains, colors = given, match_colors(survey, seeds - origin)
    else:
        colors = find_colors(survey, settings.strains)
        shown = [
            tuple(rgb) for rgb in picture.display((origin + colors * typical) / scene.gain).tolist()
        ]
        markers = marker_names(colors, picture.channel_names)
        named = markers is not None
        order, strains = zip(*name_strains(shown, markers), strict=True)
        colors = colors[list(order)]

    from_ground = np.linalg.norm(origin + colors * typical - ground, axis=1)
    has_dark = not picture.labels and bool(from_ground.min() < DARK * from_ground.max())
    inside = scene.inside(scene.rim.envelope if has_dark else scene.rim.visible)
    planes = scene.canvas.planes
    if picture.labels:  # 0 means no strain, but a thin line of it only marks a border
        inside &= cv2.morphologyEx(
            (planes.max(axis=0) > 0.2).view(np.uint8), cv2.MORPH_CLOSE, disc(2)
        )
    if settings.classifier == "fixed":
        fixed = seeds if given else origin + colors * typical
        expected = fixed[:, :, None, None].astype(np.float32)
        # The paper measures distance in the image's own colours, without our channel gains.
        weight = (1 / scene.gain)[:, None, None]
        labels = (nearest(planes * weight, expected * weight) + 1) * inside
        return Classified(strains, labels, expected, planes, has_dark, named)

    gaps = np.linalg.norm(colors[:, None] - colors, axis=2)[np.triu_indices(len(colors), 1)]
    excess = SEPARATION_OVER_NOISE * scene.noise / max(gaps.min() * survey.brightness.min(), 1e-3)
    sigma = float(np.clip(excess / (2 * np.pi**0.5), 0.6, 3.0)) if excess > 1 else 0.0
    planes = smooth(planes, sigma) if sigma else planes
    expected = expected_colors(scene, frame, survey, colors, inside)
    labels = (nearest(planes, expected) + 1) * inside
    remove_blends(labels, planes, expected, float(np.hypot(survey.blur, sigma)))
    return Classified(strains, labels, expected, planes, has_dark, named)
