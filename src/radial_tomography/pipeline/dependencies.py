"""Which library files a script uses, read from its imports, so that a workflow can watch them."""

import ast
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
DATA_SUFFIXES = (".html", ".cu", ".h", ".typ")


def _source(parts: list[str]) -> Path | None:
    """The file of a module of this package. Its `__init__` files hold no logic."""
    path = PACKAGE.joinpath(*parts[1:]).with_suffix(".py")
    return path if parts[0] == PACKAGE.name and len(parts) > 1 and path.is_file() else None


@cache
def _direct(path: Path) -> frozenset[Path]:
    """The modules that a file imports, and the templates or kernels that it names."""
    found: set[Path | None] = set()
    inside = path.is_relative_to(PACKAGE)
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            found.update(_source(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parts = (
                list(path.relative_to(PACKAGE.parent).parts[: -node.level]) if node.level else []
            )
            parts += node.module.split(".") if node.module else []
            found.update([_source(parts), *(_source([*parts, alias.name]) for alias in node.names)])
        elif inside and isinstance(node, ast.Constant) and str(node.value).endswith(DATA_SUFFIXES):
            named = (
                p for p in PACKAGE.rglob(f"*{Path(str(node.value)).suffix}") if p.name == node.value
            )
            found.update(sibling for p in named for sibling in p.parent.glob(f"*{p.suffix}"))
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
