# How far a result may lie from the reference on another processor, device or package version.
# For each field of a JSON file (`a.0.b`) or a table (`row.column`), the first rule that matches holds.
# A field with no rule must be equal. Whatever a rule allows, no verdict may change.
#
# `rounding` is for the same arithmetic with other last digits. It allows so many `units` in the last
# place `of` a double, a single or a ring (one of the about 250 on which an annulus is read). That is
# the place of the number itself, or of the `scale` of its terms if that is larger. Two whole numbers
# get none.
#
# `sampling` is for a number that other last digits draw anew, wholly or in a few of its trials. It
# allows so many `times` the number's own standard error. The `error` is
#   stated    the field named by `in`, beside the number or beside its nearest parent
#   interval  that of its 95% interval, from `low` to `high`
#   count     the root of the count
#   share     that of a share of as many trials as `in` names
#   draws     the number over the root of as many effective draws as `in` names
#   scatter   that of one of the values `in` a list, or of their mean if the number is not among them
# A `factor` turns that error into the error of another statistic of the same draws. Six errors are
# four of the difference of two independent samples, which thousands of fields do not reach by chance.
#
# A word that follows from the `signs_of` some numbers may change only if one of them may cross zero.
# With `range`, only the least and the most of each list are compared.
# `free` fields are not compared. They say what ran, or are single draws that a compared field sums up.

- files: ["*"]
  fields: [device, "*.device", "provenance.versions.*", "provenance.inputs.*.sha256"]
  free: true
  why: What ran.

# The exact tests

- files: [strict/metrics.json, metabolism/achr/metrics.json]
  fields: [reconstruction_error, step_parity]
  rounding: {of: double, units: 20, scale: 1}
  why: It is itself the rounding error of some 20 operations.
- files: [strict/metrics.json, stochastic/metrics.json, nullphase/metrics.json, learning/nestor_games/metrics.json, "learning/agar/*", "learning/agar_boxes/*"]
  rounding: {of: double, units: 1.0e+6, scale: 1}
  why: Doubles and the same random numbers, in sums of up to a million terms.
- files: [learning/nestor_games/carbons.csv]
  rounding: {of: single, units: 1}
  why: A table keeps eight digits.

# Images. They are drawn and read in singles.

- files: [analytic/metrics.json]
  fields: ["by_radius.cyclic_norm.*"]
  rounding: {of: ring, units: 1.25, scale: 1}
  why: Its picture has no blur, so a last digit moves a boundary by a whole pixel on some ring.
- files: [analytic/metrics.json]
  fields: ["*_rmse"]
  rounding: {of: ring, units: 1, scale: 0.025}
  why: The same, as one of its 100 rings.
- files: [pixel/metrics.json]
  fields: ["*cyclic_norm.?", "*cyclic_norm.1?", "*cyclic_norm.1[12]?"]
  rounding: {of: ring, units: 1, scale: 0.5}
  why: At the annulus's ends the filter has data on one side only, so the last ring weighs most.
- files: [pixel/metrics.json]
  fields: ["*_rmse"]
  rounding: {of: single, units: 1000, scale: 0.2}
  why: A mean over a thousand rings and pairs, of differences between flows of up to 0.2.
- files: [calibration/plates.csv]
  fields: ["*_p_value"]
  rounding: {of: ring, units: 5, scale: 1}
  why: Each boundary of a rough plate may end a ring sooner or later.
- files: [calibration/lifelike.csv]
  fields: ["*.q", "*.se", "*.systematic"]
  sampling: {error: stated, in: se, times: 0.25}
  why: &part The colony is the same, and another last digit changes only a few pixels of its boundaries.
- files: [fronts/plates.csv, fronts/metrics.json]
  fields: ["*ratio", "*.se", "*.q", "*.scatter", "*.stated_error", "*.mean_flow"]
  rounding: {of: ring, units: 1.25, scale: 1}
  why: The rim is placed to a ring.
- files: [calibration/plates.csv, calibration/lifelike.csv, fronts/plates.csv]
  fields: ["*.verdict", "*.reason", "*.covered", "*.exposure", "*.cause", "*.winner"]
  free: true
  why: One plate, which may cross a threshold. The rates of metrics.json count it.
