//! The contacts of two meshes: guess them cheaply, check the guess with an exact query, and repair what it missed.
//! `find` has the steps, and `docs/contacts.md` the method.

mod contours;
mod find;
mod pair;
mod patches;
mod probes;
mod refine;
mod samples;
mod sides;
mod steps;
mod track;
mod tuning;
mod way_out;

pub(crate) use samples::Samples;
pub(super) use steps::Finder;
pub(super) use track::Track;
