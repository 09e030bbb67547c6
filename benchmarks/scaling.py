"""Time and memory from file to written report, at 4096² and at ten times the pixels.

The baseline is growth in proportion to the pixels: a `speedup` above 1 is slower growth.
"""

import json
import tempfile
from pathlib import Path

import cv2
import numpy as np
import tifffile
from analyze import SIZE, make_image
from harness import fastest, in_fresh_process

SIZES = SIZE, 12953


def make_files(folder: Path) -> None:
    make_image(folder / "image.npy")
    for size in SIZES:
        tifffile.imwrite(
            folder / f"{size}.tif", cv2.resize(np.load(folder / "image.npy"), (size, size))
        )


def measure(path: Path) -> dict:
    from radial_tomography import analyze, write_result

    def work() -> str:
        result = analyze(path)
        write_result(result, path.with_suffix(""))
        return result.verdict

    return fastest(work, 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        in_fresh_process(make_files, Path(folder))
        small, large = (in_fresh_process(measure, Path(folder) / f"{size}.tif") for size in SIZES)
    growth = {key: round(large[key] / small[key], 2) for key in ("seconds", "peak_mb")}
    speedup = (SIZES[1] / SIZES[0]) ** 2 / growth["seconds"]
    print(
        json.dumps({"speedup": round(speedup, 2), "growth": growth, "small": small, "large": large})
    )
