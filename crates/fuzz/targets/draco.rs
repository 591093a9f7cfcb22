//! Draco streams.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| obbtree_fuzz::draco(bytes));
