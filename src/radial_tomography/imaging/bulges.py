"""Read the rim of a traced colony, and stop taking its bulges for an oval or for lobes."""

from dataclasses import replace

import numpy as np
from scipy.linalg import expm

from ..inference.rim import RimFit, fit_rim
from ..settings import Settings
from .locate.center import Estimate
from .locate.outline import lobe_tilts, reshaped
from .picture import Picture
from .trace.geometry import Frame, Outline
from .trace.territory import measure_territory
from .tracing import Tracing, read_scene

MISSHAPEN = 0.003  # of the radius: an oval or a doubt of the centre worth tracing again for


def _fit(tracing: Tracing) -> RimFit | None:
    assert tracing.scene and tracing.mixture and tracing.frame and tracing.annulus
    inner, outer = tracing.annulus
    start, error = (
        (tracing.inoculum, 0.02 * outer) if tracing.inoculum else (0.6 * inner, 0.4 * inner)
    )
    territory = measure_territory(tracing.scene, tracing.mixture, tracing.frame, start, error)
    return fit_rim(territory) if territory else None


def _true_shape(shape: np.ndarray, oval: np.ndarray) -> np.ndarray:
    """The oval that was undone, corrected by the one that the rim shows without its bulges."""
    even, odd = oval
    left, values, _ = np.linalg.svd(shape @ expm(np.array([[even, -odd], [-odd, -even]])))
    return (left * values) @ left.T


def _retraced(picture: Picture, tracing: Tracing, settings: Settings) -> Tracing | None:
    """About the centre and with the oval that the rim has without its bulges, if those differ."""
    fit, frame, scene, choice = tracing.rim, tracing.frame, tracing.scene, tracing.choice
    assert fit and scene and isinstance(frame, Frame)
    oval = frame.stretch > 1 and np.hypot(*fit.oval) > MISSHAPEN
    # One bulge moves the centre of the outline as two stretch it.
    error = max(fit.roughness, float(np.hypot(*fit.shift)) / 4)
    shifted = tracing.uncertainty.center > max(
        1.2 * error, 2 * fit.roughness, MISSHAPEN * fit.territory.size
    )
    if shifted and not scene.partial and settings.center is None:
        center = scene.canvas.from_image(frame.center + frame.shape @ (fit.shift * [1, -1]))
        choice = replace(choice, center=Estimate(center, error / scene.canvas.factor))
    elif not oval:
        return None
    rim = reshaped(scene.rim, _true_shape(frame.shape, fit.oval)) if oval else scene.rim
    again = read_scene(picture, replace(scene, rim=rim), settings, choice)
    again.rim = _fit(again) if again.boundaries else None
    return again if again.rim else None


def with_rim(picture: Picture, tracing: Tracing, settings: Settings) -> Tracing:
    """The tracing with its strains' speeds. A shape that follows the sectors is no error."""
    tracing = replace(tracing, rim=_fit(tracing))
    if not (tracing.rim and tracing.rim.follows_sectors and isinstance(tracing.frame, Frame)):
        return tracing
    for _ in range(2):
        tracing = _retraced(picture, tracing, settings) or tracing
    fit = tracing.rim
    assert fit
    own, plain, doubts = fit.territory, Frame(np.zeros(2)), tracing.uncertainty
    if doubts.lobes:
        rest = own.reach - fit.bulges - fit.edge - fit.shape + own.size
        x, y = plain.to_xy(rest[own.seen], own.angle[own.seen])
        doubts = replace(doubts, lobes=lobe_tilts(Outline(plain, own.size, 0.0), x, y))
    if doubts.shape:
        doubts = replace(doubts, shape=float(2**0.5 * np.hypot(*fit.oval)))
    return replace(tracing, uncertainty=doubts)
