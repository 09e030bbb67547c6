"""Time and memory from file to verdict, for one colony at two sizes ten times apart in pixels.

Both are traced at their full resolution, so the baseline, growth in proportion to the pixels,
is fair: a `speedup` above 1 is slower growth. A far larger file is averaged down before it is
traced. Its cost is given beside them, and enters no ratio.
"""

import json
import tempfile
from pathlib import Path

import cv2
import numpy as np
import tifffile
from analyze import SIZE, make_image
from harness import fastest, in_fresh_process

SMALL, LARGE, AVERAGED = 720, 2277, 12953


def make_files(folder: Path) -> None:
    make_image(folder / "image.npy")
    image = np.load(folder / "image.npy")
    for size in (SMALL, LARGE, AVERAGED):
        how = cv2.INTER_AREA if size < SIZE else cv2.INTER_LINEAR
        tifffile.imwrite(folder / f"{size}.tif", cv2.resize(image, (size, size), interpolation=how))


def measure(path: Path) -> dict:
    from radial_tomography import analyze
    from radial_tomography.records.adapter import internals

    def work() -> dict:
        result = analyze(path)
        factor = internals(result).reading.scene.canvas.factor
        return {"verdict": result.verdict, "averaged_by": factor}

    return fastest(work, 3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        in_fresh_process(make_files, Path(folder))
        small, large, averaged = (
            in_fresh_process(measure, Path(folder) / f"{size}.tif")
            for size in (SMALL, LARGE, AVERAGED)
        )
    if (small["outcome"]["averaged_by"], large["outcome"]["averaged_by"]) != (1, 1):
        raise SystemExit("An image was averaged down, so the two do not compare; lower LARGE.")
    growth = {key: round(large[key] / small[key], 2) for key in ("seconds", "peak_mb")}
    runs = {"small": small, "large": large, "averaged": averaged}
    speedup = (LARGE / SMALL) ** 2 / growth["seconds"]
    print(json.dumps({"speedup": round(speedup, 2), "growth": growth, **runs}))
