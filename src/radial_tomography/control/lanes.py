"""The model's equations, compiled for sixteen candidates at once."""

from typing import Any

from numba import njit

from ..compute.lanes import load
from . import model

# Kernels are not cached on disk: Numba would not notice a change to the model's file.
reaction: Any = njit(inline="always")(model.reaction)
diffusivities: Any = njit(inline="always")(model.diffusivities)


@njit(inline="always")
def load_design(designs: Any, start: int) -> Any:
    """The four parameters of sixteen candidates, from an array (4, n)."""
    count = designs.shape[1]
    return (
        load(designs, start),
        load(designs, count + start),
        load(designs, 2 * count + start),
        load(designs, 3 * count + start),
    )
