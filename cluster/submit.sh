#!/usr/bin/env bash
# Runs a study as a Slurm job array, with a merge that waits for it.
# Run it again after a failure: finished shards return at once, and broken ones go on from their saved progress.
#
# usage: cluster/submit.sh FILE SHARDS OUT [flags of `shopsim run`]
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, hold. CORES is per shard.
set -euo pipefail
refuse() {
    echo "error: $*" >&2
    exit 2
}
[ $# -ge 3 ] || refuse "usage: $0 FILE SHARDS OUT [flags of shopsim run]"
file=$1 shards=$2 out=$3
shift 3
shopsim=$(command -v "${SHOPSIM:-shopsim}") || refuse "shopsim is not on the PATH; install it, or set SHOPSIM"

[[ $shards =~ ^[1-9][0-9]{0,5}$ ]] && [ "$shards" -le 100000 ] ||
    refuse "SHARDS is '$shards'; write a whole number from 1 to 100000"
size=$(scontrol show config 2> /dev/null | sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p') || true
[ -z "$size" ] || [ "$shards" -lt "$size" ] ||
    refuse "this cluster's MaxArraySize of $size allows at most $((size - 1)) shards; use fewer, each with more CORES"

# The last of these is left by a submission whose tasks may not have started yet.
for earlier in "$out"/shard-*-of-*.shard "$out"/.shopsim/progress-*-of-* "$out"/.shopsim/submitted-as-one-of-*; do
    count=${earlier##*-of-} count=${count%.shard}
    [ ! -e "$earlier" ] || [ "$count" = "$shards" ] ||
        refuse "$out holds a study cut into $count shards, not $shards; submit it with $count again, or choose another OUT"
done

# What goes wrong in a task shows only in its log, so the flags and the scenario are tried here.
to_merge=() to_check=() flags=()
while [ $# -gt 0 ]; do
    case $1 in
        --no-charts | --json) to_merge+=("$1") ;;
        --resume) ;;
        --engine) flags+=("$1" "${2:-}") && shift ;;
        --engine=*) flags+=("$1") ;;
        --threads | --threads=*) refuse "leave out --threads, and set CORES" ;;
        --out | --out=* | --shard | --shard=*) refuse "leave out ${1%%=*}, which this script sets from OUT and SHARDS" ;;
        *) flags+=("$1") && to_check+=("$1") ;;
    esac
    shift || true
done
"$shopsim" check "$file" ${to_check[@]+"${to_check[@]}"} > /dev/null

mkdir -p "$out/logs" "$out/.shopsim"
logs=${out//%/%%}/logs
array=$(
    sbatch --parsable --job-name=shopsim --array="1-$shards" --cpus-per-task="${CORES:-1}" --output="$logs/%A-%a.log" \
        /dev/stdin "$shards" "$shopsim" run "$file" --out "$out" --resume ${flags[@]+"${flags[@]}"} <<'JOB'
#!/bin/sh
shards=$1
shift
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
JOB
)
touch "$out/.shopsim/submitted-as-one-of-$shards"
merge=$(
    sbatch --parsable --job-name=shopsim-merge --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
        --output="$logs/%j-merge.log" /dev/stdin "$shopsim" merge "$out" --out "$out" ${to_merge[@]+"${to_merge[@]}"} <<'JOB'
#!/bin/sh
exec "$@"
JOB
)
echo "Submitted the shards as job ${array%%;*} and the merge as job ${merge%%;*}."
