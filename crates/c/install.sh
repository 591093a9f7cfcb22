#!/bin/sh
# Builds the C library, and installs it with its header, pkg-config file and CMake package: install.sh PREFIX
set -eu
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?give the prefix to install to}/include" "$1/lib/pkgconfig" "$1/lib/cmake/obbtree"
prefix=$(cd "$1" && pwd)

cargo build --release --manifest-path "$here/Cargo.toml"
built=${CARGO_TARGET_DIR:-$here/../../target}/release
version=$(cargo pkgid --manifest-path "$here/Cargo.toml" | sed 's/.*[#@]//')
case $(uname) in
    Darwin) shared=dylib system='-lpthread -lm' ;;
    *) shared=so system='-lpthread -ldl -lm' ;;
esac

install -m 644 "$here/include/obbtree.h" "$prefix/include"
install -m 644 "$built/libobbtree_c.a" "$prefix/lib/libobbtree.a"
install -m 755 "$built/libobbtree_c.$shared" "$prefix/lib/libobbtree.$shared"
[ $shared = so ] || install_name_tool -id @rpath/libobbtree.dylib "$prefix/lib/libobbtree.dylib"

fill() { sed "s/@VERSION@/$version/; s/@SHARED@/$shared/; s/@SYSTEM@/$system/" "$here/package/$1.in" >"$prefix/lib/$2/$1"; }
fill obbtree.pc pkgconfig
fill obbtreeConfig.cmake cmake/obbtree
fill obbtreeConfigVersion.cmake cmake/obbtree
