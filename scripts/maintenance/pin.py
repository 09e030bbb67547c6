"""Pin every dependency: `envs/constraints.txt` for `make`, and one conda env a module.

Existing pins are kept where they still fit; delete `envs/constraints.txt` to upgrade them all.
"""

import subprocess
import sys
import tomllib
from pathlib import Path

CONSTRAINTS = "envs/constraints.txt"
PYTHON = "3.11"
BIOCONDA = {"carveme": ["diamond=2.1.3"]}  # programs that PyPI lacks


def compile_pins(*arguments: str, requirements: str = "") -> list[str]:
    """The pins that uv resolves."""
    command = [
        sys.executable,
        "-m",
        "uv",
        "pip",
        "compile",
        "--quiet",
        "--no-header",
        "--no-annotate",
    ]
    command += ["--python-version", PYTHON, *arguments]
    return subprocess.check_output(command, input=requirements, text=True).splitlines()


def main() -> None:
    """Rewrite the files under `envs/`."""
    compile_pins("pyproject.toml", "--all-extras", "--universal", "--output-file", CONSTRAINTS)
    groups = tomllib.loads(Path("pyproject.toml").read_text())["dependency-groups"]
    for name, requirements in groups.items():
        pins = compile_pins("-", "--constraint", CONSTRAINTS, requirements="\n".join(requirements))
        lines = [
            f"# Written by `make pins` from the group `{name}` of pyproject.toml.",
            *("channels:", "  - conda-forge", *["  - bioconda"] * (name in BIOCONDA)),
            *("  - nodefaults", "dependencies:", f"  - python={PYTHON}"),
            *(f"  - {package}" for package in BIOCONDA.get(name, [])),
            *("  - pip", "  - pip:"),
            *(f"      - {pin}" for pin in pins),
        ]
        Path(f"envs/{name}.yaml").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
