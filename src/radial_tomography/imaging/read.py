"""Image files and arrays as pictures. Every cause of failure becomes one `InputError`."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..settings import Settings
from .axes import Plane, read_plane
from .formats.common import open_common
from .formats.microscopes import open_czi, open_lif, open_nd2
from .formats.stack import Stack, all_named, distinct_tints, tints_by_name
from .formats.tiff import open_tiff
from .labels import looks_like_labels, paint_labels
from .picture import DISTINCT, Picture, glimpse, make_picture

# By content, as extensions are often wrong.
OPENERS = (
    ((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), open_tiff),
    ((b"ZISRAWFILE",), open_czi),
    ((b"\xda\xce\xbe\x0a",), open_nd2),
    ((b"\x70\0\0\0",), open_lif),
)
SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".webp", ".czi", ".nd2", ".lif")


def image_files(paths: Sequence[Path]) -> list[Path]:
    """The inputs, once each, with every folder replaced by the images in it."""
    files = []
    for path in paths:
        inside = [path]
        if path.is_dir():
            inside = [
                p
                for p in sorted(path.glob("[!.]*"))
                if p.suffix.lower() in SUFFIXES and p.is_file()
            ]
        files += inside or [path]
    return list(dict.fromkeys(files))


def _read(path: Path, settings: Settings) -> tuple[Stack, Plane]:
    if path.is_dir():
        raise InputError(
            "this folder holds no image; name the files, or the folder that holds them"
        )
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        raise InputError(f"{error.strerror}; check the path and its permissions") from None
    if not start:
        raise InputError("the file is empty; copy or export it again")
    opener = next((opener for marks, opener in OPENERS if start.startswith(marks)), open_common)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of odd metadata, which is not used
            with opener(path, settings.series) as stack:
                return stack, read_plane(stack, settings)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decoder has errors of its own
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(
            f"the file is truncated or damaged ({cause}); copy or export it again"
        ) from None


def _flatten(pixels: np.ndarray) -> np.ndarray:
    """Lay an image with opacity on a ground unlike it; keep a fourth channel that is no opacity."""
    full = np.iinfo(pixels.dtype).max if pixels.dtype.kind in "iu" else 1.0
    seen = glimpse(pixels)
    colors, opacity = seen[:, :, :-1], seen[:, :, -1]
    if opacity.min() == opacity.max():
        return pixels[:, :, :-1]
    if np.mean((opacity == 0) | (opacity == full)) < 0.9 or opacity.max() < full:
        return pixels
    shown = colors[opacity > 0].max(axis=1)
    ground = full if np.mean(shown < 0.15 * shown.max()) > 0.05 and (opacity == 0).any() else 0
    flat = np.empty_like(pixels[:, :, :-1])
    for top in range(0, len(pixels), 256):
        band = pixels[top : top + 256].astype(np.float32)
        flat[top : top + 256] = ground + (band[:, :, :-1] - ground) * (band[:, :, -1:] / full)
    return flat


def _channel(text: str, names: Sequence[str], count: int) -> int:
    keys = {str(k): k for k in range(count)} | {name.casefold(): k for k, name in enumerate(names)}
    if str(text).casefold() not in keys:
        known = f" or {', '.join(names)}" if names else ""
        raise InputError(
            f"channels: there is no channel {text!r}; choose from 0 to {count - 1}{known}"
        )
    return keys[str(text).casefold()]


def _is_grey(pixels: np.ndarray) -> bool:
    seen = glimpse(pixels)
    return bool((seen == seen[:, :, :1]).all())


def _picture(stack: Stack, plane: Plane, settings: Settings) -> Picture:
    pixels = plane.pixels.view(np.uint8) if plane.pixels.dtype == bool else plane.pixels
    if pixels.dtype.kind not in "uif":
        raise InputError(
            f"holds {pixels.dtype} values; export the intensities as integers or floats"
        )
    if stack.alpha and pixels.shape[2] in (2, 4) and settings.axes is None:
        pixels = _flatten(pixels)
    rgb = stack.rgb and pixels.shape[2] == 3
    indexed = stack.colormap is not None and pixels.shape[2] == 1
    if stack.colormap is not None and indexed and not settings.labels:
        pixels, rgb, indexed = (
            stack.colormap.take(pixels[:, :, 0], axis=0, mode="clip"),
            True,
            False,
        )
    if rgb and settings.channels is None and _is_grey(pixels):
        pixels, rgb = pixels[:, :, :1], False
    count = pixels.shape[2]
    names = stack.channel_names if len(stack.channel_names) == count and not rgb else ()
    tints = (
        stack.tints if stack.tints is not None and len(stack.tints) == count and not rgb else None
    )
    if settings.channels is not None:
        chosen = [
            _channel(text, ("red", "green", "blue") if rgb else names, count)
            for text in settings.channels
        ]
        if len(set(chosen)) < len(chosen):
            raise InputError("channels: one channel is named twice; give each once")
        tints = np.eye(3) if rgb else tints
        pixels, names = pixels[:, :, chosen], tuple(names[k] for k in chosen if names)
        tints = None if tints is None else tints[chosen]
    if pixels.shape[2] > len(DISTINCT):
        raise InputError(
            f"has {pixels.shape[2]} channels; choose at most {len(DISTINCT)} with --channels, or "
            "correct --axes"
        )
    if settings.labels and pixels.shape[2] > 1:
        raise InputError(
            f"labels: a label image has one channel, but this has {pixels.shape[2]}; leave out "
            "--labels"
        )
    if settings.labels or looks_like_labels(pixels):
        picture = paint_labels(
            pixels[:, :, 0], stack.colormap if indexed else None, settings.palette
        )
        if settings.strains not in (None, len(picture.labels)):
            raise InputError(
                f"strains: is {settings.strains}, but the image has {len(picture.labels)} "
                "labels; leave it out"
            )
    else:
        picture = replace(
            make_picture(pixels, rgb=rgb, tints=tints_by_name(names) if tints is None else tints),
            channel_names=names,
        )
    size = settings.pixel_size or stack.pixel_size
    return replace(
        picture, pixel_size=size if size and 0 < size < np.inf else None, notes=plane.notes
    )


def _channel_names(paths: Sequence[Path]) -> tuple[str, ...]:
    """The words in which the files' names differ: GFP and RFP of day1_GFP.tif and day1_RFP.tif."""
    words = [re.split(r"[\s_.-]+", path.stem) for path in paths]
    return all_named(
        ["_".join(w for w in own if not all(w in other for other in words)) for own in words]
    )


