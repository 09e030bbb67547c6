"""The checks that stop a tracing, each with its cause and remedy."""

import numpy as np
from scipy import ndimage

from ..errors import InputError, Untraceable
from .classify import Classified
from .frame import Frame
from .locate import Scene
from .palette import one_strain
from .unwrap import Crossings

LASTING, LASTING_SHARE = 0.25, 0.4  # of the annulus; of all changes of strain
SAME_HUE = 0.99  # cosine; such colours are one strain's wrinkles or shading
SHARP_MISFIT = 0.5
NARROWEST = 3.0  # blurs, for the mean sector in the outer half
RAGGED = 0.1  # of the annulus
STABLE_SHARE = 0.5  # of the annulus must show the designed number of boundaries


def too_fine() -> Untraceable:
    """The abstention for sectors that the image does not resolve."""
    return Untraceable(
        "sectors_too_fine",
        "The sectors are too fine or too diffuse to trace. Photograph at a higher magnification, "
        "or start from fewer cells so that the sectors grow wider.",
    )


def check_geometry(scene: Scene, frame: Frame, annulus: np.ndarray | None) -> None:
    """Refuse a centre or an annulus, given by the user, that misses the colony."""
    outline, canvas = scene.rim.outline, scene.canvas
    x, y = canvas.to_image(outline.frame.center)
    radius = outline.radius * canvas.factor
    where = f"the colony is centred near {x:.0f},{y:.0f} and has radius {radius:.0f}"
    if np.linalg.norm(frame.center - outline.frame.center) > 0.6 * outline.radius:
        raise InputError(f"center: {where}; give X,Y in pixels from the top left, or leave it out")
    if annulus is not None and annulus[0] > 0.95 * outline.radius:
        raise InputError(f"annulus: {where}; give R0,R1 in pixels within it, or leave it out")


def check_annulus(inner: float, outer: float, blur: float) -> None:
    """Stop if there is no room between the inoculum and the rim."""
    if outer - inner < 8 * blur + 4:
        raise Untraceable(
            "annulus_too_short",
            "Too few pixels lie between the inoculum and the rim. Let the colony grow further, "
            "photograph it at a higher resolution, or widen --annulus.",
        )


def check_sectors(
    classified: Classified,
    frame: Frame,
    crossings: Crossings,
    tracks: list[np.ndarray],
    blur: float,
) -> None:
    """Stop unless most changes of strain belong to boundaries that run a long way outward."""
    span = len(crossings.radius)
    outer = crossings.room[crossings.ring > span / 2]
    if len(outer) and outer.mean() < NARROWEST * (blur + 0.5):
        raise too_fine()
    lasting = sum(len(track) for track in tracks if len(track) > LASTING * span)
    if lasting > max(LASTING_SHARE * len(crossings.ring), span / 2):
        return
    hues = np.median(classified.expected, axis=(2, 3))
    hues /= np.linalg.norm(hues, axis=1, keepdims=True) + 1e-9
    if not len(crossings.ring) or (hues @ hues.T).min() > SAME_HUE:
        raise one_strain()
    # Folded domains are as sharp as sectors; unresolved ones leave only a soft mottle.
    radius = crossings.radius[crossings.ring]
    reach = np.minimum(crossings.room / 2, 3 * blur) * [-1, 1] / radius[:, None]
    misfit = classified.misfit(*frame.to_xy(radius[:, None], crossings.angle[:, None] + reach))
    if np.median(np.nan_to_num(misfit, nan=1.0)) > SHARP_MISFIT:
        raise too_fine()
    raise Untraceable(
        "not_radial",
        "The domains are folded or patchy and do not run outward, so radius does not order their "
        "history. The method needs a colony that grows only at its front and leaves sectors.",
    )


def stable_annulus(crossings: Crossings, inner: float, designed: int) -> tuple[float, float]:
    """The paper's gate: the longest run of rings that each cross the designed boundaries."""
    used = crossings.radius >= inner
    radius, count = crossings.radius[used], np.bincount(crossings.ring, minlength=len(used))[used]
    # A ragged boundary crosses a few rings three times; that is no change of the design.
    count = ndimage.median_filter(count, int(RAGGED * len(count)) | 1, mode="nearest")
    starts, stops = np.flatnonzero(np.diff(np.r_[0, count == designed, 0])).reshape(-1, 2).T
    if not len(starts) or (stops - starts).max() < STABLE_SHARE * len(radius):
        raise Untraceable(
            "unstable_boundary_count",
            f"The rings cross {count.min()} to {count.max()} boundaries, and not steadily the "
            f"designed {designed}. Leave out --boundaries to follow sectors as they meet and die.",
        )
    best = (stops - starts).argmax()
    return float(radius[starts[best]]), float(radius[stops[best] - 1])
