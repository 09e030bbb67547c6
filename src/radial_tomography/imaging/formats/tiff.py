"""TIFF, with the axes, channels and scale of ImageJ and OME metadata."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile

from .stack import MICRONS, Stack, all_named, choose_series, distinct_tints

IN_MEMORY = 2 << 30  # bytes; a larger stack is mapped from disk
DAMAGE = ("invalid page offset", "corrupted", "missing", "invalid offset")


@contextmanager
def _complaints() -> Iterator[list[str]]:
    """What tifffile logs. It reads on past missing planes, and fills them with zeros."""
    logger, heard = logging.getLogger("tifffile"), []

    def keep(record: logging.LogRecord) -> bool:
        heard.append(record.getMessage())
        return False

    logger.addFilter(keep)
    try:
        yield heard
    finally:
        logger.removeFilter(keep)


def _with_ome(stack: Stack, xml: str, index: int) -> Stack:
    try:
        pixels = ElementTree.fromstring(xml).findall("{*}Image/{*}Pixels")[index]
        channels = pixels.findall("{*}Channel")
        # A colour is RGBA in one signed 32-bit number; the default, −1, is white.
        colors = [
            [int(c.get("Color", -1)) >> shift & 255 for shift in (24, 16, 8)] for c in channels
        ]
        size = float(pixels.get("PhysicalSizeX", 0)) * MICRONS.get(
            pixels.get("PhysicalSizeXUnit", "µm"), 0
        )
    except (ElementTree.ParseError, IndexError, ValueError):
        return stack
    names = all_named([channel.get("Name") for channel in channels])
    return replace(
        stack, channel_names=names, tints=distinct_tints(colors), pixel_size=size or None
    )


def _with_imagej(stack: Stack, metadata: dict[str, Any], resolution: float) -> Stack:
    luts, labels = metadata.get("LUTs", ()), metadata.get("Labels", ())
    size = MICRONS.get(metadata.get("unit", ""), 0) / resolution if resolution else 0
    return replace(
        stack,
        # Labels name planes, so they name channels only where each channel is one plane.
        channel_names=all_named(labels) if isinstance(labels, list) else (),
        tints=distinct_tints([lut[:, -1] for lut in luts if lut.ndim == 2]),
        pixel_size=size or None,
        # ImageJ's palette is a way to display intensities, and not their meaning.
        colormap=None,
    )


@contextmanager
def open_tiff(path: Path, series: int | None) -> Iterator[Stack]:
    """Open the full-resolution level; thumbnails beside the image are ignored."""
    with _complaints() as heard, tifffile.TiffFile(path) as file:
        areas = [s.keyframe.imagewidth * s.keyframe.imagelength for s in file.series]
        index = choose_series([k for k, area in enumerate(areas) if 4 * area > max(areas)], series)
        chosen = file.series[index]
        page = chosen.keyframe

        def load() -> np.ndarray:
            ends = (
                o + n
                for p in chosen
                if p is not None and p.parent is file
                for o, n in zip(p.dataoffsets, p.databytecounts, strict=False)
            )
            if max(ends, default=0) > file.filehandle.size:
                raise EOFError("the pixels run past the end of the file")
            pixels = chosen.asarray(out="memmap" if chosen.nbytes > IN_MEMORY else None)
            if any(
                word in message for message in heard for word in DAMAGE if "TiffTag" not in message
            ):
                raise EOFError("some of its planes are missing")
            inverted = (
                page.photometric == tifffile.PHOTOMETRIC.MINISWHITE and pixels.dtype.kind == "u"
            )
            return np.invert(pixels) if inverted else pixels

        colormap = page.colormap if page.photometric == tifffile.PHOTOMETRIC.PALETTE else None
        stack = Stack(
            "".join(axis if axis in "YXCSZT" else "Q" for axis in chosen.axes),
            chosen.shape,
            load,
            rgb=page.photometric in (tifffile.PHOTOMETRIC.RGB, tifffile.PHOTOMETRIC.YCBCR),
            alpha=bool(page.extrasamples)
            and page.extrasamples[-1] != tifffile.EXTRASAMPLE.UNSPECIFIED,
            colormap=None
            if colormap is None
            else (colormap.T >> (8 if colormap.max() > 255 else 0)).astype(np.uint8),
            orientation=int(page.tags.valueof("Orientation", 1)),
        )
        # The plain resolution tags are ignored: they nearly always hold a printer's 72 or 300 dpi.
        if file.ome_metadata:
            stack = _with_ome(stack, file.ome_metadata, index)
        elif file.imagej_metadata:
            stack = _with_imagej(stack, file.imagej_metadata, page.resolution[0])
        yield stack
