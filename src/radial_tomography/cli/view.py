"""`rit view`: check and correct results in napari."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from .options import Out, one_message


def _check(image: Path | None) -> None:
    if not (find_spec("napari") and any(map(find_spec, ("PySide6", "PyQt6", "PyQt5")))):
        raise InputError(
            "the viewer needs napari and Qt. In the project's folder, run: pip install '.[viewer]' "
            "(the extra radial-tomography[viewer]). Or write the corrections in a hints file, as "
            "docs/corrections.md shows"
        )
    if image is not None and not image.exists():
        raise InputError(f"{image}: there is no such file or folder; check the path")
    screens = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise InputError(
            "there is no screen to open a window on. Run this on your own computer, or connect "
            "with ssh -X; the hints files that it writes work anywhere"
        )


def view(
    image: Annotated[
        Path | None,
        typer.Argument(metavar="[IMAGE]", help="A picture, a result, or a folder of either."),
    ] = None,
    out: Out = Path("rit-results"),
) -> None:
    """Check a result in napari, and correct it by pointing.

    Save writes <stem>.hints.json beside the image, and the result to DIR/<stem>/.
    """
    with one_message():
        _check(image)
    import napari

    from ..viewer.window import open_window

    open_window(image, out)
    napari.run()
