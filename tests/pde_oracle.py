"""The control model in py-pde, typed from docs/control.md and not from our code."""

import numpy as np
import pde

from radial_tomography.control.model import box_state


def py_pde_solver(design, game, *, cells, steps, backend="numpy"):
    """A function that gives the final means of u and b under the falling ramp."""
    grid = pde.CartesianGrid([(-6, 6)] * 3, cells)
    death, ramp = "1.5 * P * e / (1 + P * e)", f"(1 - t / 20 - {0.5 / steps})"
    names = [f"x{k}" for k in range(len(game))]
    burden = f"0.08 * p * {ramp} + 0.02 * p + 0.004 / d + 0.03 * P + 0.4 * w**4"
    equations = {}
    for i, own in enumerate(names):
        others = " + ".join(f"({game[i, j] - 0.8}) * {x}" for j, x in enumerate(names) if j != i)
        loss = f"(1 - w) * {death} + {burden}" if i == 1 else death
        equations[own] = f"0.3 * laplace({own}) + {own} * (1 - {own} + {others} - ({loss})) + 0.01"
    equations["e"] = f"0.3 * P * laplace(e) + p * {ramp} * x1 - d * e"
    constants = dict(zip("pdPw", map(float, design), strict=True))
    system = pde.PDE(equations, bc={"derivative": 0}, consts=constants)
    start = pde.FieldCollection(
        [pde.ScalarField(grid, field) for field in box_state(cells, len(game))]
    )
    stepper = pde.solvers.EulerSolver(system, backend=backend, adaptive=False).make_stepper(
        start, dt=20 / steps
    )

    def solve():
        state = start.copy()
        stepper(state, 0, 20 - 1e-9)
        return np.array([field.average for field in state])[:2]

    return solve
