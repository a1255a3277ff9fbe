#!/usr/bin/env bash
# Regenerates every table and figure in results/, its README, and the tables in experiments/regression/.
#
#   scripts/reproduce.sh [--check | --plot-only] [--only METHOD] [--out DIR] [--data DIR]
#
# Experiments on public data are skipped, with a note on how to get it, when their files are absent.
# docs/experiments.md says what each costs.
set -uo pipefail
cd "$(dirname "$0")/.." || exit

readonly DATA_ABSENT=3
cargo build -p experiments || exit

skipped=() failed=()
for config in configs/*.toml configs/small/*.toml; do
    cargo run --quiet -p experiments -- "$config" "$@"
    case $? in
        0) ;;
        "$DATA_ABSENT") skipped+=("$config") ;;
        *) failed+=("$config") ;;
    esac
done

if ((${#skipped[@]})); then echo "Skipped for lack of data: ${skipped[*]}" >&2; fi
if ((${#failed[@]})); then
    echo "Failed: ${failed[*]}" >&2
    exit 1
fi
