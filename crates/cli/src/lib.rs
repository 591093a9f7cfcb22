//! The `obbtree` command. Run `obbtree --help`; this crate has no interface for programs.

#[doc(hidden)]
pub mod picture;
