#!/usr/bin/env bash
# Runs an experiment as a job array, with a shard and a folder for each task:
#
#   sbatch shards.sbatch FOLDER PROGRAM run MODEL OPTIONS..
#
# Options given to sbatch override those below. A task that is requeued or submitted again goes on
# from what it has saved.

#SBATCH --job-name=devs
#SBATCH --array=0-7
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --output=devs-%A-%a.log

set -euo pipefail
folder=${1:?name a folder for the shards, and then the command}
shift
exec "$@" --shard slurm --threads "${SLURM_CPUS_PER_TASK:-1}" --out "$folder/$SLURM_ARRAY_TASK_ID"
