//! meshopt streams.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| obbtree_fuzz::meshopt(bytes));
