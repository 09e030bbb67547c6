# Every default; README.md in this folder explains the keys. The sizes here are the quick scale's,
# and scales/<scale>.yaml replaces some of them.
scale: quick
seed: 0
device: auto

samples: config/samples.tsv

sources: resources/sources.tsv
data_dir: null
download: false

analytic:
  size: 1024
  flow_noise: 0.04
  trials: 2000
  alpha: 0.05

pixel:
  size: 2048
  blur: 1.5
  noise: 6.0
  images: 2

publicaudit:
  strains: 4
  figure_panel: [0.0, 0.0, 0.5, 1.0]

strict:
  replicates: 30000
  strength: 0.06
  alpha: 0.05

stochastic:
  paths: 6
  diffusion: 0.5
  max_drift: 0.5
  trials: 500
  alpha: 0.05

nullphase:
  plates: 20
  boundaries: [8, 16, 32]
  levels: [0.0, 0.5, 1.0]
  alpha: 0.05

calibration:
  size: 1024
  plates: 6
  alpha: 0.05

replicates:
  table: null
  alpha: 0.05
  margin: 0.02

endpoint:
  size: 1536
  cycle: 0.5

resolution:
  sizes: [768, 1024, 1536]
  replicates: 2
  cycle: 0.5

cyclesweep:
  size: 1024
  max_cycle: 0.6
  doses: 6
  replicates: 2

frontnull:
  size: 1024
  endpoints: 4

lattice:
  size: 1024
  colonies: 3

forcing:
  result: null
  gain: 1.0

sweep:
  levels: [6, 4, 4, 6]
  cells: 12
  steps: 400

adjoint:
  designs: 4
  steps: 240
  iterations: 20

hmc:
  chains: 4
  draws: 400

montecarlo:
  chunks: 2
  trajectories: 20000
  steps: 2048
  spread: 0.1
  noise: 0.05

recheck:
  designs: 256

spherical:
  cells: 32
  steps: 400

identifiability:
  steps: 400

diagnostic:
  size: 256
  steps: 240
  iterations: 40
  population: 64
  generations: 30
  trajectories: 10

bsde:
  iterations: 200
  trajectories: 4096

metabolism:
  model: textbook
  medium: null
  min_growth: 0.0
  constraints: []

reconstruction:
  proteome: null
  seconds: 600

achr:
  chains: 2048
  transitions: 250000

uniform:
  chains: 4
  draws: 1000
  thinning: 2

community:
  manifest: null
  medium: null
  result: null

nestor:
  width: 96
  heads: 12
  layers: 3
  steps: 150

agar:
  folder: null
  backbone: null
  tiles: 60

sequence:
  histories: 2000
  steps: 300

stability_set:
  training: 30
  held_out: 20

vit:
  steps: 100
