"""Self-contained HTML: escaped templates, and pictures as data URLs."""

import base64
import io
import re
import warnings
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure
from PIL import Image

from .style import RepeatableLayout

OPTION = re.compile(r"((?<![\w-])--[a-z-]+(?: -?\d+(?:,-?\d+)*| '[#\w,]+')?)")  # with its values
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def _with_options(text: str) -> Markup:
    """A message, escaped, with its command-line options set as code that no line break splits."""
    parts = OPTION.split(text)
    return Markup().join(
        Markup("<code>{}</code>").format(part) if k % 2 else part for k, part in enumerate(parts)
    )


_TEMPLATES.filters["message"] = _with_options


def render(template: str, **values: Any) -> str:
    """Fill a template; every value is escaped."""
    return _TEMPLATES.get_template(template).render(**values)


def _url(kind: str, data: io.BytesIO) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data.getvalue()).decode()}"


def photo_url(rgb: np.ndarray) -> str:
    """An 8-bit RGB array as a JPEG."""
    data = io.BytesIO()
    Image.fromarray(rgb).save(data, "JPEG", quality=90, subsampling=0)
    return _url("jpeg", data)


def figure_url(figure: Figure) -> str:
    """A figure as an SVG image, in which a browser runs no script."""
    data = io.BytesIO()
    with warnings.catch_warnings():
        # The browser draws the text with its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.set_layout_engine(RepeatableLayout())
        figure.savefig(data, format="svg", metadata={"Date": None, "Creator": None})
    return _url("svg+xml", data)
