//! Movers that a scene keeps, each as a body.

use crate::ids::{BodyId, BodyPair};
use crate::placed::Geometry;
use crate::{Filter, Mover, MoverState, Scene};
use glam::DVec3;
use obbtree_geom::{Error, Xform};
use obbtree_query::CastOptions;

impl Scene {
    /// Adds a mover as a body, which blocks other movers and sets off triggers. The scene keeps the body at the mover's
    /// position and height.
    ///
    /// # Errors
    /// A position that is not finite, or a height below twice the radius.
    pub fn insert_mover(&mut self, mut mover: Mover, state: MoverState) -> Result<BodyId, Error> {
        mover.take_height(&state)?;
        let id = self.insert_shape(mover.shape(), &Xform::from_translation(state.position)?)?;
        self.state.body_mut(id)?.mover = Some(Box::new((mover, state)));
        Ok(id)
    }

    /// The mover that a body is, and its state.
    pub fn mover(&self, id: BodyId) -> Result<(&Mover, &MoverState), Error> {
        let own = self.state.body(id)?.mover.as_deref().ok_or(Error::Unsupported { why: "the body is no mover" })?;
        Ok((&own.0, &own.1))
    }

    /// Gives a mover another state, as to teleport it.
    ///
    /// # Errors
    /// As [`Scene::insert_mover`].
    pub fn set_mover_state(&mut self, id: BodyId, state: MoverState) -> Result<(), Error> {
        let (mut mover, pose) = (self.mover(id)?.0.clone(), Xform::from_translation(state.position)?);
        mover.take_height(&state)?;
        self.replace(id, Geometry::Collider(mover.shape().into()))?;
        self.state.body_mut(id)?.mover = Some(Box::new((mover, state)));
        self.teleport(id, &pose)
    }

    /// [`Mover::set_height`], for a mover of the scene.
    pub fn set_mover_height(&mut self, id: BodyId, height: f64) -> Result<bool, Error> {
        let has_room = self.with_mover(id, &Filter::default(), |scene, mover, state, filter| {
            mover.set_height(&scene.update(), state, height, filter)
        })?;
        self.replace(id, Geometry::Collider(self.mover(id)?.0.shape().into()))?;
        Ok(has_room)
    }

    /// [`Mover::step`] for each mover in turn, with its displacement. Each sees the others where they are by then, and
    /// only the bodies that its groups let it meet. The scene is up to date afterward.
    ///
    /// # Errors
    /// As [`Mover::step`], or a body that is no mover. Those before it have moved.
    pub fn step_movers(&mut self, steps: &[(BodyId, DVec3)]) -> Result<(), Error> {
        let mut passed = Vec::new();
        for &(id, displacement) in steps {
            let (shape, start) = self.mover(id).map(|(mover, state)| (mover.shape(), state.position))?;
            let filter = Filter::default().with_groups(self.groups(id)?.collides_with);
            self.with_mover(id, &filter, |scene, mover, state, filter| {
                mover.step(&scene.update(), state, displacement, filter)
            })?;
            if self.touches.is_none() {
                continue;
            }
            // A thin trigger may lie between two positions, and touch neither.
            let (end, snapshot) = (self.mover(id)?.1.position, self.update());
            let [before, after] = [start, end].map(|place| shape.transformed(&Xform::from_translation(place)?));
            let (before, after, own) = (before?, after?, snapshot.state.body(id)?);
            let is_missed = |other: BodyId| {
                let body = snapshot.state.at(other.slot);
                body.is_trigger
                    && body.may_meet(own)
                    && !body.placed.meets_shape(&before)
                    && !body.placed.meets_shape(&after)
            };
            let missed = Filter::default().with_accepts(&is_missed);
            snapshot.cast_shape_all(&before, end - start, &CastOptions::default(), &missed, &mut passed)?;
            for (other, _) in passed.drain(..) {
                let pair = BodyPair { a: id.min(other), b: id.max(other) };
                self.touches.iter_mut().for_each(|touches| touches.extend([(pair, true), (pair, false)]));
            }
        }
        self.update();
        Ok(())
    }

    /// Lends a mover, with a filter that leaves out its body and those that it ignores. The body then follows it.
    fn with_mover<T>(
        &mut self,
        id: BodyId,
        filter: &Filter<'_>,
        work: impl FnOnce(&mut Self, &mut Mover, &mut MoverState, &Filter<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.mover(id)?;
        let body = self.state.body_mut(id)?;
        let excluded: smallvec::SmallVec<[BodyId; 4]> = body.ignored.iter().copied().chain([id]).collect();
        let mut own = body.mover.take().expect("it has just been found");
        let answer = work(self, &mut own.0, &mut own.1, &Filter { excluded: &excluded, ..*filter });
        let pose = Xform::from_translation(own.1.position);
        self.state.body_mut(id)?.mover = Some(own);
        self.set_pose(id, &pose?)?;
        answer
    }
}
