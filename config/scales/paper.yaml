# The paper's sizes, and ours where it gives none.
analytic: {size: 2048, trials: 30000}
pixel: {size: 2048, images: 10}
stochastic: {trials: 5000}
nullphase: {plates: 100, boundaries: [8, 12, 16, 24, 32], levels: [0.0, 0.25, 0.5, 1.0]}
calibration: {size: 1024, plates: 36, equal: 288}
resolution: {sizes: [1024, 1536, 2048, 3072, 4096], replicates: 3}
cyclesweep: {size: 3072, doses: 8, replicates: 6}
frontnull: {size: 1024, endpoints: 30}
lattice: {size: 1024, colonies: 12}
fronts: {size: 1024, plates: 10}
detection: {size: 768, cycles: [0.5, 0.75, 1.0, 1.25], fineness: [1, 2, 4], plates: 20}
informed: {plates: 80}
sweep: {levels: [8, 6, 6, 8], steps: 2000, draws: 128}
adjoint: {designs: 32, iterations: 100}
hmc: {draws: 2000}
montecarlo: {chunks: 10, trajectories: 100000}
recheck: {designs: 1024}
spherical: {cells: 128, steps: 2000}
identifiability: {steps: 2000}
diagnostic: {size: 1024, iterations: 200, population: 256, generations: 500}
bsde: {iterations: 800, trajectories: 32768}
metabolism: {model: carved}
achr: {transitions: 1000000}
uniform: {chains: 8, draws: 2000}
nestor: {width: 768, steps: 700}
agar: {tiles: 60}
sequence: {histories: 20000, steps: 5000}
stability_set: {training: 300, held_out: 160}
vit: {steps: 1500}
