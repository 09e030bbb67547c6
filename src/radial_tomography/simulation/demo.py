"""The example of `rit demo`: a synthetic, twisted rock-paper-scissors colony."""

from pathlib import Path

import numpy as np

from ..io.pngs import save_image
from .camera import MUTED, Camera, photograph
from .plates import Plate, cycle_game, droplet_order, grow

STRENGTH, CHIRALITY = 0.15, 0.08


def write_example(path: Path, *, seed: int) -> None:
    """Grow the colony from a mixed droplet of 36 sectors, and save its photograph."""
    rng = np.random.default_rng(seed)
    order = droplet_order(3, 36, rng=rng)
    plate = Plate(order, cycle_game(3, STRENGTH), chirality=CHIRALITY, wander=0.3, hurst=2 / 3)
    camera = Camera(
        shift=(14.0, -9.0), colors=(MUTED[0], MUTED[3], MUTED[2]), dimming=0.4, mixed_inoculum=True
    )
    save_image(path, photograph(grow(plate, rng=rng), camera, rng=rng))
