#!/bin/bash
# A sweep as one MPI job, which requeues itself at its time limit and resumes.
# Usage: sbatch slurm-mpi.sh STUDY OUTPUT.h5 [FLAG OF shoal run...]
# With GPUs, ask for one task for each: sbatch --gpus-per-node=4 --ntasks-per-node=4 ...
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=8:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

(($# >= 2)) || { echo "Usage: sbatch $0 STUDY OUTPUT.h5 [FLAG OF shoal run...]" >&2; exit 2; }
flags=()
for flag in "${@:3}"; do
  # A requeued job keeps its own work.
  [[ $flag == --restart && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || flags+=("$flag")
done
mpirun --bind-to none shoal run "$1" -o "$2" "${flags[@]}" &
child=$! warned=0
# mpirun passes SIGUSR1 on to every rank.
trap 'warned=1; kill -USR1 $child' USR1
wait $child
status=$?
if ((warned)); then
  wait $child
  status=$?
  ((status == 0)) || scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
