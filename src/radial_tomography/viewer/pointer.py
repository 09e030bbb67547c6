"""What a click or a drag on the picture means under each tool."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from skimage.measure import approximate_polygon

from .guides import rounded
from .plate import within

if TYPE_CHECKING:
    from .panel import Panel

REACH, STILL = 8, 4  # px on the screen: to grab something, and for a click
TOOLS = {
    "move": ("Move the centre and rings", "Drag the dot or a ring. Drag elsewhere to pan."),
    "name": ("Name a strain", "Click the middle of a sector. Name every strain that you see."),
    "exclude": ("Leave out a region", "Draw around a scratch, a bubble or glare."),
    "line": ("Mark a straight front's line", "Drag along the line where the cells were put."),
}


def _place(event: Any) -> np.ndarray:
    return np.array(event.position[-2:][::-1], float)


def _move(panel: "Panel", event: Any, pixel: float) -> Iterator[None]:
    guides, start = panel.guides, _place(event)
    held = guides.grab(start, REACH * pixel) if guides else None
    if guides is None or held is None:
        return
    panel.viewer.scene.camera.mouse_pan = False
    yield
    while event.type == "mouse_move":
        panel.layers.show_guides(guides.dragged(held, _place(event)))
        yield
    if np.linalg.norm(_place(event) - start) > pixel:
        panel.guides = guides = guides.dragged(held, _place(event))
        panel.correct(guides.into(panel.hints, held))
    panel.layers.show_guides(guides)


def _name(panel: "Panel", event: Any, pixel: float) -> Iterator[None]:
    start, screen = _place(event), np.array(event.pos)
    yield
    while event.type == "mouse_move":
        yield
    if np.linalg.norm(event.pos - screen) < STILL and panel.plate and within(panel.plate, start):
        panel.ask_name(rounded(start))


def _draw(panel: "Panel", event: Any, pixel: float) -> Iterator[None]:
    points, straight = [_place(event)], panel.tool == "line"
    panel.viewer.scene.camera.mouse_pan = False
    yield
    while event.type == "mouse_move":
        points = [*points[: 1 if straight else None], _place(event)]
        panel.layers.show_hints(panel.hints, np.array(points))
        yield
    path = approximate_polygon(np.array([*points, _place(event)]), pixel / 2)
    panel.layers.show_hints(panel.hints)
    if straight and np.linalg.norm(path[-1] - path[0]) > 2 * REACH * pixel:
        panel.correct(replace(panel.hints, center=None, line=rounded(path[[0, -1]])))
    elif not straight and len(path) > 2 and np.ptp(path, axis=0).max() > STILL * pixel:
        region = tuple(map(rounded, path))
        panel.correct(replace(panel.hints, exclude=(*panel.hints.exclude, region)))


def follow(panel: "Panel", event: Any) -> Iterator[None]:
    """napari's callback for one press, which it resumes at each move and at the release."""
    camera = panel.viewer.scene.camera
    if event.button != 1 or not panel.can_correct or not camera.mouse_pan:
        return  # a layer of the user's own that is being edited has turned the panning off
    try:
        yield from {"move": _move, "name": _name}.get(panel.tool, _draw)(
            panel, event, 1 / camera.zoom
        )
    finally:
        camera.mouse_pan = True
