//! 3MF and ZAE archives.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| obbtree_fuzz::three_mf(bytes));
