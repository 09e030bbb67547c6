"""Make the synthetic photographs and the sheet that docs/guide.md practises on."""

import sys
from pathlib import Path

from radial_tomography.simulation.demo import write_experiment

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "practice")
write_experiment(folder)
print(f"Wrote synthetic plates to {folder / 'photos'}, and their sheet to {folder / 'plates.csv'}.")
