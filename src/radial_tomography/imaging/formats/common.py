"""PNG, JPEG and the other everyday formats."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from ...errors import InputError
from .stack import Stack

AS_STORED = ("1", "L", "LA", "P", "RGB", "RGBA", "I", "I;16", "I;16B", "F")


@contextmanager
def open_common(path: Path, series: int | None) -> Iterator[Stack]:
    """Open with Pillow, except for the pixels of 16-bit colour PNG, which it cuts to 8 bits."""
    # Our own, higher limit is applied to the header before any pixel is read.
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    try:
        image = Image.open(path)
    except UnidentifiedImageError:
        raise InputError("not an image in a known format; save it as TIFF, PNG or JPEG") from None
    finally:
        Image.MAX_IMAGE_PIXELS = limit
    with image, path.open("rb") as file:
        header = file.read(26)
        deep = image.format == "PNG" and header[24] == 16 and header[25] != 0
        mode = (
            "LA" if deep and header[25] == 4 else image.mode if image.mode in AS_STORED else "RGB"
        )
        samples = Image.getmodebands(mode)

        def load() -> np.ndarray:
            if deep:
                return imagecodecs.png_decode(path.read_bytes())[:, :, :samples]
            return np.atleast_3d(np.asarray(image if image.mode == mode else image.convert(mode)))

        colormap = None
        if mode == "P" and image.palette is not None:
            width = len(image.palette.rawmode or image.palette.mode)
            entries = np.frombuffer(bytes(image.palette.palette), np.uint8).reshape(-1, width)
            colormap = (
                entries[:, 2::-1]
                if (image.palette.rawmode or "").startswith("BGR")
                else entries[:, :3]
            )
        # Asking a PNG for EXIF that its header lacks would decode the whole file.
        exif = image.getexif() if image.format != "PNG" or "exif" in image.info else Image.Exif()
        yield Stack(
            "YXS",
            (image.height, image.width, samples),
            load,
            rgb=mode.startswith("RGB"),
            alpha=mode.endswith("A"),
            colormap=colormap,
            orientation=exif.get(ExifTags.Base.Orientation, 1),
        )
