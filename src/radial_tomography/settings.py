"""The overrides of an analysis. This module is light, so that the command line starts at once."""

import math
import os
import re
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal

from .errors import InputError
from .io.pattern import EXAMPLE, compile_pattern

MAX_STRAINS = 12


def palette_entry(entry: str) -> tuple[str, tuple[int, int, int]]:
    """The name (perhaps empty) and colour of `name=#rrggbb` or `#rrggbb`."""
    name, _, color = entry.rpartition("=")
    if not re.fullmatch(r"#?[0-9a-fA-F]{6}", color.strip()):
        raise InputError(f"palette: {entry!r} is not a colour; write #rrggbb or name=#rrggbb")
    red, green, blue = bytes.fromhex(color.strip().lstrip("#"))
    return name.strip(), (red, green, blue)


def check_geometry(name: str) -> str:
    """The name, if it is a geometry's."""
    if name not in ("radial", "linear"):
        raise InputError(f"geometry: must be radial or linear, but is {name!r}")
    return name


def _numbers(value: Any, count: int, kind: Any = Real) -> bool:
    return len(value) == count and all(isinstance(v, kind) and math.isfinite(v) for v in value)


def _is_pattern(text: str) -> bool:
    try:
        return bool(compile_pattern(text))
    except InputError as error:
        raise InputError(f"{error}, as in {EXAMPLE!r}") from None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is the option of `rit analyze` of that name; None means "find it out".

    Positions and radii are in pixels of the whole image, also when it is cropped.
    """

    strains: int | None = None
    palette: tuple[str, ...] | None = None
    classifier: str = "adaptive"
    channels: tuple[str, ...] | None = None
    labels: bool = False
    axes: str | None = None
    series: int | None = None
    time: int | None = None
    z: int | None = None
    pixel_size: float | None = None  # µm
    center: tuple[float, float] | None = None
    annulus: tuple[float, float] | None = None
    crop: tuple[int, int, int, int] | None = None
    boundaries: int | None = None
    chirality: float | None = None
    alpha: float = 0.05
    margin: float = 0.02  # a boundary tilted by about one degree
    geometry: str | None = None
    line: tuple[float, float, float, float] | None = None
    hints: str | os.PathLike[str] | Literal[False] | None = None  # False: use none
    pattern: str | None = None  # of the files' names, as '{plate}_{channel}.tif'

    @property
    def straight(self) -> bool:
        """Whether the user has said that the front is straight."""
        return self.geometry == "linear" or self.line is not None

    def __post_init__(self) -> None:
        def require(name: str, allowed: str, holds: Any) -> None:
            value = getattr(self, name)
            try:
                good = value is None or holds(value)
            except TypeError:
                good = False
            if not good:
                raise InputError(f"{name}: must be {allowed}, but is {value!r}")

        several = range(2, MAX_STRAINS + 1)
        require(
            "strains",
            f"a whole number from 2 to {MAX_STRAINS}",
            lambda n: isinstance(n, Integral) and n in several,
        )
        require(
            "palette",
            f"a list of 2 to {MAX_STRAINS} colours",
            lambda p: not isinstance(p, str) and len(p) in several,
        )
        require("classifier", "adaptive or fixed", lambda c: c in ("adaptive", "fixed"))
        require(
            "channels",
            "a list of different channels",
            lambda c: not isinstance(c, str) and 0 < len(c) == len(set(c)),
        )
        require(
            "axes",
            "different letters of PTZCYX, with Y and X",
            lambda a: (
                set("YX") <= set(str.upper(a)) <= set("PTZCYX") and len(set(a.upper())) == len(a)
            ),
        )
        for name in ("series", "time", "z"):
            require(name, "a whole number from 0", lambda n: _numbers([n], 1, Integral) and n >= 0)
        require("pixel_size", "a positive number of µm", lambda size: 0 < size < math.inf)
        require("center", "two numbers X,Y", lambda c: _numbers(c, 2))
        require(
            "annulus",
            "two radii R0,R1 with 0 < R0 < R1",
            lambda a: _numbers(a, 2) and 0 < a[0] < a[1],
        )
        require(
            "crop",
            "four whole numbers X0,Y0,X1,Y1 with 0 ≤ X0 < X1 and 0 ≤ Y0 < Y1",
            lambda c: _numbers(c, 4, Integral) and 0 <= c[0] < c[2] and 0 <= c[1] < c[3],
        )
        require(
            "boundaries",
            "a whole number of at least 2",
            lambda n: _numbers([n], 1, Integral) and n >= 2,
        )
        require("geometry", "radial or linear", check_geometry)
        require(
            "line",
            "two different points X0,Y0,X1,Y1",
            lambda p: _numbers(p, 4) and tuple(p[:2]) != tuple(p[2:]),
        )
        if self.straight and (self.center or self.geometry == "radial"):
            raise InputError(
                "geometry: a straight front has a line and a round colony a center; give only one"
            )
        require("hints", "a file, or False for none", lambda h: h is False or os.fspath(h))
        if self.hints:
            object.__setattr__(self, "hints", os.fspath(self.hints))
        require("pattern", f"a file's name with fields, such as {EXAMPLE!r}", _is_pattern)
        require("chirality", "a finite number", math.isfinite)
        require("alpha", "above 0 and at most 0.5", lambda a: 0 < a <= 0.5)
        require("margin", "a positive number", lambda m: 0 < m < math.inf)
        if self.palette is not None:
            names, colors = zip(*map(palette_entry, self.palette), strict=True)
            names = tuple(filter(None, names))
            if len(set(colors)) < len(colors) or len(set(names)) < len(names):
                raise InputError(
                    "palette: two entries are alike; give each strain its own colour and name"
                )
            if self.strains not in (None, len(colors)):
                raise InputError(
                    f"strains: is {self.strains}, but the palette has {len(colors)} colours; "
                    "give only the palette"
                )


def split_list(name: str, text: str | None, kind: type = str) -> Any:
    """The items of a comma-separated option, or None if it was not given."""
    if text is None:
        return None
    try:
        return tuple(kind(item.strip()) for item in text.split(","))
    except ValueError:
        what = "whole numbers" if kind is int else "numbers"
        raise InputError(f"{name}: must be {what} separated by commas, but is {text!r}") from None
