"""The warm-up: flux variability analysis, and the flux polytope in its own dimension."""

from dataclasses import dataclass, fields, replace
from pathlib import Path

import numpy as np
from scipy import linalg, sparse

from ..compute.parallel import in_threads, progress
from ..errors import InputError
from ..io.files import atomic
from .compression import compress
from .system import Program, System

FIXED = 1e-8  # a pathway whose largest flux varies by less is constant
PIECES = 8  # of the linear programs; fixed, so that the cores change no vertex


@dataclass(frozen=True)
class Polytope:
    """The feasible fluxes of `system`, as v = expand z + offset with z = center + basis y.

    z holds one flux for each pathway that varies. Every y meets the equalities, so only the
    bounds of z remain.
    """

    system: System
    expand: sparse.csr_array
    offset: np.ndarray
    center: np.ndarray  # the mean of the vertices: an interior point
    basis: np.ndarray  # (pathways, dimension)
    least: np.ndarray  # the range of z, from flux variability analysis
    most: np.ndarray
    bounding: np.ndarray  # which of z reach a bound of the model; the rest follow from those
    vertices: np.ndarray  # (vertices, pathways): the distinct optima of that analysis

    @property
    def dimension(self) -> int:
        """The number of independent fluxes."""
        return self.basis.shape[1]

    @property
    def varying(self) -> np.ndarray:
        """Which variables of the system are not constant."""
        return np.diff(self.expand.indptr) > 0

    def fluxes(self, states: np.ndarray) -> np.ndarray:
        """All variables of the system, from states z of shape (..., pathways)."""
        flat = states.reshape(-1, states.shape[-1]) @ self.expand.T
        return (flat + self.offset).reshape(*states.shape[:-1], -1)

    def enclosed_share(self, states: np.ndarray) -> np.ndarray:
        """The volume of the copy, shrunk about the centre, that has each state z on its surface.

        Uniform states make this uniform between 0 and 1, whatever the polytope: a test of a
        sampler that needs no second sampler.
        """
        away = states - self.center
        reach = np.maximum(away / (self.most - self.center), away / (self.least - self.center))
        return reach.max(axis=-1) ** self.dimension


def _extremes(system: System, columns: np.ndarray) -> list[np.ndarray]:
    """Vertices at which each of the `columns` is least and largest."""
    program, vertices = Program(system), []
    program.maximise(np.zeros(len(system.names)))
    for sign in (-1.0, 1.0):
        for column in columns:
            vertex = program.maximise(sign * (np.arange(len(system.names)) == column))
            if vertex is None:
                raise InputError(
                    f"the model is unbounded: the flux of {system.names[column]} has no limit, "
                    "so no distribution is uniform on it; give that reaction finite bounds"
                )
            vertices.append(vertex)
    return vertices


def warm_up(system: System, *, cores: int = 1) -> Polytope:
    """Find the range of every flux, drop the constant ones, and solve the equalities."""
    first = compress(system)
    one_point = InputError("the model allows one flux vector only: open the medium or a bound")
    if not len(first.kept):
        raise one_point
    pieces = np.array_split(np.arange(len(first.kept)), min(PIECES, len(first.kept)))
    solved = in_threads(lambda columns: _extremes(first.system, columns), pieces, cores)
    vertices = np.concatenate(list(progress(solved, "flux variability", len(pieces))))
    least, most = vertices.min(axis=0), vertices.max(axis=0)
    lower, upper = first.system.lower, first.system.upper
    fixed, value = most - least < FIXED, np.clip(np.median(vertices, axis=0), lower, upper)
    value[np.abs(value) < FIXED] = 0.0
    second = compress(
        replace(
            first.system, lower=np.where(fixed, value, lower), upper=np.where(fixed, value, upper)
        )
    )
    if not len(second.kept):
        raise one_point
    small, vertices = second.system, vertices[:, second.kept]
    least, most = least[second.kept], most[second.kept]
    width = most - least
    _, distinct = np.unique(np.round((vertices - least) / width, 6), axis=0, return_index=True)
    vertices = vertices[np.sort(distinct)]

    # In units of each range, or the null space would lose the small fluxes.
    scaled = small.matrix.toarray() * width
    norms = np.linalg.norm(scaled, axis=1)
    scaled, right = scaled / norms[:, None], small.right / norms
    left, values, directions = linalg.svd(scaled, lapack_driver="gesvd")
    rank = int((values > 1e-11).sum())
    misfit = (vertices / width) @ scaled.T - right
    vertices -= misfit @ (left[:, :rank] / values[:rank]) @ directions[:rank] * width
    near = 1e-6 * width
    return Polytope(
        system,
        first.expand @ second.expand,
        first.expand @ second.offset + first.offset,
        vertices.mean(axis=0),
        directions[rank:].T * width[:, None],
        np.where(least < small.lower + near, small.lower, least),
        np.where(most > small.upper - near, small.upper, most),
        (least < small.lower + near) | (most > small.upper - near),
        vertices,
    )


def save(polytope: Polytope, path: Path) -> None:
    """Write a polytope as NumPy arrays."""
    arrays = {}
    for name, value in (vars(polytope.system) | vars(polytope)).items():
        if name != "system":
            arrays[name] = value.toarray() if sparse.issparse(value) else value
    with atomic(path) as staged:
        np.savez_compressed(staged, **arrays)


def load(path: Path) -> Polytope:
    """Read what `save` wrote."""
    with np.load(path) as stored:
        parts = dict(stored)
    parts |= {name: sparse.csr_array(parts[name]) for name in ("matrix", "expand")}
    return Polytope(System(**{f.name: parts.pop(f.name) for f in fields(System)}), **parts)
