"""The napari plugin. It shows results and gathers hints; `analysis.py` does the rest."""
