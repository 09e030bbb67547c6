# How far a result may lie from the reference on another processor, device or package version.
# For each field of a JSON file (`a.0.b`) or a table (`row.column`), the first rule that matches holds.
#   relative, absolute  of the reference's value
#   errors              multiples of the named fields beside it
#   intervals           multiples of the width from `low` to `high` beside it
#   free                not compared

# What ran, and sums of it. The ledger only repeats fields that are compared in their own files.
- files: ["*"]
  fields: [device, "*.device", "provenance.versions.*", "provenance.inputs.*.sha256"]
  free: true
- files: ["paper/ledger.*"]
  free: true
- files: [metabolism/reconstruction/metrics.json]
  fields: ["solver.*"]
  free: true

# A chain of samples forgets its last digit within some moves, so another platform draws other
# samples of the same law. Two means may differ by four standard errors of their difference.
- files: ["metabolism/uniform/*.csv", "metabolism/achr/*.csv"]
  fields: ["*.mean"]
  errors: {mean_se: 6}
- files: ["metabolism/uniform/*.csv", "metabolism/achr/*.csv"]
  fields: ["*.sd", "*.low", "*.median", "*.high"]
  errors: {sd: 0.7}
- files: ["metabolism/uniform/*", "metabolism/achr/*"]
  fields: ["*r_hat"]
  relative: 0.05
- files: ["metabolism/uniform/*", "metabolism/achr/*"]
  fields: ["*ess", "*se"]
  relative: 0.5
- files: [metabolism/uniform/metrics.json]
  fields: [enclosed_share.mean]
  errors: {se: 6}
- files: [metabolism/uniform/metrics.json]
  fields: [thinning, relative_violation]
  free: true
# A degenerate linear program has several best vertices.
- files: [metabolism/warmup/metrics.json]
  fields: [vertices]
  relative: 0.2
- files: [control/hmc/metrics.json]
  fields: ["draws.*", "ess.*", divergences]
  free: true
# The lower end of k_deg lies in a long, flat tail, where about six independent draws set it.
- files: [control/hmc/metrics.json]
  fields: [interval.1.0]
  relative: 1
- files: [control/hmc/metrics.json]
  fields: ["interval.*", "fitted.*", "r_hat.*", acceptance]
  relative: 0.15

# Training drifts apart in the same way. A score may move by the width of its own interval.
- files: ["learning/nestor/*", "learning/sequence/*", "learning/vit/*", "learning/*_probe/*"]
  fields: ["*.value", "*.rate", "*.low", "*.high"]
  intervals: 1
- files: ["learning/*"]
  fields: ["*.outcome"]
  free: true

# At the annulus's ends the filter has data on one side only, and magnifies the last digits of a wall.
- files: [analytic/metrics.json, pixel/metrics.json]
  fields: ["*cyclic_norm.?", "*cyclic_norm.1?", "*cyclic_norm.1[12]?"]
  absolute: 0.002

# Rounding changes a rendered pixel here and there, which may carry one plate over a threshold.
- files: [calibration/plates.csv]
  fields: ["*_p_value"]
  absolute: 0.02
- files: [calibration/plates.csv]
  free: true
- files: [calibration/metrics.json]
  fields: ["*.verdicts.*"]
  relative: 0.02
- files: [calibration/lifelike.csv]
  fields: ["*q", "*se", "*systematic"]
  absolute: 0.005
- files: [calibration/lifelike.csv]
  free: true
- files: [calibration/metrics.json]
  fields: ["*_flow", "*_flow_se", "*.floor", "*.scatter", "*.stated_error", "*.largest_error"]
  absolute: 0.002
- files: [calibration/metrics.json]
  fields: ["*.power*", "*.false_*"]
  absolute: 0.03
- files: [fronts/plates.csv, fronts/metrics.json]
  fields: ["*ratio", "*.se", "*.q", "*.scatter", "*.stated_error", "*.mean_flow"]
  absolute: 0.005
- files: [fronts/plates.csv]
  free: true
- files: [fronts/metrics.json]
  fields: ["*.causes.*", "*.plates_needed", "*.pooled_wrong"]
  free: true
- files: [calibration/metrics.json, frontnull/metrics.json, fronts/metrics.json, detection/metrics.json]
  fields: ["*.rate", "*.low", "*.high"]
  intervals: 0.3

# A small p-value magnifies the last digits of its score, and a loss is placed to a ring.
- files: [competition/metrics.json]
  fields: ["*.p_value"]
  relative: 0.2
  absolute: 1.0e-4
- files: [competition/metrics.json]
  fields: ["*.mutant_start", "*.mutant_end", "*_mm"]
  absolute: 0.02

- files: [detection/metrics.json]
  fields: ["*.flows.*", "*.wandering", "*.pooled.*"]
  absolute: 0.03
# A plate's design is the best of a lattice, so a near tie gives it a neighbour.
- files: [control/informed/metrics.json]
  fields: ["*.outcome", "*.objectives.*", "*.succeeded.*"]
  free: true
- files: [control/informed/metrics.json]
  fields: ["*.mean", "*.value", "*.low", "*.high", flow_rmse]
  absolute: 0.005

# A trajectory on the edge of a bin or a threshold may fall on either side.
- files: ["control/chunks/*"]
  fields: ["*.reduction.*", "*.retention.*", "*.reduced", "*.retained", "*.succeeded"]
  absolute: 5
  relative: 0.005
- files: [control/montecarlo/metrics.json]
  fields: ["*.counts.*"]
  absolute: 15
  relative: 0.005
- files: [control/montecarlo/metrics.json]
  fields: ["*.rate", "*.low", "*.high"]
  intervals: 0.3
# Designs that nearly tie may swap places, or cross the front. Their sorted objectives stay.
- files: [control/sweep/metrics.json]
  fields: ["best.*.objective"]
  relative: 1.0e-3
  absolute: 1.0e-4
- files: [control/sweep/metrics.json]
  fields: ["best.*", "front.*"]
  free: true

# NSGA-II breeds from comparisons, so one near tie gives another population.
- files: [control/diagnostic/metrics.json]
  fields: ["frontier.hypervolume*"]
  relative: 0.03
- files: [control/diagnostic/metrics.json]
  fields: ["frontier.*", "first_hit.*", "downstream.*"]
  free: true

# All else is the same arithmetic with other rounding, much of it in float32.
- files: ["*"]
  relative: 1.0e-3
  absolute: 1.0e-4
