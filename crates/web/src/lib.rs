//! The native part of the JavaScript package. It takes flat arrays, and calls the library. The classes that users see,
//! with their types and docs, are in `js`.
//!
//! A matrix has 16 numbers by columns, as in three.js, and none stands for the identity.

#[cfg(feature = "files")]
mod files;
#[cfg(feature = "queries")]
mod queries;
