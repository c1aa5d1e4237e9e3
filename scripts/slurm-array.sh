#!/bin/bash
# A sweep as a Slurm job array. Run it on the login node; it submits three jobs: one conditions,
# an array projects the shards, and one merges them.
# Usage: slurm-array.sh STUDY OUTPUT.h5 SHARDS [FLAG OF shoal run...]
# Give the partition, time and so on as SBATCH_PARTITION, SBATCH_TIMELIMIT and the like.
#SBATCH --cpus-per-task=16
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Runs shoal unless its output is there. At the warning of the time limit, shoal saves its work and
# the job goes back in the queue.
make_file() {
  local file=$1 warned=0 status=0
  shift
  [[ -e $file ]] && return
  shoal "$@" -o "$file" &
  local child=$!
  trap 'warned=1; kill -USR1 $child' USR1
  wait $child || status=$?
  if ((warned)); then
    status=0
    wait $child || status=$?
    ((status == 0)) || scontrol requeue "$SLURM_JOB_ID"
  fi
  return $status
}

(($# >= 3)) || { echo "Usage: $0 STUDY OUTPUT.h5 SHARDS [FLAG OF shoal run...]" >&2; exit 2; }
study=$1 output=$2 shards=$3
stem=${output%.h5}
case ${SHOAL_STEP:-submit} in
  submit)
    job=$(SHOAL_STEP=condition sbatch --parsable "$0" "$@")
    job=$(SHOAL_STEP=project sbatch --parsable --dependency="afterok:${job%;*}" --array="1-$shards" "$0" "$@")
    SHOAL_STEP=merge sbatch --dependency="afterok:${job%;*}" "$0" "$@"
    ;;
  condition) make_file "$stem.conditioned.h5" condition "$study" ;;
  project)
    make_file "$stem.part-$SLURM_ARRAY_TASK_ID.h5" run "$study" --conditioned "$stem.conditioned.h5" \
      --shard "$SLURM_ARRAY_TASK_ID/$shards" "${@:4}"
    ;;
  merge) shoal merge "$stem".part-*.h5 -o "$output" ;;
esac
