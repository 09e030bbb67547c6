# Where our results part from the paper, or go past it. Each {name} is a field of a result, as in
# claims.yaml. The words must hold whatever the numbers are; a finding that lacks one is left out.

- title: False alarms
  text: >-
    Real boundaries twist, and wander more than Brownian ones. The paper's null has neither. With
    both added to its nuisances, on 32 boundaries and no cycle, the share of {plates} plates that
    its test rejects is {paper_alarms}, and the share that we call cyclic is {our_alarms}. Rejecting q = Bf
    shows only that flows do not add. Our verdict asks that every edge of a cycle be positive.
  file: nullphase/metrics.json
  values:
    plates: {field: plates}
    paper_alarms: {field: "cells.[family=all,level=1,boundaries=32].paper_rejects.rate"}
    our_alarms: {field: "cells.[family=all,level=1,boundaries=32].cyclic.rate"}

- title: One plate of eight boundaries
  text: >-
    The simulated endpoint has a peak cyclic norm of {endpoint_norm}, but wandering adds to that
    norm, so it is no test. With the wandering allowed for, the verdict on that plate is
    "{endpoint_verdict}". The control studies are forced by its residual whatever the verdict.
  file: endpoint/metrics.json
  values:
    endpoint_norm: {field: peak_cyclic_norm}
    endpoint_verdict: {field: reading.verdict}

- title: Robustness of the design
  text: >-
    The paper reports that every trajectory succeeds, without the size of its perturbations. In
    our model, with parameters spread by {spread}, the share is {success}.
  file: control/montecarlo/metrics.json
  values:
    spread: {field: spread}
    success: {field: succeeded.rate}

- title: Feasible is not converged
  text: >-
    The paper checks that its flux samples are feasible, and reports no convergence. With its
    sampler, {achr_unconverged} of {fluxes} watched fluxes have an R-hat above 1.05 or too few
    effective draws, and the median R-hat is {achr_r_hat}. A billiard walk in the rounded polytope
    has a largest R-hat of {billiard_r_hat}. {model}
  file: metabolism/achr/metrics.json
  values:
    achr_unconverged: {field: unconverged}
    fluxes: {field: fluxes}
    achr_r_hat: {field: median_r_hat}
    billiard_r_hat: {file: metabolism/uniform/metrics.json, field: max_r_hat}
    model: {field: note}

- title: The carved model
  text: >-
    CarveMe's solver ended with the status "{carve_end}" and a gap of {carve_gap}. Models of nearly
    the same score differ by some reactions, so the counts depend on where the search is stopped.
  file: metabolism/reconstruction/metrics.json
  values:
    carve_end: {field: solver.status}
    carve_gap: {field: solver.gap}

- title: What the graph transformer can predict
  text: >-
    On new rows of known pairs its R² is {rows_transformer}, beside {rows_boosting} for untuned
    gradient boosting and {rows_tuned} for tuned. On new pairs they are {pairs_transformer},
    {pairs_boosting} and {pairs_tuned}; on new strains {strains_transformer}, {strains_boosting}
    and {strains_tuned}.
  file: learning/nestor/metrics.json
  values:
    rows_transformer: {field: splits.pair_and_carbon.scores.transformer.value}
    rows_boosting: {field: splits.pair_and_carbon.scores.boosting.value}
    rows_tuned: {field: splits.pair_and_carbon.scores.tuned_boosting.value}
    pairs_transformer: {field: splits.pair.scores.transformer.value}
    pairs_boosting: {field: splits.pair.scores.boosting.value}
    pairs_tuned: {field: splits.pair.scores.tuned_boosting.value}
    strains_transformer: {field: splits.strain.scores.transformer.value}
    strains_boosting: {field: splits.strain.scores.boosting.value}
    strains_tuned: {field: splits.strain.scores.tuned_boosting.value}

- title: Measured games
  text: >-
    In the same measurements, the cyclic part holds a median share of {games_share} of a carbon
    source's game, where errors alone would give {games_noise}. Of {games_triads} triads with three
    clear winners, {games_cyclic} go round.
  file: learning/nestor_games/metrics.json
  values:
    games_share: {field: cyclic_share.median}
    games_noise: {field: median_noise_share}
    games_triads: {field: triads}
    games_cyclic: {field: cyclic_triads}

- title: Attention beside a filter
  text: >-
    On synthetic histories like those it was trained on, the regressor's RMSE is {attention}, beside
    {filter} for Savitzky-Golay and {linear} for a fitted linear map. On histories of another kind
    they are {attention_other}, {filter_other} and {linear_other}.
  file: learning/sequence/metrics.json
  values:
    attention: {field: test.rmse.scores.attention.value}
    filter: {field: test.rmse.scores.savitzky_golay.value}
    linear: {field: test.rmse.scores.linear.value}
    attention_other: {field: unfamiliar.rmse.scores.attention.value}
    filter_other: {field: unfamiliar.rmse.scores.savitzky_golay.value}
    linear_other: {field: unfamiliar.rmse.scores.linear.value}

- title: Fifteen endpoints decide little
  text: >-
    With 13 of 15 in one class, naming that class scores {small_majority}. On {balanced} balanced,
    synthetic endpoints, persistence features score {balanced_persistence}, a count of the
    boundaries near the rim {balanced_count}, and the small ViT {balanced_vit}.
  file: learning/persistence/metrics.json
  values:
    small_majority: {field: papers_design.majority}
    balanced: {field: test_endpoints}
    balanced_persistence: {field: test.scores.persistence.value}
    balanced_count: {field: test.scores.boundary_count.value}
    balanced_vit: {file: learning/vit/metrics.json, field: test.scores.vit.value}
