#!/usr/bin/env bash
# Runs the smoke suite locally and through a one-node Slurm cluster, which is
# cancelled once and resumed, and compares the results.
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
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=test Nodes=localhost Default=YES State=UP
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

echo "== A held job is found again by a second command, not submitted twice."
"${on_slurm[@]}" --sbatch hold &
waiting=$!
eventually test -e "$cluster/slurm/job.json"
kill $waiting
wait $waiting && fail "an unfinished sweep reported success"
job=$(squeue --noheader --format=%F)
"${on_slurm[@]}" 2>"$work/second.log" &
waiting=$!
eventually grep -q "Slurm job $job;" "$work/second.log"
[[ $(squeue --noheader --format=%F) == "$job" ]] || fail "the sweep was submitted twice"

echo "== Two of its shards are cancelled, and only those are submitted again."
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
echo "PASS: $runs runs gave the same results locally and through Slurm"
