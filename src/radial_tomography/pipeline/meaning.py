"""Digests of what code means, which no comment, docstring, layout or file time changes."""

import ast
import hashlib
import json
import tokenize
from functools import cache
from pathlib import Path
from typing import Any

from ..io.files import sha256
from .dependencies import library_files

_LAYOUT = (tokenize.COMMENT, tokenize.NL, tokenize.ENCODING)


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _tree(node: Any) -> Any:
    """A syntax tree as lists. Empty fields are left out, since Python's versions add some."""
    if isinstance(node, list):
        return [_tree(item) for item in node if not _is_docstring(item)]
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = [(name, _tree(value)) for name, value in ast.iter_fields(node) if value is not None]
    return [type(node).__name__, *(field for field in fields if field[1])]


@cache
def _of_python(source: bytes) -> str:
    return _digest(_tree(ast.parse(source)))


def checksum(path: Path) -> str:
    """The SHA-256 of what Python, rules or an env mean; of any other file or folder, its bytes."""
    if path.suffix == ".py":
        return _of_python(path.read_bytes())
    if path.suffix == ".smk":
        with path.open("rb") as file:
            tokens = tokenize.tokenize(file.readline)
            return _digest([t.string for t in tokens if t.type not in _LAYOUT])
    if path.suffix == ".yaml" and path.parent.name == "envs":
        return _digest(
            " ".join(row.partition("#")[0] for row in path.read_text().split("\n")).split()
        )
    return sha256(path)


def code_files(script: Path, env: Path) -> list[Path]:
    """A script, all of the library that it reaches, and the pins that it runs on."""
    return [script, *library_files(script), env]


def code_digest(script: Path, env: Path) -> str:
    """One digest of `code_files`."""
    return _digest([(path.name, checksum(path)) for path in code_files(script, env)])
