//! Files as real tools write them, against worked values.

mod collada;
mod common;
#[cfg(all(feature = "draco", feature = "meshopt"))]
mod compressed;
mod habits;
mod parts;
mod slicers;
