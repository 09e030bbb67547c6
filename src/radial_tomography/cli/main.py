"""The `rit` command. Commands import what they need when they run, so `--help` is instant."""

import io
import sys
from typing import Annotated

import typer

from ..io.version import __version__
from .analyze import analyze
from .demo import demo
from .design import design
from .flux import flux
from .pool import pool
from .simulate import simulate
from .view import view

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None)
for command in (analyze, view, pool, design, simulate, flux, demo):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Who gained on whom in a microbial colony: a hierarchy, or rock-paper-scissors?"""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names that the terminal cannot show
