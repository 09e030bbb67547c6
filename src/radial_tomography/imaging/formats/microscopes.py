"""Zeiss CZI, Nikon ND2 and Leica LIF, through the readers of the extra `microscopes`."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ...errors import InputError
from .stack import Stack, all_named, choose_series, distinct_tints


def _reader(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"needs the reader {name}; install it with pip install '.[microscopes]' in the "
            "project's folder, or export the image as OME-TIFF"
        ) from None


def _axes(names: Any, renamed: dict[str, str]) -> str:
    return "".join(renamed.get(name, name if name in (*"YXCSZT",) else "Q") for name in names)


@contextmanager
def open_czi(path: Path, series: int | None) -> Iterator[Stack]:
    """czifile stitches mosaics and turns BGR into RGB. It calls samples 0 and scenes S."""
    with _reader("czifile").CziFile(str(path)) as file:
        metadata = ElementTree.fromstring(file.metadata() or "<none/>")
        names = [
            c.get("Name")
            for c in metadata.findall(".//Information/Image/Dimensions/Channels/Channel")
        ]
        colors = [
            c.text or "" for c in metadata.findall(".//DisplaySetting/Channels/Channel/Color")
        ]
        metres = float(metadata.findtext(".//Scaling/Items/Distance[@Id='X']/Value") or 0)
        yield Stack(
            _axes(file.axes, {"0": "S", "S": "P"}),
            tuple(map(int, file.shape)),
            # With more workers, czifile drops the errors of damaged tiles.
            lambda: file.asarray(max_workers=1),
            rgb=file.shape[-1] >= 3,
            alpha=file.shape[-1] == 4,
            channel_names=all_named(names),
            tints=distinct_tints(
                [list(bytes.fromhex(color[-6:])) for color in colors if len(color) >= 7]
            ),
            pixel_size=1e6 * metres or None,
        )


@contextmanager
def open_nd2(path: Path, series: int | None) -> Iterator[Stack]:
    """nd2 names the axes as we do, and gives sizes in µm."""
    with _reader("nd2").ND2File(path) as file:
        channels = getattr(file.metadata, "channels", None) or []
        calibrated = bool(channels) and channels[0].volume.axesCalibrated[0]
        yield Stack(
            _axes(file.sizes, {"P": "P"}),
            tuple(file.sizes.values()),
            file.asarray,
            rgb=file.is_rgb,
            channel_names=all_named([c.channel.name for c in channels]),
            tints=distinct_tints([c.channel.color[:3] for c in channels]),
            pixel_size=file.voxel_size().x if calibrated else None,
        )


@contextmanager
def open_lif(path: Path, series: int | None) -> Iterator[Stack]:
    """liffile gives coordinates in metres, and leaves the tiles of a mosaic apart."""
    with _reader("liffile").LifFile(path) as file:
        image = choose_series(list(file.images), series)
        across = image.coords.get("X", ())
        luts = [
            c.get("LUTName")
            for c in image.xml_element.findall(".//ImageDescription/Channels/ChannelDescription")
        ]
        yield Stack(
            _axes(image.sizes, {"M": "P"}),
            tuple(image.sizes.values()),
            image.asarray,
            rgb=image.sizes.get("S") == 3,
            channel_names=all_named(luts),
            pixel_size=1e6 * float(np.abs(across[1] - across[0])) if len(across) > 1 else None,
        )
