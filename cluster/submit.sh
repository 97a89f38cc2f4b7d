#!/usr/bin/env bash
# Runs a study as a Slurm job array, with a merge that waits for it.
# Run it again after a failure: finished shards return at once, and broken ones go on from their saved progress.
#
# usage: cluster/submit.sh FILE SHARDS OUT [flags of `shopsim run`]
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, hold. CORES is per shard.
set -euo pipefail
[ $# -ge 3 ] || { echo "usage: $0 FILE SHARDS OUT [flags of shopsim run]" >&2; exit 2; }
file=$1 shards=$2 out=$3
shift 3
shopsim=$(command -v "${SHOPSIM:-shopsim}") || { echo "shopsim is not on the PATH; install it, or set SHOPSIM" >&2; exit 2; }
mkdir -p "$out/logs"

array=$(
    sbatch --parsable --job-name=shopsim --array="1-$shards" --cpus-per-task="${CORES:-1}" --output="$out/logs/%A-%a.log" \
        /dev/stdin "$shards" "$shopsim" run "$file" --out "$out" --resume "$@" <<'JOB'
#!/bin/sh
shards=$1
shift
exec "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "$SLURM_CPUS_PER_TASK"
JOB
)
merge=$(
    sbatch --parsable --job-name=shopsim-merge --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
        --output="$out/logs/%j-merge.log" /dev/stdin "$shopsim" merge "$out" --out "$out" <<'JOB'
#!/bin/sh
exec "$@"
JOB
)
echo "Submitted the shards as job ${array%%;*} and the merge as job ${merge%%;*}."
