#!/bin/bash
# Runs a study or a sweep over an allocation. After a requeue, or if submitted again, it resumes.
#
#   sbatch --nodes=8 --cpus-per-task=32 study.sbatch STUDY OUT [flags of `aeolia submit`]
#
#SBATCH --job-name=aeolia
#SBATCH --ntasks-per-node=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

study=${1:?give a study} out=${2:?give a folder that every node can see}
shift 2
aeolia=${AEOLIA:-aeolia}
export AEOLIA_ACCESS=$out/state/access.toml

# On the way out, the workers hand back their tasks, and then the coordinator commits.
workers='' coordinator='' client=''
stop() {
    for process in $client $workers $coordinator; do
        kill "$process" 2>/dev/null && wait "$process" || true
    done
}
trap stop EXIT
trap 'exit 143' TERM

"$aeolia" coordinator --state "$out/state" --one-study --listen "${AEOLIA_LISTEN:-0.0.0.0:0}" &
coordinator=$!
srun --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --no-kill --kill-on-bad-exit=0 --wait=0 \
    "$aeolia" worker ${AEOLIA_EVALUATOR:+--evaluator "$AEOLIA_EVALUATOR"} &
workers=$!
"$aeolia" submit "$study" --wait --out "$out" "$@" &
client=$!

# The client ends first, unless the coordinator fails or every worker does.
wait -n
