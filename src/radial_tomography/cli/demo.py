"""`rit demo`: analyse a synthetic colony."""

from pathlib import Path
from typing import Annotated

import typer

from ..settings import Settings
from .analyze import run_batch
from .options import Out, one_message


def demo(
    out: Out = Path("rit-demo"),
    seed: Annotated[int, typer.Option(min=0, help="Another seed grows another colony.")] = 0,
) -> None:
    """Make a synthetic rock-paper-scissors colony, and analyse it."""
    from ..simulation.demo import CHIRALITY, STRENGTH, write_example

    with one_message():
        write_example(out / "demo.png", seed=seed)
        print(f"Grew a synthetic colony with a cycle of {STRENGTH} and a twist of {CHIRALITY}.")
        run_batch([(out / "demo.png",)], out, Settings(), 1)
