#!/bin/bash
# Adds workers to a running coordinator. They may be pre-empted at any time.
#
#   sbatch --array=1-20 --cpus-per-task=8 --time=8:00:00 workers.sbatch OUT/state/access.toml
#
#SBATCH --job-name=aeolia-workers
#SBATCH --ntasks-per-node=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

access=${1:?give the access file}
exec srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --no-kill --kill-on-bad-exit=0 --wait=0 \
    "${AEOLIA:-aeolia}" worker --access "$access" ${AEOLIA_EVALUATOR:+--evaluator "$AEOLIA_EVALUATOR"}
