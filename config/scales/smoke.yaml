# The smallest sizes that run every rule, for tests.
analytic: {size: 512, trials: 100}
pixel: {size: 640, images: 1}
strict: {replicates: 500}
stochastic: {trials: 20}
nullphase: {plates: 2, boundaries: [8, 12], levels: [0.0, 1.0]}
calibration: {size: 512, plates: 1}
endpoint: {size: 512}
resolution: {sizes: [512, 640], replicates: 1}
cyclesweep: {size: 512, doses: 4, replicates: 1}
frontnull: {size: 512, endpoints: 1}
lattice: {size: 512, colonies: 2}
