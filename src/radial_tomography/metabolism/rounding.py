"""An affine map that makes a polytope round: its largest inscribed ellipsoid becomes a ball."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..compute.parallel import progress
from .polytope import Polytope

ITERATIONS = 60
STEP = 0.7
FLOOR = 0.02  # on a face's weight, so that a face that was far can come back


def _largest_ellipsoid(matrix: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A centre c and a transform T such that y = c + T u is round in u.

    The polytope is {y : |start + matrix y| ≤ 1}, with y = 0 inside it. At the largest ellipsoid,
    c is the analytic centre under weights that equal the faces' leverages (John's conditions), and
    this iterates toward that fixed point. It need not get there: any T leaves the target uniform.
    """
    dimension = matrix.shape[1]
    center, transform = np.zeros(dimension), np.eye(dimension)
    sides = np.array([[-1.0], [1.0]])
    place, weights = start.copy(), np.ones((2, len(start)))
    for iteration in progress(range(ITERATIONS), "rounding", ITERATIONS):
        slack = 1 - sides * place
        curvature = (weights / slack**2).sum(axis=0)
        factor = np.linalg.qr(np.sqrt(curvature)[:, None] * matrix, mode="r")
        inverse = linalg.solve_triangular(factor, np.eye(dimension))
        # In the new coordinates the barrier's Hessian is the identity.
        matrix, transform = matrix @ inverse, transform @ inverse
        newton = -(sides * weights / slack).sum(axis=0) @ matrix
        move = matrix @ newton
        # Never more than half way to a face, nor a whole step, at which light faces oscillate.
        length = 0.5 / max((sides * move / slack).max(), 0.5 / STEP)
        center, place = center + length * transform @ newton, place + length * move
        if length >= 0.99 * STEP or iteration > ITERATIONS // 2:
            leverage = weights * (matrix**2).sum(axis=1) / slack**2
            weights = np.sqrt(weights * (leverage + FLOOR))
    return center, transform


@dataclass(frozen=True)
class Rounded:
    """The polytope {u : |start + faces u| ≤ 1}, whose pathway fluxes are z = center + basis u."""

    faces: np.ndarray
    start: np.ndarray
    center: np.ndarray
    basis: np.ndarray


def rounded(polytope: Polytope) -> Rounded:
    """Round a polytope, keeping only the bounds that it touches."""
    rows = polytope.bounding
    middle, half = (polytope.most + polytope.least) / 2, (polytope.most - polytope.least) / 2
    faces = (polytope.basis / half[:, None])[rows]
    start = ((polytope.center - middle) / half)[rows]
    shift, transform = _largest_ellipsoid(faces, start)
    return Rounded(
        faces @ transform,
        start + faces @ shift,
        polytope.center + polytope.basis @ shift,
        polytope.basis @ transform,
    )
