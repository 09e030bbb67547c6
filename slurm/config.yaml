# `snakemake --profile slurm`: the paper's sizes, each rule in its own conda env.

# Your site: its account, its partitions, and how it spells one A100. Nothing else needs a change.
default-resources:
  # slurm_account: my-account
  slurm_partition: cpu
  mem_mb: 2000
  runtime: 15
set-resources:
  endpoint: &a100 {slurm_partition: gpu, gpu: 1, gpu_model: a100}
  # Where only --gres works:  &a100 {slurm_partition: gpu, gpu: 0, gres: "gpu:a100:1"}

  # The other rules that can use a GPU.
  resolution: *a100
  cyclesweep: *a100
  frontnull: *a100
  lattice: *a100
  sweep: *a100
  adjoint: *a100
  montecarlo_chunk: *a100
  spherical: *a100
  diagnostic: *a100
  bsde: *a100
  achr: *a100
  stability_set: *a100
  nestor: *a100
  agar_probe: *a100
  sequence: *a100
  vit: *a100

executor: slurm
jobs: 50
software-deployment-method: [conda]
# A file and not `config`, so that a --config of yours adds to it and does not replace it.
configfile: run.yaml
retries: 2
rerun-incomplete: true
latency-wait: 60
# Each figure takes seconds.
group-components: {figures: 7}