- files: [calibration/metrics.json, frontnull/metrics.json, fronts/metrics.json]
  fields: ["*.verdicts.*", "*.causes.*", "*.plates_needed"]
  sampling: {error: count, times: 1}
  why: &crossing The plates are the same, and only one that lies on a threshold can cross it.
- files: [calibration/metrics.json, frontnull/metrics.json, fronts/metrics.json, detection/metrics.json]
  fields: ["*.rate", "*.low", "*.high"]
  sampling: {error: interval, times: 1.2}
  why: *crossing
- files: [calibration/metrics.json, fronts/metrics.json, detection/metrics.json]
  fields: ["*.power*", "*.false_*", "*.pooled_wrong", "*.pooled.*"]
  sampling: {error: share, in: plates, times: 1}
  why: *crossing
- files: [calibration/metrics.json]
  fields: ["*_flow", "*_flow_se", "*.floor", "*.scatter", "*.stated_error"]
  sampling: {error: stated, in: pooled_flow_se, times: 0.4}
  why: *part
- files: [calibration/metrics.json]
  fields: ["*.largest_error"]
  rounding: {of: ring, units: 1, scale: 0.5}
  why: A boundary may end a ring sooner or later.
- files: [detection/metrics.json]
  fields: ["*.flows.*", "*.wandering"]
  rounding: {of: ring, units: 4, scale: 1}
  why: A median of few plates, whose sectors may close some rings sooner or later.
- files: [competition/metrics.json]
  fields: ["*.p_value"]
  rounding: {of: ring, units: 50, scale: 5.0e-4}
  why: A score of 5 that moves by two rings' worth moves its p-value by a fifth.
- files: [competition/metrics.json]
  fields: ["*.mutant_start", "*.mutant_end", "*_mm"]
  rounding: {of: ring, units: 5, scale: 1}
  why: The inoculum, the rim and a strain's loss are placed to a few rings.
- files: ["analytic/*", "pixel/*", "calibration/*", "competition/*", "publicaudit/*", "endpoint/*", "resolution/*", "cyclesweep/*", "frontnull/*", "fronts/*", "lattice/*", "detection/*", "learning/persistence/*", "control/forcing/*"]
  rounding: {of: single, units: 10000, scale: 0.1}
  why: Sums over some ten thousand pixels of a boundary, and flows of about 0.1.

# Metabolism. A chain forgets its last digit within some moves, and then draws another sample.

- files: [metabolism/reconstruction/metrics.json]
  fields: [solver.iterations]
  free: true
  why: What ran.
- files: [metabolism/reconstruction/metrics.json]
  fields: [solver.gap]
  sampling: {error: stated, in: gap, times: 0.5}
  why: The gap is the solver's own bound on its error, and another path to the same model has another.
- files: [metabolism/warmup/metrics.json]
  fields: [vertices]
  sampling: {error: count, times: 6}
  why: A degenerate linear program has several best vertices, and rounding picks one.
- files: ["metabolism/reconstruction/*", "metabolism/warmup/*", "metabolism/community/*"]
  rounding: {of: single, units: 100, scale: 1}
  why: The solver stops at about the last place of a single, in each of some 100 constraints.
- files: ["metabolism/uniform/*", "metabolism/achr/*"]
  fields: [relative_violation]
  rounding: {of: double, units: 1000, scale: 1}
  why: It is itself the rounding error of sums over a thousand fluxes.
- files: ["metabolism/uniform/*", "metabolism/achr/*"]
  fields: [worst_violation]
  rounding: {of: double, units: 1000, scale: 1000}
  why: The same, for fluxes of up to 1,000.
- files: ["metabolism/uniform/*.csv", "metabolism/achr/*.csv"]
  fields: ["*.mean"]
  sampling: {error: stated, in: mean_se, times: 6}
  rounding: &fixed {of: single, units: 1, scale: 1}
  why: Another sample. A fixed flux has only the solver's error.
- files: ["metabolism/uniform/*.csv"]
  fields: ["*.sd", "*.median"]
  sampling: {error: stated, in: mean_se, factor: 1.5, times: 6}
  rounding: *fixed
  why: No flux of a uniform sample has a longer tail than the exponential law, for which that is √2.
