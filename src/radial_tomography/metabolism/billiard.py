"""The billiard walk of Gryazina and Polyak (2014), in the rounded polytope.

A move travels a random length in a uniformly random direction, and is mirrored at each face. The
motion is reversible and keeps volume, so the walk keeps the uniform distribution; the rounding is
affine and fixed beforehand, so it keeps it too. Hit-and-run diffuses, and needs some d² steps to
cross d dimensions; a billiard crosses them in some d reflections, each as cheap as such a step.
"""

from functools import partial
from typing import Any

import numpy as np
from numba import njit

from ..compute.parallel import in_threads, progress
from ..compute.seeds import stream
from .polytope import Polytope
from .rounding import rounded

REACH = 4.0  # the longest path over √d, which is about the distance between two random points
PATIENCE = 200  # reflections for each face; a path that needs more is refused, and the chain stays
BLOCK = 10  # draws between two reports of progress


@njit(nogil=True, fastmath={"contract"}, error_model="numpy")
def _travel(gram: Any, place: Any, rate: Any, length: float, pushes: Any) -> bool:
    """Follow one path among the faces |place| = 1, and say if it reached its end.

    `rate` is d place / d length. `pushes` receives how far each face's reflections have moved the
    end along its normal.
    """
    count = len(place)
    mask = (1 << int(np.ceil(np.log2(count + 1)))) - 1
    time, kick, face = 0.0, 0.0, 0
    for _ in range(PATIENCE * count):
        # Positive floats sort as their bits do, and the last bits carry the face's number: the
        # search for the next face is then an integer minimum, which LLVM vectorises.
        first: Any = np.iinfo(np.int64).max
        for k in range(count):
            place[k] += time * rate[k]
            rate[k] -= kick * gram[face, k]
            wait = np.float64((np.copysign(1.0, rate[k]) - place[k]) / rate[k])
            first = min(first, (wait.view(np.int64) & ~mask) | k)
        face = first & mask
        time = max((np.copysign(1.0, rate[face]) - place[face]) / rate[face], 0.0)
        if time >= length:
            return True
        length -= time
        kick = 2 * rate[face] / gram[face, face]
        pushes[face] -= kick * length
    return False


def sample_uniform(
    polytope: Polytope, *, chains: int, draws: int, thinning: int, seed: int, cores: int = 1
) -> np.ndarray:
    """States z of shape (chains, draws, pathways), `thinning` moves apart.

    Each chain starts near a vertex of its own, so that R-hat can tell if one is still there.
    """
    body = rounded(polytope)
    faces, gram = body.faces, body.faces @ body.faces.T
    streams = [stream(seed, "billiard", chain) for chain in range(chains)]
    corners = polytope.vertices[[rng.integers(len(polytope.vertices)) for rng in streams]]
    width = polytope.most - polytope.least
    toward = np.linalg.lstsq(body.basis / width[:, None], ((corners - body.center) / width).T)[0].T
    rates = toward @ faces.T
    states = 0.9 * toward / (np.abs(rates) / (1 - np.sign(rates) * body.start)).max(1)[:, None]
    samples = np.empty((chains, draws, len(body.center)))

    def advance(block: range, chain: int) -> None:
        rng, state = streams[chain], states[chain]
        for draw in block:
            for _ in range(thinning):
                heading = rng.standard_normal(polytope.dimension)
                heading /= np.linalg.norm(heading)
                length, pushes = REACH * len(state) ** 0.5 * rng.random(), np.zeros(len(faces))
                if _travel(gram, body.start + faces @ state, faces @ heading, length, pushes):
                    state += length * heading + pushes @ faces
            samples[chain, draw] = body.center + body.basis @ state

    blocks = [range(first, min(first + BLOCK, draws)) for first in range(0, draws, BLOCK)]
    for block in progress(blocks, "billiard walk", len(blocks)):
        list(in_threads(partial(advance, block), range(chains), cores))
    return samples
