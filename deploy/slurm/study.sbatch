#!/bin/bash
# Runs a study or a sweep over an allocation. After a requeue, or if submitted again, it resumes.
#
#   sbatch --nodes=8 --cpus-per-task=32 study.sbatch STUDY OUT [flags of `aeolia submit`]
#
#SBATCH --job-name=aeolia
#SBATCH --ntasks-per-node=1
#SBATCH --no-kill
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

study=${1:?give a study} out=${2:?give a folder that every node can see}
shift 2
aeolia=${AEOLIA:-aeolia} threads=${SLURM_CPUS_PER_TASK:-1}
export AEOLIA_ACCESS=$out/state/access.toml
fetch=("$aeolia" fetch --state "$out/state" --out "$out")
[[ " $* " != *" --no-case-folders "* ]] || fetch+=(--no-case-folders)

# srun answers SIGTERM by killing its tasks, so the workers are signalled through Slurm. The first
# signal misses those that are still starting, and those on a lost node never end.
stop_workers() {
    for tick in {0..59}; do
        kill -0 "$workers" 2>/dev/null || return 0
        ((tick % 30)) || scancel --quiet --signal=INT "$SLURM_JOB_ID" 2>/dev/null || true
        sleep 0.2
    done
    kill "$workers" 2>/dev/null || true
}

# The workers hand back their islands, and then the coordinator commits.
workers='' coordinator='' client='' interrupted=''
stop() {
    trap '' TERM
    kill "$client" 2>/dev/null || true
    stop_workers
    kill "$coordinator" 2>/dev/null || true
    wait
    [[ -z $interrupted ]] || "${fetch[@]}" || true
}
trap stop EXIT
trap 'interrupted=yes; exit 143' TERM

# As a standby it also waits for the coordinator of an earlier start that has yet to exit.
"$aeolia" coordinator --state "$out/state" --standby --one-study --listen "${AEOLIA_LISTEN:-0.0.0.0:0}" &
coordinator=$!
srun --cpus-per-task="$threads" --no-kill --kill-on-bad-exit=0 --wait=0 \
    "$aeolia" worker --threads "$threads" ${AEOLIA_EVALUATOR:+--evaluator "$AEOLIA_EVALUATOR"} &
workers=$!
"$aeolia" submit "$study" --wait --out "$out" "$@" &
client=$!

# The client ends first, unless the coordinator or every worker does. Slurm signals those before
# this script when it ends the job.
while kill -0 "$client" && kill -0 "$coordinator" && kill -0 "$workers"; do
    sleep 0.5 &
    wait $! || true
done 2>/dev/null
code=1
kill -0 "$client" 2>/dev/null || { wait "$client" && code=0 || code=$?; }
((code != 1)) || interrupted=yes
exit "$code"