- files: ["metabolism/uniform/*.csv", "metabolism/achr/*.csv"]
  fields: ["*.sd", "*.low", "*.median", "*.high"]
  sampling: {error: stated, in: mean_se, factor: 6, times: 6}
  rounding: *fixed
  why: The 97.5% point of an exponential law has six times the error of its mean.
- files: ["metabolism/uniform/*.csv", "metabolism/achr/*.csv"]
  fields: ["*.ess", "*.mean_se"]
  sampling: {error: draws, in: ess, factor: 4.5, times: 6}
  why: &ess An ESS sums some ten correlation times of lags, so it is good to √(20 / ESS) of itself.
- files: [metabolism/uniform/metrics.json, metabolism/achr/metrics.json]
  fields: ["*_ess", enclosed_share.se]
  sampling: {error: draws, in: min_ess, factor: 4.5, times: 6}
  why: *ess
- files: [metabolism/uniform/metrics.json]
  fields: [enclosed_share.mean]
  sampling: {error: stated, in: se, times: 6}
  why: Another sample.
- files: ["metabolism/uniform/*.csv"]
  fields: ["*.r_hat"]
  sampling: {error: draws, in: ess, factor: 0.07, times: 6}
  why: &mixed The R-hat of m mixed chains scatters by √m / ESS, and √(m / ESS) is under 0.07.
- files: [metabolism/uniform/metrics.json]
  fields: ["*_r_hat"]
  sampling: {error: draws, in: min_ess, factor: 0.07, times: 6}
  why: *mixed
- files: ["metabolism/achr/*.csv"]
  fields: ["*.r_hat"]
  sampling: {error: draws, in: ess, factor: 0.7, times: 6}
  why: &unmixed The R-hat of chains that have not mixed is a ratio of two standard deviations.
- files: [metabolism/achr/metrics.json]
  fields: ["*_r_hat"]
  sampling: {error: draws, in: min_ess, factor: 0.7, times: 6}
  why: *unmixed

# Learning. Training drifts apart, but is scored on the same held-out data.

- files: ["learning/nestor/*"]
  fields: ["*.value", "*.low", "*.high"]
  sampling: {error: interval, times: 2}
  why: Less than the ledger allows for other test rows.
- files: ["learning/sequence/*", "learning/vit/*", "learning/*_probe/*"]
  fields: ["*.value", "*.rate", "*.low", "*.high"]
  sampling: {error: interval, times: 4}
  why: The width of the score's own interval.
- files: ["learning/*"]
  fields: ["*.against.*.outcome"]
  signs_of: [lead.low, lead.high]
  why: A model wins if the interval of its lead lies above zero.

# Control. Its kernels work in singles.

- files: [control/hmc/metrics.json]
  fields: ["draws.*"]
  free: true
  why: Single draws of a chain. Their `interval` is compared.
- files: [control/hmc/metrics.json]
  fields: [interval.1.0]
  sampling: {error: draws, in: ess.1, factor: 6, times: 6}
  why: The lower end of k_deg lies in a long, flat tail, where few draws set it.
- files: [control/hmc/metrics.json]
  fields: ["interval.*", "fitted.*"]
  sampling: {error: draws, in: ess.1, factor: 0.7, times: 6}
  why: A 2.5% point has 2.7 times the error of a mean, of a posterior that spreads by a quarter.
- files: [control/hmc/metrics.json]
  fields: ["ess.*"]
  sampling: {error: draws, in: ess.1, factor: 4.5, times: 6}
  why: *ess
- files: [control/hmc/metrics.json]
  fields: ["r_hat.*", acceptance]
  sampling: {error: draws, in: ess.1, factor: 0.15, times: 6}
  why: The chance of acceptance scatters by under 0.15 between moves, and an R-hat by less.
- files: [control/hmc/metrics.json]
  fields: [divergences]
  sampling: {error: count, times: 6}
  why: Another sample.
- files: ["control/chunks/*"]
  fields: ["*.reduction.*", "*.retention.*", "*.reduced", "*.retained", "*.succeeded"]
  sampling: {error: count, times: 2}
  why: &edge The trajectories are the same, and only one on the edge of a bin or threshold can cross it.
- files: [control/montecarlo/metrics.json]
  fields: ["*.counts.*"]
  sampling: {error: count, times: 2}
  why: *edge
