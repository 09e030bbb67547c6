"""An image in memory, with what its file said about it."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError

# Colours that stand as far apart as RGB allows: for channels, and for labels.
DISTINCT = np.array(
    [
        *((255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0), (255, 0, 255), (0, 255, 255)),
        *(
            (255, 255, 255),
            (255, 128, 0),
            (128, 0, 255),
            (0, 128, 128),
            (128, 128, 0),
            (255, 128, 160),
        ),
    ],
    np.uint8,
)


@dataclass(frozen=True)
class Picture:
    """`pixels` has shape (rows, columns, channels) and the number type of the file."""

    pixels: np.ndarray
    tints: np.ndarray  # (channels, 3): the RGB colour, 0-1, in which each channel is displayed
    photograph: bool  # the values are already as displayed, and must not be stretched
    channel_names: tuple[str, ...] = ()
    pixel_size: float | None = None  # µm

    def display_matrix(self, gain: np.ndarray) -> np.ndarray:
        """Shape (channels, 3): original values to RGB. `gain` stretches raw channels to 0-1."""
        scale = 1 / np.iinfo(self.pixels.dtype).max if self.photograph else gain[:, None]
        return 255 * scale * self.tints

    def display(self, values: np.ndarray, gain: np.ndarray) -> np.ndarray:
        """8-bit RGB of original values (..., channels)."""
        return np.clip(np.rint(values @ self.display_matrix(gain)), 0, 255).astype(np.uint8)


def from_array(pixels: np.ndarray) -> Picture:
    """Wrap an array of shape (rows, columns) or (rows, columns, channels)."""
    pixels = np.asarray(pixels)
    if pixels.ndim == 2:
        pixels = pixels[:, :, None]
    if (
        pixels.ndim != 3
        or not 0 < pixels.shape[2] <= len(DISTINCT)
        or pixels.dtype.kind not in "buif"
    ):
        raise InputError(
            f"an image must be an array of real numbers, (rows, columns) or (rows, columns, up to "
            f"{len(DISTINCT)} channels), but this is {pixels.dtype} with shape {pixels.shape}; "
            "move the channels to the last axis"
        )
    channels = pixels.shape[2]
    tints = np.ones((1, 3)) if channels == 1 else DISTINCT[:channels] / 255
    return Picture(pixels, tints, photograph=channels in (1, 3) and pixels.dtype == np.uint8)
