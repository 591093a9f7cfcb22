//! A mover with its state, in a scene of numbered bodies.

use super::numbered::NumberedScene;
use crate::{Filter, Mover, MoverOptions, MoverState};
use glam::DVec3;
use obbtree_geom::{Error, check};
use obbtree_query::Impact;

/// Each that is not given keeps its default.
pub fn mover_options(
    up: Option<DVec3>,
    skin: Option<f64>,
    max_slope: Option<f64>,
    step_height: Option<f64>,
    snap_distance: Option<f64>,
) -> MoverOptions {
    let default = MoverOptions::default();
    MoverOptions {
        up: up.unwrap_or(default.up),
        skin: skin.unwrap_or(default.skin),
        max_slope: max_slope.unwrap_or(default.max_slope),
        step_height: step_height.unwrap_or(default.step_height),
        snap_distance: snap_distance.unwrap_or(default.snap_distance),
    }
}

/// The numbers are taken at each step, since the bodies may be gone when they are read.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "they are the mover's own, with numbers for bodies")]
pub struct Walker {
    pub mover: Mover,
    pub state: MoverState,
    pub ground_body: Option<u64>,
    pub hits: Vec<(u64, Impact)>,
}

impl Walker {
    /// As [`Mover::capsule`], in the air at a position.
    pub fn new(radius: f64, height: f64, options: MoverOptions, position: DVec3) -> Result<Self, Error> {
        let (mover, state) =
            (Mover::capsule(radius, height, options)?, MoverState::at(check::point(position, "position")?));
        Ok(Self { mover, state, ground_body: None, hits: Vec::new() })
    }

    /// Puts it in the air at a position.
    pub fn teleport(&mut self, position: DVec3) -> Result<(), Error> {
        (self.state, self.ground_body) = (MoverState::at(check::point(position, "position")?), None);
        Ok(())
    }

    /// As [`Mover::step`].
    pub fn step(&mut self, scene: &NumberedScene, displacement: DVec3, filter: &Filter<'_>) -> Result<(), Error> {
        self.mover.step(&scene.scene.snapshot()?, &mut self.state, displacement, filter)?;
        self.ground_body = self.state.ground.and_then(|ground| scene.scene.user_value(ground.body).ok());
        self.hits.clear();
        self.hits.extend(self.mover.hits().iter().map(|&(id, hit)| (scene.number(id), hit)));
        Ok(())
    }
}
