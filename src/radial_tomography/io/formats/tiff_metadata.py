"""Channels and scale from a TIFF's OME, ImageJ, LSM or Micro-Manager metadata, or its own tags."""

import re
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .metadata import all_named, differing_words, distinct_tints, microns, scale

PRINTERS = (72, 96, 180, 240, 300, 350)  # dpi that software writes when it knows no scale
LEAST_DPI = 1000  # plain tags count only where they are finer than any such default
FILE_NAME = re.compile(r"\.(tiff?|czi|nd2|lif|lsm|oi[bfr]|vsi|png|jpe?g)\b", re.I)


def ome_root(xml: str | None) -> ElementTree.Element:
    """The parsed OME metadata; an empty element if there is none."""
    try:
        return ElementTree.fromstring(xml or "")
    except ElementTree.ParseError:
        return ElementTree.Element("none")


def ome_files(root: ElementTree.Element, image: ElementTree.Element, path: Path) -> set[Path]:
    """The files in which an image's planes are said to be. A renamed file is known by its UUID."""
    parts = (data.find("{*}UUID") for data in image.iterfind("{*}Pixels/{*}TiffData"))
    return {
        path
        if part is None or part.text == root.get("UUID") or not part.get("FileName")
        else path.parent / part.attrib["FileName"]
        for part in parts
    }


def from_ome(image: ElementTree.Element) -> dict[str, Any]:
    """The fields of a `Stack`."""
    pixels, channels = image.find("{*}Pixels"), image.findall("{*}Pixels/{*}Channel")
    sizes = {} if pixels is None else pixels.attrib
    sides = (
        microns(sizes.get(f"PhysicalSize{axis}"), sizes.get(f"PhysicalSize{axis}Unit", "um"))
        for axis in "XY"
    )
    # A colour is RGBA in one signed 32-bit number; the default, −1, is white.
    numbers = [c.get("Color", "") for c in channels]
    colors = [int(n) if re.fullmatch(r"-?\d+", n) else -1 for n in numbers]
    return scale(*sides) | {
        "channel_names": all_named([channel.get("Name") for channel in channels]),
        "tints": distinct_tints([[c >> shift & 255 for shift in (24, 16, 8)] for c in colors]),
    }


def _slice_names(labels: Any, path: Path) -> tuple[str, ...]:
    """Fiji labels slices after their files, whose names differ from plate to plate."""
    names = all_named([label.partition("\n")[0] for label in labels if isinstance(labels, list)])
    stem = re.escape(path.name.partition(".")[0])
    of_file = re.compile(rf"{FILE_NAME.pattern}|^C\d+-|(?<![^\W_]){stem}(?![^\W_])", re.I)
    return differing_words(names) if names and all(map(of_file.search, names)) else names


def from_imagej(metadata: dict[str, Any], page: Any, path: Path) -> dict[str, Any]:
    """The fields of a `Stack`."""
    unit, (across, down) = metadata.get("unit"), page.resolution
    printed = microns(1, unit) == microns(1, "inch") and round(across) in PRINTERS
    sides = from_tags(page) | {"pixel_size": None}
    if across and down and microns(1, unit) and not printed:
        sides = scale(microns(1 / across, unit), microns(1 / down, metadata.get("yunit", unit)))
    luts = metadata.get("LUTs", ())
    return sides | {
        # Labels name planes, so they name channels only where each channel is one plane.
        "channel_names": _slice_names(metadata.get("Labels", ()), path),
        "tints": distinct_tints([lut[:, -1] for lut in luts if lut.ndim == 2]),
        "display_only": True,
    }


def from_lsm(metadata: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `Stack`."""
    channels = metadata.get("ChannelColors", {})
    return scale(*(microns(metadata.get(f"VoxelSize{axis}"), "m") for axis in "XY")) | {
        "channel_names": all_named(channels.get("ColorNames", ())),
        "tints": distinct_tints([color[:3] for color in channels.get("Colors", ())]),
        "display_only": True,
    }


def from_micromanager(summary: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `Stack`, for a file whose OME metadata was never written."""
    return {
        "pixel_size": microns(summary.get("PixelSize_um"), "um"),
        "channel_names": all_named(summary.get("ChNames", ())),
    }


def from_tags(page: Any) -> dict[str, Any]:
    """The fields of a `Stack`. A printer's resolution is no scale, but still a pixel's shape."""
    across, down = page.resolution
    unit = {2: "inch", 3: "cm", 4: "mm", 5: "um"}.get(int(page.resolutionunit))
    stated = across and down and all(f"{axis}Resolution" in page.tags for axis in "XY")
    width = microns(1 / across, unit) if stated else None
    return {
        "pixel_size": width if width and 25400 / width >= LEAST_DPI else None,
        "aspect": across / down if stated else 1.0,
    }
