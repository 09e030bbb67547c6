"""Contours of equal distance grown, which follow a lobed or dented front.

All of the rim is of one age, wherever it lies. So each ray is divided evenly between the
inoculum's edge and the rim, and a contour joins the points that are the same share of the way.
"""

import numpy as np
from scipy import ndimage

from ..frames import Geometry, angles
from ..segment.outline import RAYS
from ..segment.scene import Scene


def rim_radius(scene: Scene, frame: Geometry, spokes: int, *, bridged: bool) -> np.ndarray:
    """How far the colony has grown at `angles(spokes)` of a frame on the canvas.

    Where the rim is out of view it is interpolated; if `bridged`, across every notch too.
    """
    rim, ray = scene.rim, angles(RAYS)
    reach = rim.envelope if bridged else rim.visible
    known = rim.free & (reach > 0)
    if known.any():
        reach = np.maximum(np.interp(ray, ray[known], reach[known], period=2 * np.pi), reach)
    else:
        reach = np.full(RAYS, scene.radius)
    reach = ndimage.uniform_filter1d(
        ndimage.minimum_filter1d(reach, 5, mode="wrap"), 5, mode="wrap"
    )
    radius = np.full(spokes, scene.radius)
    for _ in range(3):  # the outline may have another centre
        own, angle = rim.outline.frame.to_polar(*frame.to_xy(radius, angles(spokes)))
        radius += np.interp(angle, ray, reach, period=2 * np.pi) - own
    return radius


def contours(inoculum: float, rim: np.ndarray, count: int) -> np.ndarray:
    """The radii (count, spokes) of even contours from the inoculum's edge to the rim."""
    return np.linspace(inoculum, np.maximum(rim, inoculum), count, dtype=np.float32)
