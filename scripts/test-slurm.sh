#!/usr/bin/env bash
# Runs the smoke suite locally and through a one-node Slurm cluster, which is
# cancelled once and resumed, and compares the results. Then it tries a
# partition's time limit, large arrays and a suspended job.
# Needs Linux and Debian's slurm-wlm and iproute2. Usage: test-slurm.sh BINARY
set -euo pipefail

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

[[ $# -eq 1 ]] || fail "usage: $0 BINARY"
PATH=$PATH:/usr/sbin:/sbin
for tool in slurmctld slurmd sbatch ip unshare; do
  command -v $tool >/dev/null || fail "$tool is missing: apt-get install slurm-wlm iproute2"
done
[[ $EUID -eq 0 ]] || fail "slurmd needs root"

# The cluster authenticates nobody, so it gets a network of its own that has only loopback.
if [[ -z ${PLANDEM_SLURM_ISOLATED:-} ]]; then
  PLANDEM_SLURM_ISOLATED=1 exec unshare --net --uts bash "$0" "$(realpath "$1")"
fi
ip link set lo up
# Slurm resolves no IPv4 name on a host whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

planner=$1
work=$(mktemp -d)
daemons=()
clean_up() {
  local status=$?
  ((status == 0)) || tail -n 15 "$work"/*.log "$work"/*/slurm/*.log >&2 || true
  timeout 5 scancel --me 2>/dev/null || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap clean_up EXIT
trap 'exit 130' HUP INT TERM

eventually() {
  local deadline=$((SECONDS + 60))
  while ((SECONDS < deadline)); do
    "$@" && return
    sleep 0.1
  done
  fail "gave up waiting for: $*"
}

export SLURM_CONF=$work/slurm.conf
mkdir "$work/state" "$work/spool"
cat >"$SLURM_CONF" <<END
ClusterName=plandem
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
SlurmUser=root
MaxArraySize=1201
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=test Nodes=localhost Default=YES State=UP
PartitionName=brief Nodes=localhost MaxTime=1 State=UP
END
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D >"$work/slurmd.log" 2>&1 &
daemons+=($!)
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
eventually node_is_idle

here=$work/local
cluster="$work/through slurm"
on_slurm=("$planner" bench --suite smoke --out "$cluster" --slurm --slurm-shards 4)
"$planner" bench --suite smoke --out "$here"

echo "== A held job is found again by a second command, not submitted twice, whatever SQUEUE_* say."
"${on_slurm[@]}" --sbatch hold &
waiting=$!
eventually test -e "$cluster/slurm/job.json"
kill $waiting
wait $waiting && fail "an unfinished sweep reported success"
job=$(squeue --noheader --format=%F)
SQUEUE_STATES=RUNNING SQUEUE_PARTITION=brief "${on_slurm[@]}" --sbatch mem-per-cpu=100 2>"$work/second.log" &
waiting=$!
eventually grep -qs "Slurm job $job;" "$work/second.log"
[[ $(squeue --noheader --format=%F) == "$job" ]] || fail "the sweep was submitted twice"

echo "== Two of its shards are cancelled, and only those are submitted again, with --mem-per-cpu."
scancel "${job}_2" "${job}_3"
scontrol release "$job"
wait $waiting
[[ $(find "$cluster/slurm" -name '*.log' | wc -l) -eq 4 ]] || fail "expected each of the 4 shards to run once"
[[ $(find "$cluster/slurm" -name "$job-*.log" | wc -l) -eq 2 ]] || fail "expected 2 shards from the first job"

echo "== The results equal the local ones."
runs=$(wc -l <"$here/results.jsonl")
[[ $runs -gt 0 && $(wc -l <"$cluster/results.jsonl") -eq $runs ]] || fail "a run was lost or repeated"
# The columns after these are times and memory.
diff <(cut -d, -f1-15 "$here/runs.csv") <(cut -d, -f1-15 "$cluster/runs.csv") || fail "the results differ"

# until_told PATTERN NAME FLAGS...: submits a sweep, and ends it once it has said something.
until_told() {
  "$planner" bench --out "$work/$2" --slurm "${@:3}" 2>"$work/$2.log" &
  waiting=$!
  eventually grep -qs "$1" "$work/$2.log"
  kill $waiting
  wait $waiting || true
}
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
empty_the_queue() {
  scancel --me
  eventually queue_is_empty
}

echo "== A job that asks for more time than its partition allows is not waited for in silence."
until_told "PartitionTimeLimit: it asks for more time" brief --suite smoke --sbatch partition=brief
empty_the_queue

echo "== 1,100 shards are submitted, and 1,300 are cut to the cluster's MaxArraySize."
mkdir "$work/task"
echo '(define (domain d) (:predicates (p)) (:action a :parameters () :effect (p)))' >"$work/task/domain.pddl"
echo '(define (problem p) (:domain d) (:init) (:goal (p)))' >"$work/task/p.pddl"
for case in 1100:1100 1300:1200; do
  until_told "waiting for Slurm job" "array-${case%:*}" --suite "$work/task" --algs eiucs --seeds 1-1300 \
    --memory-limit 100MiB --slurm-shards "${case%:*}" --sbatch hold
  [[ $(squeue --noheader --array | wc -l) -eq ${case#*:} ]] || fail "expected an array of ${case#*:}"
  empty_the_queue
done

echo "== A run that is suspended past its time limit is made again."
peer="test -e $work/started || { touch $work/started; sleep 60; }; echo \"(a)\" >sas_plan"
"$planner" bench --suite "$work/task" --out "$work/suspended" --slurm --time-limit 5s --memory-limit 200MiB \
  --peer "slow=sh -c '$peer'" &
waiting=$!
eventually test -e "$work/started"
job=$(squeue --noheader --format=%F)
scontrol suspend "$job"
sleep 9 # Slurm takes 2 seconds to stop a job.
scontrol resume "$job"
wait $waiting
[[ $(grep -c '"outcome":"solved"' "$work/suspended/results.jsonl") -eq 2 ]] || fail "the suspended run was not made again"

echo "PASS: $runs runs gave the same results locally and through Slurm"