- files: [control/montecarlo/metrics.json]
  fields: ["*.rate", "*.low", "*.high"]
  sampling: {error: interval, times: 1.2}
  why: *edge
- files: [control/recheck/metrics.json]
  fields: ["projection.success*", well_mixed.success]
  sampling: {error: share, in: projection.designs, times: 1}
  why: *edge
- files: [control/sweep/metrics.json]
  fields: ["best.*.objective"]
  rounding: &steps {of: single, units: 10000, scale: 0.1}
  why: Designs that nearly tie may swap places, but their sorted objectives stay.
- files: [control/sweep/metrics.json]
  fields: ["best.*"]
  free: true
  why: Single designs, which a near tie moves in the list. `chosen` and `by_target` are compared.
- files: [control/sweep/metrics.json]
  fields: ["front.0.*", "front.1.*", "front.2.*"]
  range: true
  rounding: *steps
  why: A near tie adds a design to the front, or takes one off it. Its ends stay.
- files: [control/sweep/metrics.json]
  fields: ["*.chance"]
  sampling: {error: share, in: draws, times: 1}
  why: The scenarios are the same, and only one on a threshold can cross it.
- files: [control/informed/metrics.json]
  fields: ["*.objectives.*", "*.chances.*"]
  free: true
  why: One game, to which a near tie gives another design. The means are compared.
- files: [control/informed/metrics.json]
  fields: ["*.outcome"]
  signs_of: [low, high]
  why: An arm wins if the interval of its lead lies above zero.
- files: [control/informed/metrics.json]
  fields: ["*.value", "*.rate", "*.low", "*.high"]
  sampling: {error: interval, times: 1}
  rounding: *steps
  why: &tie The games are the same, and only a near tie gives one of them another design.
- files: [control/informed/metrics.json]
  fields: ["*.mean"]
  sampling: {error: interval, in: [succeeded.low, succeeded.high], times: 0.25}
  why: *tie
- files: [control/informed/metrics.json]
  fields: ["*share_from_the_image"]
  sampling: {error: interval, in: [gain_over_blind.image.low, gain_over_blind.image.high], factor: 5, times: 1}
  why: The image's gain over one of about a fifth.
- files: [control/informed/metrics.json]
  fields: ["*.targets.*", "*.as_blind"]
  sampling: {error: count, times: 1}
  why: *tie
- files: [control/informed/metrics.json]
  fields: [flow_rmse]
  sampling: {error: draws, in: traced, factor: 0.3, times: 1}
  why: The error of an r.m.s. of six flows a plate.
- files: [control/diagnostic/metrics.json]
  fields: ["frontier.losses.*", frontier.chosen.production, frontier.chosen.degradation, frontier.chosen.permeability, frontier.chosen.protection, frontier.chosen.exposure]
  free: true
  why: Single members of NSGA-II's population, which one near tie replaces. Their hypervolume is compared.
- files: [control/diagnostic/metrics.json]
  fields: [frontier.hypervolume]
  sampling: {error: scatter, in: "frontier.losses.*.1", times: 1}
  why: Another population covers the same front at other points.
- files: [control/diagnostic/metrics.json]
  fields: ["frontier.*"]
  sampling: {error: scatter, in: "frontier.losses.*.1", times: 4}
  why: It also comes to the front at another pace, and has another best member.
- files: [control/diagnostic/metrics.json]
  fields: ["downstream.index.*", downstream.mean_improvement]
  sampling: {error: scatter, in: "downstream.index.*", times: 3}
  why: &member The noise is the same, but the design is the best member of another population.
- files: [control/diagnostic/metrics.json]
  fields: ["first_hit.times.*"]
  sampling: {error: scatter, in: "first_hit.times.*", times: 3}
  why: *member
- files: [control/diagnostic/metrics.json]
  fields: ["first_hit.final_undesired.*"]
  sampling: {error: scatter, in: "first_hit.final_undesired.*", times: 3}
  why: *member
- files: [control/bsde/metrics.json]
  fields: ["losses.*"]
  rounding: {of: single, units: 10000, scale: 0.01}
  why: The square of an error of some 0.03, which itself rounds as the densities do.
- files: ["control/*"]
  rounding: *steps
  why: Some five operations in each of up to 2,000 steps, on densities of 0.1 and more.
