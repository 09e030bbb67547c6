"""The largest image that is read. Sizes are checked in the header."""

from ...errors import InputError

MAX_SIDE = 30_000  # the limit is on the area: this many pixels squared
MAX_VALUES = 8 << 30  # in all channels and focal planes of the chosen image


def check_size(rows: int, columns: int, planes: int) -> None:
    """Refuse an image that is too large."""
    if rows * columns > MAX_SIDE**2:
        raise InputError(
            f"{columns} × {rows} pixels is above the limit of {MAX_SIDE} × {MAX_SIDE}; "
            "save a smaller copy (2000 pixels across the colony are enough)"
        )
    if rows * columns * planes > MAX_VALUES:
        raise InputError("the stack is too large to read; pick a plane with --z, or export one")
