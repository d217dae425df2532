#!/bin/bash
# Adds workers to a running coordinator. They may be pre-empted at any time.
#
#   sbatch --array=1-20 --cpus-per-task=8 --time=8:00:00 workers.sbatch OUT/state/access.toml
#
#SBATCH --job-name=aeolia-workers
#SBATCH --ntasks-per-node=1
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

access=${1:?give the access file} threads=${SLURM_CPUS_PER_TASK:-1}

# Slurm sends SIGTERM to the workers too. This script outlives them, so that they can hand back
# their islands.
trap : TERM
srun --cpus-per-task="$threads" --no-kill --kill-on-bad-exit=0 --wait=0 \
    "${AEOLIA:-aeolia}" worker --access "$access" --threads "$threads" \
    --idle-timeout "${AEOLIA_IDLE_TIMEOUT:-10m}" ${AEOLIA_EVALUATOR:+--evaluator "$AEOLIA_EVALUATOR"}
