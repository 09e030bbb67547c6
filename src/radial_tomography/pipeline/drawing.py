"""What every figure's script shares: its command line, the style, and the files."""

import inspect
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from ..report.style import save, styled
from .script import run_script


def run_figure(draw: Callable[..., Figure]) -> None:
    """Call `draw` with the files named on the command line, and save it to each of `--out`."""

    def main(out: list[Path], **inputs: Path) -> None:
        with styled():
            save(draw(**inputs), out)

    first = inspect.signature(main).parameters["out"]
    signature = inspect.Signature([first, *inspect.signature(draw).parameters.values()])
    main.__dict__["__signature__"], main.__doc__ = signature, draw.__doc__
    run_script(main)
