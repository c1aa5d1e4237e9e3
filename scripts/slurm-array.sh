#!/bin/bash
# A sweep as a Slurm job array. Run it on the login node; it submits three jobs: one conditions,
# an array projects the shards, and one merges them.
# Usage: slurm-array.sh STUDY OUTPUT.h5 SHARDS [FLAG OF shoal run...]
# Give the partition, time and so on as SBATCH_PARTITION, SBATCH_TIMELIMIT and the like.
#SBATCH --cpus-per-task=16
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --kill-on-invalid-dep=yes
set -euo pipefail

# A job is told its step and its program in its arguments, since it may inherit no environment.
step=submit shoal=$(command -v shoal || true)
if [[ ${1:-} == --step ]]; then step=$2 shoal=$3; shift 3; fi
if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: $0 STUDY OUTPUT.h5 SHARDS [FLAG OF shoal run...]" >&2
  exit 2
fi
study=$1 output=$2 shards=$3 arguments=("$@")
stem=${output%.h5} restarts=${SLURM_RESTART_COUNT:-0}

# Conditioning takes all the flags but those on what to store.
common=() storage=() force=() restart=() conditioned=
shift 3
while (($#)); do
  case $1 in
    --store | --series | --store-replicates | --compression) storage+=("$1" "${2:-}"); shift ;;
    --store=* | --series=* | --store-replicates=* | --compression=*) storage+=("$1") ;;
    --conditioned) conditioned=${2:-}; shift ;;
    --conditioned=*) conditioned=${1#*=} ;;
    --force) force=(--force) ;;
    --restart) ((restarts > 0)) || restart=(--restart) ;; # a requeued job keeps its own work
    *) common+=("$1") ;;
  esac
  (($# == 0)) || shift
done
fits=${conditioned:-$stem.conditioned.h5}

# Runs shoal, which keeps an output only if it holds this very run. At the warning of the time limit
# shoal saves its work, and this job or array task alone goes back in the queue.
bring_up_to_date() {
  local warned=0 status=0 child='' job=$SLURM_JOB_ID
  [[ -z ${SLURM_ARRAY_TASK_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID:-$job}_$SLURM_ARRAY_TASK_ID
  trap 'warned=1; kill -USR1 $child 2>/dev/null || true' USR1
  "$shoal" "$@" --update &
  child=$!
  wait $child || status=$?
  if ((warned)); then
    status=0
    wait $child || status=$?
    if ((status != 0)) && [[ $step == merge ]] && ((restarts >= 2)); then
      echo "A merge starts afresh each time, and three have run out of time. Give it longer." >&2
    elif ((status != 0)); then
      scontrol requeue "$job"
    fi
  fi
  return $status
}

submit() {
  local name=$1 job
  job=$(sbatch --parsable "${@:2}" "$0" --step "$name" "$shoal" "${arguments[@]}")
  echo "${job%;*}"
}

case $step in
  submit)
    [[ -n $shoal ]] || { echo "$0: there is no shoal on the PATH." >&2; exit 2; }
    shoal=$(realpath "$shoal") after=()
    if [[ -z $conditioned ]]; then job=$(submit condition); after=(--dependency="afterok:$job"); fi
    job=$(submit project "${after[@]}" --array="1-$shards")
    job=$(submit merge --dependency="afterok:$job")
    echo "Submitted. Job $job will write $output."
    [[ ! -e $output ]] || ((${#force[@]})) ||
      echo "$output exists. Without --force, the merge will refuse to replace it with another run." >&2
    ;;
  condition) bring_up_to_date condition "$study" "${common[@]}" "${restart[@]}" --force -o "$fits" ;;
  project)
    bring_up_to_date run "$study" "${common[@]}" "${storage[@]}" "${restart[@]}" --force \
      --conditioned "$fits" --shard "$SLURM_ARRAY_TASK_ID/$shards" -o "$stem.part-$SLURM_ARRAY_TASK_ID.h5"
    ;;
  merge)
    parts=()
    for ((part = 1; part <= shards; ++part)); do parts+=("$stem.part-$part.h5"); done
    bring_up_to_date merge "${parts[@]}" "${force[@]}" -o "$output"
    ;;
esac
