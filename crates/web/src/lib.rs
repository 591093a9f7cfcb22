//! The native part of the JavaScript package. It converts arrays, and calls the library.

#[cfg(feature = "files")]
mod files;
#[cfg(feature = "queries")]
mod queries;
#[cfg(feature = "queries")]
mod tree;
#[cfg(feature = "queries")]
mod values;
