"""A model as one immutable record of matrices, and linear programs on it."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ..errors import InputError

TOLERANCE = 1e-7  # of a checked state, in flux units: cobra's own
EXACT = 1e-11  # the error of a vertex that needs no second look


class Infeasible(InputError):
    """No flux meets the constraints."""

    def __init__(self) -> None:
        super().__init__(
            "the model is infeasible: no flux meets its bounds and constraints. Check that the "
            "medium covers what it must consume, such as the energy for its maintenance"
        )


@dataclass(frozen=True)
class System:
    """The set {v : matrix v = right, lower ≤ v ≤ upper}.

    Reactions come first, sorted by name. An extra inequality is an equality with a variable of
    its own, which holds the constrained sum.
    """

    names: np.ndarray
    matrix: sparse.csr_array
    right: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    def violation(self, states: np.ndarray) -> np.ndarray:
        """The largest breach of an equality or a bound by each state, (states, variables)."""
        residual = np.abs((self.matrix @ states.T).T - self.right).max(axis=1, initial=0)
        return np.maximum(residual, np.maximum(self.lower - states, states - self.upper).max(1))

    def vector(self, weights: dict[str, float]) -> np.ndarray:
        """Weights by name, as an array over the variables."""
        return np.array([weights.get(name, 0.0) for name in self.names], float)


def _limits(item: Any) -> tuple[float, float]:
    return (-np.inf if item.lb is None else item.lb, np.inf if item.ub is None else item.ub)


def system_of(model: Any) -> System:
    """Everything in a cobra model's solver: mass balances, bounds, and added constraints."""
    reactions = sorted(model.reactions, key=lambda reaction: reaction.id)
    names, bounds = [r.id for r in reactions], [r.bounds for r in reactions]
    # cobra splits a flux into forward − reverse.
    halves = {r.forward_variable.name: (k, 0) for k, r in enumerate(reactions)}
    halves |= {r.reverse_variable.name: (k, 1) for k, r in enumerate(reactions)}
    for variable in sorted(model.variables, key=lambda variable: variable.name):
        if variable.type != "continuous":
            raise InputError(f"the variable {variable.name} is an integer; fix or remove it")
        if variable.name not in halves:
            halves[variable.name] = len(names), 0
            names.append(variable.name)
            bounds.append(_limits(variable))
    constraints = sorted(model.constraints, key=lambda constraint: constraint.name)
    entries, right = [], np.zeros(len(constraints))
    for row, constraint in enumerate(constraints):
        terms: dict[int, list[float]] = {}
        for variable, weight in constraint.get_linear_coefficients(constraint.variables).items():
            column, half = halves[variable.name]
            terms.setdefault(column, [0.0, 0.0])[half] = float(weight)
        for column, (forward, reverse) in terms.items():
            low, high = bounds[column]
            if column < len(reactions) and low < 0 < high and reverse != -forward:
                raise InputError(
                    f"the constraint {constraint.name} acts on one direction of {names[column]}, "
                    "not on its net flux; split that reaction into two irreversible ones"
                )
            backward = column < len(reactions) and high <= 0
            entries.append((row, column, -reverse if backward else forward))
        low, high = _limits(constraint)
        if low == high:
            right[row] = low
        else:
            entries.append((row, len(names), -1.0))
            names.append(constraint.name)
            bounds.append((low, high))
    rows, columns, values = np.array(sorted(entries)).reshape(-1, 3).T
    matrix = sparse.csr_array(
        (values, (rows.astype(int), columns.astype(int))), (len(right), len(names))
    )
    matrix.eliminate_zeros()
    lower, upper = np.array(bounds, float).T.copy()
    return System(np.array(names), matrix, right, lower, upper)


class Program:
    """Linear programs on one system, each started from the basis of the last."""

    def __init__(self, system: System) -> None:
        self._system = system
        highs: Any = highspy.Highs()
        self._highs = highs
        for option, value in {
            "output_flag": False,
            "threads": 1,
            "presolve": "off",
            "simplex_strategy": 4,  # primal: a new objective leaves the last basis feasible
            "primal_feasibility_tolerance": 1e-9,
            "dual_feasibility_tolerance": 1e-9,
        }.items():
            highs.setOptionValue(option, value)
        matrix = system.matrix
        highs.addVars(len(system.names), system.lower, system.upper)
        highs.addRows(
            *(len(system.right), system.right, system.right),
            *(matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data),
        )
        self._columns = np.arange(len(system.names), dtype=np.int32)

    def maximise(self, weights: np.ndarray) -> np.ndarray | None:
        """A vertex at which `weights` · v is largest, or None if there is no largest."""
        highs, status = self._highs, highspy.HighsModelStatus
        highs.changeColsCost(len(weights), self._columns, -weights)
        highs.run()
        if highs.getModelStatus() == status.kOptimal:
            vertex = np.array(highs.getSolution().col_value)
            if self._system.violation(vertex[None])[0] < EXACT:
                return vertex
            # Updates leave errors that would pass for flux; a new factorisation removes them.
            highs.setBasis(highs.getBasis())
            highs.run()
        if highs.getModelStatus() != status.kOptimal:
            # A worn basis can mislead; only a fresh start is believed.
            highs.clearSolver()
            highs.run()
        outcome = highs.getModelStatus()
        if outcome == status.kOptimal:
            return np.array(highs.getSolution().col_value)
        if outcome == status.kUnbounded:
            return None
        if outcome == status.kInfeasible:
            raise Infeasible
        raise InputError(
            f"the LP solver stopped with {highs.modelStatusToString(outcome)!r}; look for "
            "coefficients or bounds of extreme size in the model"
        )
