#!/usr/bin/env bash
# Tries submit.sh on a one-node Slurm of its own, cut off from the network: kills one task, submits again, and
# compares the merged results with one plain run.
#
# Needs root, shopsim on the PATH (or SHOPSIM), and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail
[ "${1:-}" = --inside ] || exec unshare --net "$0" --inside
project=$(cd "$(dirname "$0")/.." && pwd)
SHOPSIM=$(realpath "$(command -v "${SHOPSIM:-shopsim}")")
work=$(mktemp -d)
export SHOPSIM SLURM_CONF=$work/slurm.conf
# shellcheck disable=SC2046
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT
cd "$work"
chmod 755 .

await() {
    for _ in $(seq 900); do
        "$@" 2>/dev/null && return
        sleep 0.2
    done
    tail ./*.log out/logs/* >&2
    echo "gave up waiting for: $*" >&2
    exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format=%T)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

ip link set lo up
# Slurm resolves no name unless some address other than 127.0.0.1 exists.
ip address add 127.0.0.2/8 dev lo
cat > slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES
CONF
mungekey --create --keyfile="$work/munge.key"
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" 2> munge.log &
await test -S munge.socket
slurmctld -D 2> slurmctld.log &
slurmd -D -N node 2> slurmd.log &
await node_is_idle

study=(--replications 7000 --set "name=Trial's study")
cp "$project/scenarios/repair-depot.yaml" .
"$project/cluster/submit.sh" repair-depot.yaml 3 out "${study[@]}"
await test -e out/.shopsim/progress-2-of-3
scancel --signal=KILL --full "$(squeue --noheader --name=shopsim --format=%F | head -1)_2"
await queue_is_empty
[ ! -e out/results.json ] && [ ! -e out/shard-2-of-3.shard ] || { echo "the task ended before it was killed" >&2; exit 1; }
echo "Killed task 2, so the merge did not run."

"$project/cluster/submit.sh" repair-depot.yaml 3 out "${study[@]}"
await queue_is_empty
"$SHOPSIM" run repair-depot.yaml --out whole "${study[@]}" > /dev/null
cmp out/results.json whole/results.json
cmp out/report.html whole/report.html
echo "After the rerun, results.json and report.html equal those of one run."
