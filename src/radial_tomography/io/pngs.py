"""Writing images and label images as PNG, whole or not at all."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from .files import atomic


def _save(path: Path, image: Image.Image) -> None:
    with atomic(path) as staged:
        image.save(staged, compress_level=3)


def save_image(path: Path, pixels: np.ndarray) -> None:
    """Write 8-bit RGB."""
    _save(path, Image.fromarray(pixels))


def save_labels(path: Path, labels: np.ndarray, colors: Sequence[Sequence[int]]) -> None:
    """Write an indexed PNG: programs read the labels, and people see the strains' colours."""
    image = Image.fromarray(labels)
    image.putpalette([0, 0, 0, *(level for color in colors for level in color)])
    _save(path, image)
