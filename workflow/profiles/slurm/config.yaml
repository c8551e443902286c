# restropy run my.yaml --profile slurm --default-resources slurm_account=ACCOUNT slurm_partition=PARTITION
executor: slurm
jobs: 200
retries: 2 # each with twice the memory and time
keep-going: true
rerun-incomplete: true
latency-wait: 60
set-threads:
  features: 1 # the other stages of a batch share its allocation, and use one core
