"""The mechanistic frozen front: boundaries emerge from local growth. See `docs/simulator.md`."""
