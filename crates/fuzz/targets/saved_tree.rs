//! Saved trees.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| obbtree_fuzz::saved_tree(bytes));
