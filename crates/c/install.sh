#!/bin/sh
# Builds the C library, and installs it with its header, pkg-config file and CMake package: install.sh PREFIX
# On Windows, run it in Git's bash. CARGO_BUILD_TARGET chooses another target.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?give the prefix to install to}/include" "$1/lib/pkgconfig" "$1/lib/cmake/obbtree"
prefix=$(cd "$1" && pwd)

cargo build --release --manifest-path "$here/Cargo.toml"
built=${CARGO_TARGET_DIR:-$here/../../target}/${CARGO_BUILD_TARGET:-.}/release
version=$(cargo pkgid --manifest-path "$here/Cargo.toml" | sed 's/.*[#@]//')

# put BUILT INSTALLED
put() { mkdir -p "$(dirname "$prefix/$2")" && install -m 644 "$built/$1" "$prefix/$2"; }

# A DLL keeps the name by which its import library knows it. `system` is what the static library needs.
static=lib/libobbtree.a import=
case ${CARGO_BUILD_TARGET:-$(rustc -vV | sed -n 's/^host: //p')} in
    *-windows-msvc)
        static=lib/obbtree_static.lib shared=bin/obbtree_c.dll import=lib/obbtree.lib
        system='kernel32 ntdll userenv ws2_32 dbghelp'
        put obbtree_c.lib $static
        put obbtree_c.dll $shared
        put obbtree_c.dll.lib $import
        ;;
    *-windows-*)
        shared=bin/obbtree_c.dll import=lib/libobbtree.dll.a system='kernel32 ntdll userenv ws2_32 dbghelp'
        put libobbtree_c.a $static
        put obbtree_c.dll $shared
        put libobbtree_c.dll.a $import
        ;;
    *-apple-*)
        shared=lib/libobbtree.dylib system='pthread m'
        put libobbtree_c.a $static
        put libobbtree_c.dylib $shared
        install_name_tool -id @rpath/libobbtree.dylib "$prefix/$shared"
        ;;
    *)
        shared=lib/libobbtree.so system='pthread dl m'
        put libobbtree_c.a $static
        put libobbtree_c.so $shared
        ;;
esac
chmod 755 "$prefix/$shared"
install -m 644 "$here/include/obbtree.h" "$prefix/include"

fill() {
    sed -e "s|@VERSION@|$version|; s|@STATIC@|$static|; s|@SHARED@|$shared|; s|@IMPORT@|$import|" \
        -e "s|@SYSTEM_LIST@|$(echo "$system" | tr ' ' ';')|; s|@SYSTEM_FLAGS@|$(echo "$system" | sed 's/[^ ]\{1,\}/-l&/g')|" \
        "$here/package/$1.in" >"$prefix/lib/$2/$1"
}
fill obbtree.pc pkgconfig
fill obbtreeConfig.cmake cmake/obbtree
fill obbtreeConfigVersion.cmake cmake/obbtree