def _merge(paths: Sequence[Path], settings: Settings) -> tuple[Stack, Plane]:
    """One file a channel. A false-coloured RGB export counts as one channel of that colour."""
    planes: list[np.ndarray] = []
    colors, names = [], []
    for path in paths:
        try:
            stack, plane = _read(path, settings)
        except InputError as error:
            raise InputError(f"{path.name}: {error}") from None
        pixels = plane.pixels[:, :, : 3 if stack.rgb else 1 if stack.alpha else None]
        if pixels.shape[2] > 1 and not stack.rgb:
            raise InputError(
                f"{path.name} has {pixels.shape[2]} channels; merge only files that hold one each"
            )
        if planes and pixels.shape[:2] != planes[0].shape:
            raise InputError(
                f"{path.name} differs in size from {paths[0].name}; channels must be of one field"
            )
        planes.append(pixels.max(axis=2))
        brightest = np.broadcast_to(glimpse(pixels).max(axis=(0, 1)), 3).astype(float)
        colors.append(255 * brightest / max(brightest.max(), 1e-30))
        names.append(stack.channel_names[0] if len(stack.channel_names) == 1 else None)
    merged = np.stack(planes, axis=2)
    named = all_named(names) or _channel_names(paths)
    whole = Stack(
        "YXC",
        merged.shape,
        merged.view,
        channel_names=named,
        tints=distinct_tints(colors),
        pixel_size=stack.pixel_size,
    )
    return whole, Plane(merged, plane.notes)


def read_picture(
    paths: Sequence[str | os.PathLike[str]], settings: Settings | None = None
) -> Picture:
    """Read one file, or several that each hold one channel."""
    settings, files = settings or Settings(), [Path(path) for path in paths]
    if not files:
        raise InputError("no image was given; name one file, or one for each channel")
    return _picture(
        *(_merge(files, settings) if len(files) > 1 else _read(files[0], settings)), settings
    )


def from_array(pixels: np.ndarray, settings: Settings | None = None) -> Picture:
    """Wrap an array (rows, columns), (rows, columns, channels), or as `settings.axes` says."""
    settings = settings or Settings()
    plain = pixels.ndim == 2 or (pixels.ndim == 3 and pixels.shape[2] <= len(DISTINCT))
    if pixels.ndim < 2 or not pixels.size:
        raise InputError(
            f"an image needs rows and columns, but this array has shape {pixels.shape}"
        )
    axes = "YXS"[: pixels.ndim] if plain else "Q" * pixels.ndim
    colored = settings.axes is None and pixels.shape[2:] in ((3,), (4,))
    stack = Stack(
        axes, pixels.shape, pixels.view, rgb=colored, alpha=colored and pixels.shape[2] == 4
    )
    return _picture(stack, read_plane(stack, settings), settings)
