"""A result as arrays and sentences to show, whether it was just made or read from its folder."""

import csv
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ..imaging.canvas import Canvas, reduce
from ..imaging.picture import Picture
from ..imaging.strains.names import Strain
from ..imaging.trace.geometry import Frame, Strip
from ..io.formats.common import unlimited
from ..report.overlay import overlay_of, ring
from ..report.sentences import answer, verdict_sentence
from ..result import Result
from .guides import Guides

LARGEST = 4096  # px a side; every graphics card holds a texture of this size


@dataclass(frozen=True)
class Display:
    """Lines have the shape (points, 2), in pixels of the image."""

    answer: str = ""
    verdict: str = ""
    notes: tuple[str, ...] = ()
    strains: tuple[Strain, ...] = ()
    abundance: Canvas | None = None  # a plane a strain, from 0 to 255
    walls: tuple[np.ndarray, ...] = ()
    guides: Guides | None = None
    colonies: int = 0


def photo_of(picture: Picture) -> Canvas:
    """The picture as 8-bit RGB planes, averaged down if it is very large."""
    height, width = picture.pixels.shape[:2]
    factor = min(-(-max(height, width) // LARGEST), height, width)
    canvas = reduce(picture.pixels, (0, 0, width, height), factor)
    rgb = picture.display(canvas.planes.transpose(1, 2, 0))
    return Canvas(rgb.transpose(2, 0, 1), factor, canvas.corner)


def _by_label(labels: np.ndarray, count: int) -> Canvas:
    factor = -(-max(labels.shape) // LARGEST)
    small = labels[factor // 2 :: factor, factor // 2 :: factor]
    return Canvas((small == np.arange(1, count + 1)[:, None, None]) * np.uint8(255), factor, (0, 0))


def _circle(x: float, y: float, radius: float) -> np.ndarray:
    return ring(Frame(np.array([x, y])), radius)[0][np.r_[0:180:5, 0]]


def display_of(result: Result) -> Display:
    """A result that was just made."""
    tracing, abundance, guides = result._evidence.tracing, None, None
    parts = [result, *(colony.result for colony in result.colonies if colony.result)]
    walls = [wall.points for part in parts for wall in overlay_of(part).walls]
    walls += [_circle(own.x, own.y, own.radius) for own in result.colonies]
    if result.colonies:
        abundance = _by_label(result.labels(), len(result.strains))
    elif tracing.mixture and tracing.scene:
        canvas, seen = tracing.scene.canvas, (tracing.mixture.labels > 0) * np.float32(255)
        planes = (tracing.mixture.abundance.clip(0, 1) * seen).astype(np.uint8)
        abundance = Canvas(planes, canvas.factor, canvas.corner)
    if tracing.frame and tracing.annulus:
        guides = Guides(tracing.frame, tracing.annulus)
    elif tracing.frame and tracing.scene:
        size = tracing.scene.radius * tracing.scene.canvas.factor
        guides = Guides(tracing.frame, (0.35 * size, 0.9 * size), found=False)
    return Display(
        answer(result),
        f"{result.verdict}. {verdict_sentence(result)}",
        tuple(warning.message for warning in result.warnings if warning.code != "hints_used"),
        result.strains,
        abundance,
        tuple(walls),
        guides,
        len(result.colonies),
    )


def stored_labels(folder: Path) -> np.ndarray | None:
    """A result may travel without its other files."""
    try:
        with unlimited(), Image.open(folder / "labels.png") as image:
            return np.asarray(image)
    except OSError:
        return None


def _stored_walls(folder: Path) -> list[np.ndarray]:
    try:
        with (folder / "boundaries.csv").open(encoding="utf-8", newline="") as file:
            walls = groupby(csv.DictReader(file), lambda row: row["boundary"])
            return [np.array([(row["x"], row["y"]) for row in rows], float) for _, rows in walls]
    except (OSError, KeyError, ValueError, csv.Error):
        return []


def _stored_guides(stored: dict[str, Any]) -> Guides | None:
    if (line := stored.get("line")) and line["traced"]:
        ends = np.reshape(line["ends"], (2, 2))
        length = float(np.linalg.norm(ends[1] - ends[0]))
        strip = Strip(ends.mean(axis=0), np.radians(line["heading"]), length, line["sides"])
        return Guides(strip, tuple(line["traced"]))
    if stored["center"] and stored["annulus"]:
        return Guides(Frame(np.array(stored["center"])), tuple(stored["annulus"]))
    return None


def stored_display(stored: dict[str, Any], folder: Path) -> Display:
    """The content of a `result.json`, and the files beside it. Nothing is computed again."""
    strains = tuple(Strain(own["name"], tuple(own["rgb"])) for own in stored["strains"])
    colonies, labels = stored.get("colonies", ()), stored_labels(folder)
    places = [folder, *(folder / Path(own["folder"]).name for own in colonies if own["folder"])]
    walls = [wall for place in places for wall in _stored_walls(place)]
    flows = (f"{f['i']} on {f['j']}: {f['q']:.3f} ± {f['se']:.3f} (s.e.)." for f in stored["flows"])
    return Display(
        " ".join(flows),
        f"{stored['verdict']}. {(stored['reason'] or {}).get('message', '')}",
        tuple(warning["message"] for warning in stored["warnings"]),
        strains,
        None if labels is None else _by_label(labels, len(strains)),
        (*walls, *(_circle(own["x"], own["y"], own["radius"]) for own in colonies)),
        _stored_guides(stored),
        len(colonies),
    )
