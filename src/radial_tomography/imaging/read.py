"""Image files as pictures."""

from pathlib import Path

import numpy as np
from PIL import Image

from ..errors import InputError
from .picture import Picture, from_array


def read_picture(path: Path) -> Picture:
    """Read an image file."""
    try:
        with Image.open(path) as image:
            return from_array(np.array(image.convert("RGB")))
    except OSError as error:
        raise InputError(f"cannot be read as an image: {error}") from None
