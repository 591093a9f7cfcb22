//! The snippets of the guide, as tests.
#![cfg_attr(doctest, doc = include_str!("../../../docs/bevy.md"))]
