"""Metabolic models: reconstruction, the flux polytope, its samplers, and pairwise growth."""
