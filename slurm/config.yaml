# `snakemake --profile slurm`: the paper's sizes, each rule in its own conda env.
executor: slurm
jobs: 50
software-deployment-method: [conda]
config: [scale=paper]
latency-wait: 60
retries: 1
default-resources:
  # Name your site's account and partition here if it has no default.
  # slurm_account: my-account
  # slurm_partition: cpu
  mem_mb: 2000
  runtime: 15
