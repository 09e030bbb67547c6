"""Pin every dependency: `envs/constraints.txt` for `make`, and one conda env a module.

Existing pins are kept where they still fit; delete `envs/constraints.txt` to upgrade them all.
It fails unless every pin also resolves on macOS with Apple silicon.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

CONSTRAINTS = Path("envs/constraints.txt")
PYTHON = "3.11"
BIOCONDA = {"carveme": ["diamond=2.1.3"]}  # programs that PyPI lacks
PLATFORMS = {"linux": "x86_64-manylinux_2_28", "darwin": "aarch64-apple-darwin"}
OLDEST_MACOS = "14.0"
# An env with a torch of its own takes that torch's CUDA libraries too.
OF_TORCH = re.compile(r"^(torch|triton|cuda-|nvidia-).*\n", re.MULTILINE)


def compile_pins(*arguments: str, requirements: str = "") -> list[str]:
    """The pins that uv resolves."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header"]
    command += ["--no-annotate", "--python-version", PYTHON, *arguments]
    env = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    return subprocess.check_output(command, input=requirements, text=True, env=env).splitlines()


def env_pins(requirements: list[str]) -> list[str]:
    """The pins of a group, each marked with its platform unless both need it."""
    constraints = CONSTRAINTS.read_text()
    if any(name.startswith("torch==") for name in requirements):
        constraints = OF_TORCH.sub("", constraints)
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as file:
        print(constraints, file=file, flush=True)
        options, wanted = ("-", "--constraint", file.name), "\n".join(requirements)
        found = {
            name: compile_pins(*options, "--python-platform", target, requirements=wanted)
            for name, target in PLATFORMS.items()
        }
    shared = set.intersection(*map(set, found.values()))
    marked = (
        pin if pin in shared else f"{pin} ; sys_platform == '{name}'"
        for name, pins in found.items()
        for pin in pins
    )
    return sorted(set(marked), key=lambda pin: pin.split("=="))


def main() -> None:
    """Rewrite the files under `envs/`."""
    everything = "pyproject.toml", "--all-extras"
    compile_pins(*everything, "--universal", "--output-file", str(CONSTRAINTS))
    compile_pins(*everything, "-c", str(CONSTRAINTS), "--python-platform", PLATFORMS["darwin"])
    groups = tomllib.loads(Path("pyproject.toml").read_text())["dependency-groups"]
    for name, requirements in groups.items():
        lines = [
            f"# Written by `make pins` from the group `{name}` of pyproject.toml.",
            *("channels:", "  - conda-forge", *["  - bioconda"] * (name in BIOCONDA)),
            *("  - nodefaults", "dependencies:", f"  - python={PYTHON}"),
            *(f"  - {package}" for package in BIOCONDA.get(name, [])),
            *("  - pip", "  - pip:"),
            *(f"      - {pin}" for pin in env_pins(requirements)),
        ]
        Path(f"envs/{name}.yaml").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
