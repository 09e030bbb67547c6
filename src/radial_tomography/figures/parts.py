"""Pieces that several figures share."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from PIL import Image

from ..inference.rates import wilson
from ..report.style import panels


def show_image(axes: Axes, path: Path, title: str) -> None:
    """An image without axes."""
    with Image.open(path) as image:
        image.thumbnail((900, 900))
        axes.imshow(np.array(image.convert("RGB")))
    axes.set_title(title)
    axes.set_axis_off()


def rate_bars(rate: ArrayLike, trials: ArrayLike) -> np.ndarray:
    """The error bars of rates, as `errorbar` takes them: 95% Wilson intervals."""
    return np.abs(np.array(wilson(np.multiply(rate, trials), trials)) - np.asarray(rate))


def not_run(title: str, reason: str) -> Figure:
    """The figure of a study that could not run."""
    figure, (axes,) = panels(1, 1, height=1.3)
    axes.text(0, 0.5, textwrap.fill(f"Not run. {reason}", 110), va="center")
    axes.set_title(title)
    axes.set_axis_off()
    return figure
