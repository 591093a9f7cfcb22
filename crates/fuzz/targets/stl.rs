//! STL files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| obbtree_fuzz::read(bytes, "a.stl"));
