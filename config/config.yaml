# Every default; README.md in this folder explains the keys. The sizes here are the quick scale's,
# and scales/<scale>.yaml replaces some of them.
scale: quick
seed: 0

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
