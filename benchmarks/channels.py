"""Raw 16-bit plates of two channels, from file to result: time at 1024 px, and memory at 10,000.

Give the `src` folder of another checkout as an argument, and that is timed as the baseline.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
import tifffile
from harness import fastest, in_fresh_process

SIZE, LARGE = 1024, 10_000
PLATES = "dense droplet", "sweep, sectored", "sweep, mixed"


def make_files(folder: Path) -> None:
    from radial_tomography.simulation.microscope import Microscope, expose
    from radial_tomography.studies.mechanisms import MECHANISMS, grown

    rng = np.random.default_rng(0)
    for name in PLATES:
        cover = np.stack(
            [cv2.resize(own, (SIZE, SIZE)) for own in grown(MECHANISMS[name], rng=rng)]
        )
        planes = expose(cover, Microscope(), rng=rng).transpose(2, 0, 1)
        tifffile.imwrite(folder / f"{name}.tif", planes, imagej=True, metadata={"axes": "CYX"})
    for k, plane in enumerate(tifffile.imread(folder / f"{PLATES[0]}.tif")):
        tifffile.imwrite(folder / f"large_{k}.tif", cv2.resize(plane, (LARGE, LARGE)))


def measure(source: str | None, paths: list[Path], repeats: int) -> dict:
    sys.path[:0] = [source] if source else []
    from radial_tomography import analyze

    return fastest(lambda: len(analyze(paths).flows), repeats)


if __name__ == "__main__":
    baseline = os.path.realpath(sys.argv[1]) if sys.argv[1:] else None
    with tempfile.TemporaryDirectory() as name:
        folder, runs = Path(name), {}
        in_fresh_process(make_files, folder)
        for plate in PLATES:
            own = runs[plate] = in_fresh_process(measure, None, [folder / f"{plate}.tif"], 7)
            if baseline:
                other = in_fresh_process(measure, baseline, [folder / f"{plate}.tif"], 7)
                own["speedup"] = round(other["seconds"] / own["seconds"], 2)
        runs["large"] = in_fresh_process(measure, None, sorted(folder.glob("large_*")), 1)
    print(json.dumps(runs))
