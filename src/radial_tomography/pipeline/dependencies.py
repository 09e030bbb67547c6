"""Which library files a script uses, read from its imports, so that a workflow can watch them."""

from functools import cache
from pathlib import Path

from .syntax import read_python

PACKAGE = Path(__file__).parents[1]


def _source(parts: list[str]) -> Path | None:
    """The file of a module of this package. Its `__init__` files hold no logic."""
    path = PACKAGE.joinpath(*parts[1:]).with_suffix(".py")
    return path if parts[0] == PACKAGE.name and len(parts) > 1 and path.is_file() else None


@cache
def _data_files(name: str) -> list[Path]:
    """The templates or kernels of that name, with those beside them, which they may include."""
    suffix = Path(name).suffix
    named = (path for path in PACKAGE.rglob(f"*{suffix}") if path.name == name)
    return [sibling for path in named for sibling in path.parent.glob(f"*{suffix}")]


@cache
def _direct(path: Path) -> frozenset[Path]:
    """The modules that a file imports, and the templates or kernels that it names."""
    reading = read_python(path.read_bytes())
    found: set[Path | None] = set()
    for module in reading.modules:
        name = module.lstrip(".")
        level = len(module) - len(name)
        above = path.relative_to(PACKAGE.parent).parts[:-level] if level else ()
        found.add(_source([*above, *filter(None, name.split("."))]))
    if path.is_relative_to(PACKAGE):
        found.update(file for name in reading.data_files for file in _data_files(name))
    return frozenset(filter(None, found))


def library_files(*entries: Path) -> list[Path]:
    """Every file of this package that the entries reach."""
    seen: set[Path] = set()
    queue = list(entries)
    for path in queue:
        new = _direct(path) - seen if path.suffix == ".py" else frozenset()
        seen |= new
        queue += new
    return sorted(seen)
