//! The rows of the table: each is a query on one kind of input.

use crate::contestant::{Job, Query};
use crate::scene::Scene;
use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Workload {
    Miss,
    Hit,
    Pairs,
    Distance,
    Roam,
    Apart,
    Stretched,
    Nearest,
    Rays,
    Ray,
    Build,
}

impl Workload {
    pub fn all() -> &'static [Self] {
        Self::value_variants()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Miss => "`collide`, a near miss",
            Self::Hit => "`collide`, a slight hit",
            Self::Pairs => "All pairs of triangles",
            Self::Distance => "`distance`, near contact",
            Self::Roam => "`collide`, at random poses",
            Self::Apart => "`distance`, at random poses",
            Self::Stretched => "`collide`, under a pose that stretches",
            Self::Nearest => "Nearest point",
            Self::Rays => "Rays, in batches",
            Self::Ray => "Rays, one by one",
            Self::Build => "Building the trees",
        }
    }

    pub fn job(self, scene: &Scene, seconds: f64) -> Job<'_> {
        let (query, inputs) = match self {
            Self::Miss => (Query::Collide, &scene.near[..]),
            Self::Hit => (Query::Collide, &scene.hit[..]),
            Self::Pairs => (Query::Pairs, &scene.hit[..]),
            Self::Distance => (Query::Distance, &scene.near[..]),
            Self::Roam => (Query::Collide, &scene.roam[..]),
            Self::Apart => (Query::Distance, &scene.apart[..]),
            Self::Stretched => (Query::Stretched, &scene.near[..]),
            Self::Nearest => (Query::Nearest, &scene.rays[..]),
            Self::Rays => (Query::Rays, &scene.rays[..]),
            Self::Ray => (Query::Ray, &scene.rays[..]),
            Self::Build => (Query::Build, &scene.hit[..1]),
        };
        Job { scene, query, inputs, seconds }
    }
}
