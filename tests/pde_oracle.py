"""The control model in py-pde, typed from docs/control.md and not from our code."""

import numpy as np
import pde

from radial_tomography.control.model import box_state


def py_pde_solver(design, payoff, *, cells, steps, backend="numpy"):
    """A function that gives the final means of u and b under the falling ramp."""
    grid = pde.CartesianGrid([(-6, 6)] * 3, cells)
    death, ramp = "1.5 * P * e / (1 + P * e)", f"(1 - t / 20 - {0.5 / steps})"
    equations = {
        "u": f"0.3 * laplace(u) + u * (1 - u - 0.8 * b + a * b - {death})",
        "b": f"0.3 * laplace(b) + b * (1 - b - 0.8 * u - a * u - (1 - w) * {death}"
        f" - 0.08 * p * {ramp} - 0.3 * w**2)",
        "e": f"0.3 * P * laplace(e) + p * {ramp} * b - d * e",
    }
    constants = dict(zip("pdPw", map(float, design), strict=True), a=payoff)
    system = pde.PDE(equations, bc={"derivative": 0}, consts=constants)
    start = pde.FieldCollection([pde.ScalarField(grid, field) for field in box_state(cells)])
    stepper = pde.solvers.EulerSolver(system, backend=backend, adaptive=False).make_stepper(
        start, dt=20 / steps
    )

    def solve():
        state = start.copy()
        stepper(state, 0, 20 - 1e-9)
        return np.array([field.average for field in state])[:2]

    return solve
