"""What every workflow script shares: its command line, and one message for bad input."""

import argparse
import inspect
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import get_origin

from ..errors import InputError


def run_script(study: Callable[..., object]) -> None:
    """Call `study` from the command line.

    Its positional parameters become options (paths, lists of paths, text, or `cores`),
    and `--settings`, a JSON object, gives its keyword-only ones.
    """
    parameters = inspect.signature(study).parameters.values()
    parser = argparse.ArgumentParser(description=inspect.getdoc(study))
    for parameter in parameters:
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD and parameter.name != "cores":
            many = get_origin(parameter.annotation) is list
            kind = str if parameter.annotation is str else Path
            parser.add_argument(
                f"--{parameter.name}", type=kind, nargs="*" if many else None, required=True
            )
    keys = ", ".join(p.name for p in parameters if p.kind is not p.POSITIONAL_OR_KEYWORD)
    parser.add_argument(
        "--settings",
        type=json.loads,
        required=bool(keys),
        default={},
        help=f"JSON with the keys: {keys}",
    )
    parser.add_argument("--cores", type=int, default=1, help="cores that the study may use")
    arguments = vars(parser.parse_args())
    if "cores" not in [parameter.name for parameter in parameters]:
        del arguments["cores"]
    settings = arguments.pop("settings")
    try:
        study(**arguments, **settings)
    except InputError as error:
        sys.exit(str(error))
