"""Analyse one image from Python.

rit demo
python examples/analyze_image.py rit-demo/demo.png
"""

import sys
from pathlib import Path

from radial_tomography import InputError, Settings, analyze, write_result

image = Path(sys.argv[1] if len(sys.argv) > 1 else "rit-demo/demo.png")
try:
    result = analyze(image, Settings(alpha=0.01))  # a NumPy array works too
except InputError as error:
    sys.exit(f"{image}: {error}")

print(result.verdict, result.reason.message if result.reason else "")
for flow in result.flows:
    print(f"{flow.i} on {flow.j}: {flow.q:+.3f} ± {2 * flow.se:.3f}")
print(write_result(result, Path("rit-results") / image.stem))
