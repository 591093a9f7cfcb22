#!/bin/sh
# Builds the two WebAssembly modules, with their JavaScript and types, into dist.
set -eu
cd "$(dirname "$0")"

rm -rf dist
for part in queries files; do
    ../../.ci/cross wasm32 build --profile web -p obbtree-web --no-default-features --features $part
    cargo run -q -p obbtree-bindgen -- ../../target/cross/build/wasm32-unknown-unknown/web/obbtree_web.wasm dist $part
done
