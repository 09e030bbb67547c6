"""Synthetic plates for the tests."""

from dataclasses import dataclass

import numpy as np

from radial_tomography.simulation.camera import Camera, photograph
from radial_tomography.simulation.plates import Colony, Plate, cycle_game, grow, hierarchy_game
from radial_tomography.studies.truth import true_flows

EIGHT = (0, 1, 2, 3, 0, 2, 1, 3)
SIX = (0, 1, 2, 0, 2, 1)
RANKED = hierarchy_game([0.09, 0.05, 0.02, 0.0])
MIXED_GAME = RANKED + cycle_game(4, 0.14)


@dataclass
class Shot:
    image: np.ndarray
    colony: Colony
    camera: Camera

    def flow_errors(self, result):
        plate = self.colony.plate
        strains = max(plate.order) + 1
        assert len(result.strains) == strains
        return np.array([f.q for f in result.flows]) - true_flows(
            result, plate.game, self.camera.colors[:strains]
        )


def shoot(order=EIGHT, game=MIXED_GAME, *, size=512, seed=0, camera=None, **plate):
    """A photograph of a plate that fills its frame."""
    rng = np.random.default_rng(seed)
    angles = 0.3 + seed + np.linspace(0, 2 * np.pi, len(order), endpoint=False)
    defaults = {"inoculum": 0.12 * size, "radius": 0.43 * size, "start_angles": angles}
    colony = grow(Plate(order, game, **defaults | plate), rng=rng)
    camera = Camera(size, **camera or {})
    return Shot(photograph(colony, camera, rng=rng), colony, camera)


def point_in(shot, strain, reach=0.8, center=None):
    """The middle of a strain's widest sector, at a share of the colony's radius."""
    colony, (x, y) = shot.colony, shot.camera.center if center is None else center
    radius = reach * colony.plate.radius
    ends = colony.angle[np.searchsorted(colony.radius, radius)]
    widths = np.diff(ends, prepend=ends[-1] - 2 * np.pi) * np.equal(colony.plate.order, strain)
    angle = ends[widths.argmax()] - widths.max() / 2
    return [round(x + radius * np.cos(angle)), round(y - radius * np.sin(angle))]
