"""The public call for flux samples. It can be imported without the extra `metabolism`."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..io.extras import needing

CHAINS = 4


def sample_fluxes(
    model: Any,
    n: int,
    *,
    thinning: int = 10,
    seed: int = 0,
    loop_free: bool = False,
    cores: int = 1,
) -> pd.DataFrame:
    """`n` uniform draws of a cobra model's fluxes, as a data frame with a column a reaction.

    The model's bounds and added constraints are honoured, and it is left as it was. Draws that
    break them raise `InputError`, and chains that have not mixed give a `RuntimeWarning`. The
    frame's `attrs` hold `converged`, and `loops`: the reactions that can run in a loop. With
    `loop_free` the loops are taken out of each draw, and the draws are then not uniform.
    """
    with needing("metabolism", "flux sampling"):
        from .sampling import sample_model

    if not hasattr(model, "reactions"):
        raise InputError("the model must be a cobra.Model; load a file with cobra.io first")
    if not isinstance(n, int | np.integer) or n < 1:
        raise InputError(f"n is {n}; give a whole number of at least 1")
    draws = -(-max(n, 1000) // CHAINS)  # enough to judge the mixing by
    samples, looping = sample_model(
        model,
        loop_free=loop_free,
        chains=CHAINS,
        draws=draws,
        thinning=thinning,
        seed=seed,
        cores=cores,
    )
    if samples.warning:
        warnings.warn(samples.warning, RuntimeWarning, stacklevel=2)
    names, system = [reaction.id for reaction in model.reactions], samples.polytope.system
    kept = samples.fluxes.reshape(CHAINS * draws, -1)[np.arange(n) * (CHAINS * draws) // n]
    frame = pd.DataFrame(kept[:, system.columns(names)], columns=names)
    frame.attrs.update(converged=not samples.warning, loops=system.names[looping].tolist())
    return frame
