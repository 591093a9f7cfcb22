//! A mover with its state, in a scene of numbered bodies.

use super::numbered::NumberedScene;
use crate::{BodyId, Filter, Mover, MoverOptions, MoverState};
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
    /// A floor, a slope, a wall, a ceiling and a pusher.
    pub met: [Option<u64>; 5],
}

impl Walker {
    /// As [`Mover::capsule`], in the air at a position.
    pub fn new(radius: f64, height: f64, options: MoverOptions, position: DVec3) -> Result<Self, Error> {
        let (mover, state) =
            (Mover::capsule(radius, height, options)?, MoverState::at(check::point(position, "position")?));
        Ok(Self { mover, state, ground_body: None, hits: Vec::new(), met: [None; 5] })
    }

    /// Puts it in the air at a position.
    pub fn teleport(&mut self, position: DVec3) -> Result<(), Error> {
        (self.state, self.ground_body) = (MoverState::at(check::point(position, "position")?), None);
        Ok(())
    }

    /// As [`Mover::step`].
    pub fn step(&mut self, scene: &NumberedScene, displacement: DVec3, filter: &Filter<'_>) -> Result<(), Error> {
        self.mover.step(&scene.scene.snapshot()?, &mut self.state, displacement, filter)?;
        self.take_numbers(scene);
        Ok(())
    }

    fn take_numbers(&mut self, scene: &NumberedScene) {
        let number = |id: BodyId| scene.scene.user_value(id).ok();
        self.ground_body = self.state.ground.and_then(|ground| number(ground.body));
        self.met = self.state.met.to_array().map(|id| id.and_then(number));
        self.hits.clear();
        self.hits.extend(self.mover.hits().iter().filter_map(|&(id, hit)| Some((number(id)?, hit))));
    }
}

impl NumberedScene {
    /// Adds a copy of a mover.
    pub fn insert_mover(&mut self, walker: &Walker) -> Result<u64, Error> {
        self.add(|scene| scene.insert_mover(walker.mover.clone(), walker.state))
    }

    /// A copy of the mover that a body is.
    pub fn mover(&self, number: u64) -> Result<Walker, Error> {
        let (mover, &state) = self.scene.mover(self.id(number)?)?;
        let mut walker = Walker { mover: mover.clone(), state, ground_body: None, hits: Vec::new(), met: [None; 5] };
        walker.take_numbers(self);
        Ok(walker)
    }

    /// As [`Scene::step_movers`](crate::Scene::step_movers).
    pub fn step_movers(&mut self, numbers: &[u64], displacements: &[DVec3]) -> Result<(), Error> {
        check::count("displacements", numbers.len(), displacements.len())?;
        let steps = numbers.iter().zip(displacements).map(|(&number, &wish)| Ok((self.id(number)?, wish)));
        let steps = steps.collect::<Result<Vec<_>, Error>>()?;
        self.scene.step_movers(&steps)
    }
}
