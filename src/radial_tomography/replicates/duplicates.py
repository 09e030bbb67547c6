"""One colony under several names counts once."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .copies import same_colony
from .plates import Replicate


def _equal(first: np.ndarray, second: np.ndarray) -> bool:
    """To the digits that are stored."""
    return first.shape == second.shape and np.allclose(first, second, 1e-7, 1e-6, equal_nan=True)


def _numbers(plate: Replicate) -> np.ndarray:
    """Those that do not depend on the strains' names or order."""
    changes = [(own.start - 0.5, own.end - 0.5, own.z) for own in plate.changes.values()]
    return np.sort(np.abs([*plate.flows.values(), *np.ravel(changes)]))


def _repeats(first: Replicate, second: Replicate) -> str | None:
    """How it shows that two plates are one, if they are."""
    # One picture may hold several colonies, each cropped on its own.
    apart = math.dist(first.disc[:2], second.disc[:2])
    if first.source == second.source and apart <= min(first.disc[2], second.disc[2]):
        return ""
    if first.walls and second.walls and same_colony(first.walls, second.walls):
        return " (their boundaries match)"
    # Without walls to compare, only a copy that lost nothing can be known.
    if not (first.pairs and _equal(_numbers(first), _numbers(second))):
        return None
    if first.rings is not None and second.rings is not None and not first.flows:
        return (
            " (their shares are equal on every ring)" if _equal(first.rings, second.rings) else None
        )
    placed = any(first.disc[:2]) and apart < 1e-6
    return (
        f" (their {'flows' if first.flows else 'shares'} and centres are equal)" if placed else None
    )


def left_out(plate: Replicate, why: str) -> Replicate:
    """The plate with no part in any number."""
    return replace(plate, excluded=why, untraced=None, flows={}, changes={})


def counted_once(plates: Sequence[Replicate]) -> list[Replicate]:
    """Leave out each plate that repeats another. Of copies, the first that has flows is kept."""
    kept: list[Replicate] = []
    marked = list(plates)
    for k in sorted(
        range(len(plates)), key=lambda k: (bool(plates[k].excluded), not plates[k].flows)
    ):
        plate = plates[k]
        # A dish's colonies share their file, and one that is not traced may have no known place.
        if plate.excluded and (plate.sample or not plate.untraced):
            continue
        for first in kept:
            if (sign := _repeats(first, plate)) is not None:
                why = f"It is the same plate as {first.name}{sign}, which counts once."
                if plate.name == first.name:
                    why = "It was given twice, and counts once."
                marked[k] = replace(left_out(plate, why), copy_of=first.name)
                break
        else:
            kept.append(plate)
    return marked
