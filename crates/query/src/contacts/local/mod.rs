//! Contacts that are taken where the bodies are, for those that are wedged or in a tight fit.

mod choice;
mod crossing;

pub(super) use choice::Local;
pub(super) use choice::TIGHT_DEPTH;
