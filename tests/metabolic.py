"""Small flux systems whose answers are known."""

from importlib.resources import files

import cobra
import numpy as np
from scipy import sparse

from radial_tomography.metabolism.system import System


def system(matrix, right, lower, upper):
    names = np.array([f"v{k:03}" for k in range(len(lower))])
    arrays = (np.array(values, float) for values in (right, lower, upper))
    matrix = sparse.csr_array(np.array(matrix, float).reshape(-1, len(lower)))
    return System(names, matrix, *arrays, np.array([f"m{k}" for k in range(len(right))], str))


def simplex(scales):
    """v / scales is Dirichlet(1, ..., 1)."""
    return system([1 / scales], [1], 0 * scales, np.full(len(scales), np.inf))


def network(reactions, objective=None):
    """A cobra model from {name: (stoichiometry, lower, upper)}; a name in _e is external."""
    model = cobra.Model("toy")
    for name, (amounts, lower, upper) in reactions.items():
        reaction = cobra.Reaction(name, lower_bound=lower, upper_bound=upper)
        model.add_reactions([reaction])
        reaction.add_metabolites(
            {
                cobra.Metabolite(key, compartment="e" if key.endswith("_e") else "c"): amount
                for key, amount in amounts.items()
            }
        )
    if objective:
        model.objective = objective
    return model


def fork(uptake=(-1, -1)):
    """A nutrient that leaves by one of three ways."""
    ways = {name: ({"a_e": -1, f"{name}_e": 1}, 0, 10) for name in "xyz"}
    exits = {f"EX_{name}_e": ({f"{name}_e": -1}, 0, 10) for name in "xyz"}
    return network({"EX_a_e": ({"a_e": -1}, *uptake), **ways, **exits}, "x")


def easy_proteome():
    """CarveMe's own copy of MG1655, for which SCIP closes its gap in about a minute."""
    return files("carveme") / "data/benchmark/fasta/Ecoli_K12_MG1655.faa"
