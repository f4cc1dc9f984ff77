#!/usr/bin/env bash
# Spreads a sweep over a Slurm job array, one shard a task. Its arguments are those of `seqbound sweep`:
#
#     sbatch examples/sweep.sbatch tick --states 2 --length 3..50 -o results
#
# Two minutes before its time is up, a task gets SIGUSR1, writes the best certificate so far, and stops.
# Submit it again to finish what was cut short: verified files are kept.
#
#SBATCH --job-name=seqbound
#SBATCH --array=1-8
#SBATCH --cpus-per-task=2
#SBATCH --mem=16G
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --output=seqbound-%A-%a.log
set -euo pipefail

first=${SLURM_ARRAY_TASK_MIN:?submit this script with sbatch, as a job array}
shards=$SLURM_ARRAY_TASK_COUNT
if [ $((SLURM_ARRAY_TASK_MAX - first + 1)) -ne "$shards" ]; then
    echo "error: the array has gaps: give one range, such as --array=1-8" >&2
    exit 2
fi

# The signal goes to this shell alone, so seqbound takes its place.
exec seqbound sweep "$@" \
    --shard "$((SLURM_ARRAY_TASK_ID - first + 1))/$shards" \
    --threads "${SLURM_CPUS_PER_TASK:-1}"
