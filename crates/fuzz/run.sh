#!/bin/sh
# Fuzzes each target in turn, or those that are named: run.sh SECONDS [TARGET...]. It needs cargo-fuzz.
# More files to start from, such as real Draco streams, go into target/fuzz/corpus/TARGET.
set -eu
cd "$(dirname "$0")/../.."
seconds=${1:?give the seconds for each target}
shift
# shellcheck disable=SC2046 # It is a list of names.
[ $# -gt 0 ] || set -- $(cargo fuzz list --fuzz-dir crates/fuzz)

for target in "$@"; do
    corpus=target/fuzz/corpus/$target
    mkdir -p "$corpus"
    [ ! -d "crates/fuzz/seeds/$target" ] || cp "crates/fuzz/seeds/$target"/* "$corpus"
    [ "$target" != saved_tree ] || cp crates/obbtree/tests/data/*.obbt "$corpus"
    # All that reads a file is safe Rust, so no sanitizer is needed. Within the limits, a scene may take gigabytes.
    cargo fuzz run --fuzz-dir crates/fuzz --target-dir target/fuzz --sanitizer none "$target" "$corpus" -- \
        -max_total_time="$seconds" -timeout=60 -rss_limit_mb=8000 -artifact_prefix="target/fuzz/$target-"
done
