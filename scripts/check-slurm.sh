#!/bin/bash
# Starts a one-node Slurm in a private network, takes both Slurm scripts through a time limit and a
# requeue, compares their bits with a plain run, and stops what it started. It needs root, and
# takes about five minutes, most of it waiting for Slurm's clock.
# Usage: check-slurm.sh [BUILD FOLDER]
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
if [[ ${1:-} != --inside ]]; then
  "$root/scripts/setup.sh" test slurm
  [[ -n ${1:-} ]] || "$root/scripts/build.sh"
  # With its own process namespace too, no daemon or job can outlive this script.
  exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --inside "$(realpath "${1:-$root/build}")"
fi
build=$2
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

fail() { tail -n 15 slurm-*.out ./*.log >&2; echo "FAILED: $*" >&2; exit 1; }
await() { # SECONDS COMMAND...
  for ((i = 0; i < $1; ++i)); do "${@:2}" && return; sleep 1; done
  fail "waited $1 s for: ${*:2}"
}

start_slurm() {
  hostname localhost
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # name look-ups want an address besides 127.0.0.1
  mkdir state spool bin
  mungekey --create --keyfile "$work/munge.key"
  munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>munge.log &
  export SLURM_CONF=$work/slurm.conf
  cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge,cred_expire=10
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=64
PartitionName=all Nodes=localhost Default=YES
END
  await 10 test -S munge
  slurmctld -D >slurmctld.log 2>&1 &
  slurmd -D >slurmd.log 2>&1 &
  await 30 is_idle
}
is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
is_done() { [[ -z $(squeue --noheader) ]]; }

# Stands in for a long run. On its first start, a job that is marked slow is paused once it has
# saved some work, until the warning of the time limit comes.
write_slow_shoal() {
  cat >bin/shoal <<END
#!/bin/bash
output=\$(sed -n 's/.* -o \([^ ]*\).*/\1/p' <<<"\$*")
[[ -e \$output.slow && \${SLURM_RESTART_COUNT:-0} == 0 ]] || exec "$build/shoal" "\$@"
"$build/shoal" "\$@" &
child=\$!
trap 'kill -USR1 \$child; kill -CONT \$child' USR1
until compgen -G "\$output.work/\$(<"\$output.slow")" >/dev/null || [[ -e \$output ]]; do sleep 0.005; done
kill -STOP \$child
wait \$child
wait \$child
END
  chmod +x bin/shoal
  export PATH=$work/bin:$PATH
}

restarts() { scontrol show job "$1" | grep -o 'Restarts=[0-9]*' | cut -d= -f2; }
expect_same() { h5diff "$1" "$2" >/dev/null || fail "$1 differs from $2"; }

start_slurm
write_slow_shoal
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 \
  OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
study=$root/scenarios/rex-sole/study.toml
flags=(--replicates 64 --threads 1 --seed 5 --series ssb,catch)
shoal run "$study" "${flags[@]}" -o plain.h5 -q >/dev/null
shoal run "$study" "${flags[@]}" --set 'stock.m = 0.22' -o changed.h5 -q >/dev/null

echo "The array's last task, its merge and the MPI job each meet their time limit."
echo 'piece_*[0-9]' | tee array.part-3.h5.slow >mpi.h5.slow
echo unfinished >array.h5.slow
mpi=$(sbatch --parsable --nodes=1 --ntasks-per-node=2 --cpus-per-task=1 --time=5 \
  "$root/scripts/slurm-mpi.sh" "$study" mpi.h5 "${flags[@]}" --restart)
SBATCH_EXPORT=NONE SBATCH_TIMELIMIT=3 "$root/scripts/slurm-array.sh" "$study" array.h5 3 "${flags[@]}"
array=$((mpi + 2)) merge=$((mpi + 3))
await 600 is_done
expect_same plain.h5 array.h5
expect_same plain.h5 mpi.h5
counts="$(restarts "${array}_1") $(restarts "${array}_2") $(restarts "${array}_3") $(restarts $merge) $(restarts "$mpi")"
[[ $counts == "0 0 1 1 1" ]] || fail "the three tasks, the merge and the MPI job restarted $counts times"
grep -q Resuming "slurm-${array}_3.out" && grep -q Resuming "slurm-$mpi.out" || fail "no work was resumed"
rm ./*.slow

echo "The same run keeps its parts, and a changed study makes them again."
before=$(stat -c %y array.part-1.h5 array.conditioned.h5)
"$root/scripts/slurm-array.sh" "$study" array.h5 3 "${flags[@]}" 2>/dev/null
await 120 is_done
[[ $before == "$(stat -c %y array.part-1.h5 array.conditioned.h5)" ]] || fail "finished work was done again"
"$root/scripts/slurm-array.sh" "$study" array.h5 2 "${flags[@]}" --set 'stock.m = 0.22' --force
await 120 is_done
expect_same changed.h5 array.h5

echo "srun says how to launch ranks, and that way works."
srun -n2 shoal run "$study" "${flags[@]}" -o alone.h5 >srun.log 2>&1 || true
grep -q -- --mpi=pmix srun.log || fail "a plain srun gave no help"
srun -n2 --mpi=pmix shoal run "$study" "${flags[@]}" -o ranks.h5 >srun.log 2>&1 || fail "srun --mpi=pmix"
grep -q "2 MPI ranks" srun.log || fail "the tasks did not become ranks"
expect_same plain.h5 ranks.h5
echo "Slurm: every run gave the bits of a plain one."
