"""What every opener gives: an array that is not yet read, with named axes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...errors import InputError

Item = TypeVar("Item")

MICRONS = {
    "nm": 1e-3,
    "µm": 1.0,
    "μm": 1.0,
    "um": 1.0,
    "\\u00B5m": 1.0,
    "micron": 1.0,
    "microns": 1.0,
    "mm": 1e3,
    "cm": 1e4,
    "m": 1e6,
}
FLUOROPHORES = {
    "rfp|cherry|tomato|scarlet|red": (255, 0, 0),
    "gfp|fitc|green": (0, 255, 0),
    "bfp|dapi|blue": (0, 0, 255),
    "cfp|turq|cerulean|cyan": (0, 255, 255),
    "yfp|venus|citrine|yellow": (255, 255, 0),
}


@dataclass(frozen=True)
class Stack:
    """Axes are Y, X, C (channel), S (colour sample), Z, T, P (position) and Q (not named)."""

    axes: str
    shape: tuple[int, ...]
    load: Callable[[], np.ndarray]
    rgb: bool = False  # the first three samples are red, green and blue
    alpha: bool = False  # the last sample is said to be opacity
    colormap: np.ndarray | None = None  # (values, 3), 8-bit, for indexed colour
    channel_names: tuple[str, ...] = ()
    tints: np.ndarray | None = None  # (channels, 3), 0-1
    pixel_size: float | None = None  # µm
    orientation: int = 1  # as EXIF counts


def choose_series(series: Sequence[Item], wanted: int | None) -> Item:
    """The one image of a file that may hold several."""
    if not series:
        raise InputError("holds no image; copy or export it again")
    if len(series) == 1:
        return series[0]
    if wanted is None or wanted >= len(series):
        raise InputError(
            f"holds {len(series)} separate images; choose one with --series, from 0 to "
            f"{len(series) - 1}"
        )
    return series[wanted]


def all_named(names: Sequence[str | None]) -> tuple[str, ...]:
    """The channel names, if each channel has one of its own."""
    cleaned = tuple(" ".join((name or "").split()) for name in names)
    return cleaned if all(cleaned) and len(set(cleaned)) == len(cleaned) else ()


def tints_by_name(names: Sequence[str]) -> np.ndarray | None:
    """The usual display colours of common fluorophores, if every channel is one."""
    found = [
        next((rgb for word, rgb in FLUOROPHORES.items() if re.search(word, name, re.I)), None)
        for name in names
    ]
    return None if None in found else distinct_tints(list(filter(None, found)))


def distinct_tints(colors: Sequence[Sequence[float]]) -> np.ndarray | None:
    """Display colours (0-255) as tints, unless two channels would look alike."""
    tints = np.array(colors, float).reshape(-1, 3) / 255
    return (
        tints
        if len(tints) and tints.any(axis=1).all() and len(np.unique(tints, axis=0)) == len(tints)
        else None
    )
