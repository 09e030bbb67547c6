"""From a file's named axes to one image of shape (rows, columns, channels)."""

from dataclasses import dataclass
from math import prod

import numpy as np

from ..errors import InputError
from ..settings import Settings
from .formats.stack import Stack, choose_series

MAX_SIDE = 30_000  # the limit is on the area: this many pixels squared
MAX_VALUES = 8 << 30  # in the whole stack


@dataclass(frozen=True)
class Plane:
    """The chosen image, and a note for each choice that the user did not make."""

    pixels: np.ndarray
    notes: tuple[str, ...]


def _named_axes(stack: Stack, given: str | None) -> dict[str, int]:
    """The axes longer than one, in the file's order, with their sizes."""
    axes, sizes = zip(
        *[(a, n) for a, n in zip(stack.axes, stack.shape, strict=True) if n > 1 or a in "YX"],
        strict=True,
    )
    shown = " × ".join(map(str, sizes))
    if given is not None and len(given) != len(sizes):
        raise InputError(
            f"axes: {given} names {len(given)} axes, but the file has {len(sizes)}: {shown}"
        )
    if given is not None:
        return dict(zip(given.upper(), sizes, strict=True))
    if "Q" in axes or len(set(axes)) < len(axes):
        example = "YXC" if len(sizes) == 3 and sizes[2] < min(sizes[:2]) else "TZCYX"[-len(sizes) :]
        raise InputError(
            f"the file does not say what its axes ({shown}) are; name them with --axes, such as "
            f"--axes {example} (C channel, Z focus, T time, P position)"
        )
    return dict(zip(axes, sizes, strict=True))


def _index(name: str, wanted: int | None, size: int) -> int:
    if wanted is not None and wanted >= size:
        raise InputError(f"{name}: is {wanted}, but the file has {size}; count from 0")
    return size - 1 if wanted is None else wanted


def read_plane(stack: Stack, settings: Settings) -> Plane:
    """Check the header, then read: the last time, and the brightest focal plane at each pixel."""
    sizes = _named_axes(stack, settings.axes)
    if sizes["Y"] * sizes["X"] > MAX_SIDE**2:
        raise InputError(
            f"{sizes['X']} × {sizes['Y']} pixels is above the limit of {MAX_SIDE} × {MAX_SIDE}; "
            "save a smaller copy (2000 pixels across the colony are enough)"
        )
    if prod(sizes.values()) > MAX_VALUES:
        raise InputError("the stack is too large to read; export the last time point on its own")
    picks: dict[str, int] = {"T": _index("time", settings.time, sizes.get("T", 1))}
    picks["P"] = choose_series(range(sizes.get("P", 1)), settings.series)
    if settings.z is not None:
        picks["Z"] = _index("z", settings.z, sizes.get("Z", 1))
    pixels = stack.load().reshape(tuple(sizes.values()))[
        tuple(picks.get(a, slice(None)) for a in sizes)
    ]
    left, notes = [axis for axis in sizes if axis not in picks], []
    if "T" in sizes and settings.time is None:
        notes.append(f"The last of {sizes['T']} time points was used; --time picks another.")
    if "Z" in left:
        pixels = pixels.max(axis=left.index("Z"))
        left.remove("Z")
        notes.append(
            f"The {sizes['Z']} focal planes were merged by their maximum; --z picks one. If they "
            "are really channels, say so with --axes."
        )
    pixels = pixels.transpose([left.index(axis) for axis in "YXCS" if axis in left])
    return Plane(
        upright(pixels.reshape(sizes["Y"], sizes["X"], -1), stack.orientation), tuple(notes)
    )


def upright(pixels: np.ndarray, orientation: int) -> np.ndarray:
    """The image as a viewer shows it, given its EXIF orientation."""
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    return pixels[
        :: -1 if orientation in (3, 4, 7, 8) else 1, :: -1 if orientation in (2, 3, 6, 7) else 1
    ]
