//! Shapes and boxes in a scene. A shape that is asked about is in the world's coordinates, and counts as A.

use super::view::Snapshot;
use crate::bounds;
use crate::bounds_tree::Path;
use crate::filter::Filter;
use crate::ids::BodyId;
use crate::placed::Part;
use glam::DVec3;
use obbtree_geom::{Error, check, sort_plainly};
use obbtree_query::internal::{Body, Cast, CastSearch, checked_cast};
use obbtree_query::{CastOptions, Form, Impact, Manifold, Shape};
use obbtree_sat::Aabb;

/// It also gives the box around all of it.
#[inline]
fn path_of(cast: &Cast<'_>) -> (Path, Aabb) {
    let start = bounds::grown(&Body::Shape(*cast.shape).bounds(), cast.skin);
    (Path::new(&start, cast.shift), start.union(&Aabb { min: start.min + cast.shift, max: start.max + cast.shift }))
}

impl Snapshot<'_> {
    /// The first body that a shape hits as it moves by `shift`; see [`Shape::cast`]. It slides over the seams between
    /// bodies as over those of one mesh. A shape whose centre is inside a solid hits it only by moving deeper.
    ///
    /// # Errors
    /// A shift that is not finite, a skin that is negative or not finite, or a plane.
    #[inline]
    pub fn cast_shape(
        &self,
        shape: &Shape<impl Form>,
        shift: impl Into<DVec3>,
        options: &CastOptions,
        filter: &Filter<'_>,
    ) -> Result<Option<(BodyId, Impact)>, Error> {
        let shape = &shape.convex();
        let found = self.cast(&checked_cast(shape, shift.into(), options)?, options.cull_back_faces, filter);
        Ok(found.map(|(id, impact, _)| (id, impact)))
    }

    /// Appends the first hit on each body that a shape meets as it moves by `shift`, the earliest first. Triggers count,
    /// and no body stops it.
    ///
    /// # Errors
    /// As [`Snapshot::cast_shape`].
    pub fn cast_shape_all(
        &self,
        shape: &Shape<impl Form>,
        shift: impl Into<DVec3>,
        options: &CastOptions,
        filter: &Filter<'_>,
        hits: &mut Vec<(BodyId, Impact)>,
    ) -> Result<(), Error> {
        let (shape, known) = (&shape.convex(), hits.len());
        let cast = &checked_cast(shape, shift.into(), options)?;
        let (path, swept) = &path_of(cast);
        self.state.tree.along(path, 1.0, &mut |slot| {
            if let Some(body) = self.passing(slot, filter) {
                let offer = |search: &mut _| body.placed.offer_to(search, swept, options.cull_back_faces, slot);
                hits.extend(CastSearch::run(cast, offer, |hit| (body.id, hit.impact(cast))));
            }
            1.0
        });
        sort_plainly(&mut hits[known..], |x, y| x.1.time.total_cmp(&y.1.time).then(x.0.cmp(&y.0)));
        Ok(())
    }

    /// It also gives the gap at the impact: the skin, or less at the start.
    pub(crate) fn cast(&self, cast: &Cast<'_>, culls: bool, filter: &Filter<'_>) -> Option<(BodyId, Impact, f64)> {
        let (path, swept) = &path_of(cast);
        CastSearch::run(
            cast,
            |search| {
                self.state.tree.along(path, 1.0, &mut |slot| {
                    if let Some(body) = self.blocking(slot, filter) {
                        body.placed.offer_to(search, swept, culls, slot);
                    }
                    search.until()
                });
            },
            |hit| (self.state.at(hit.ids[0]).id, hit.impact(cast), hit.gap()),
        )
    }

    /// Appends the bodies that a shape touches, sorted.
    pub fn overlaps(&self, shape: &Shape<impl Form>, filter: &Filter<'_>, bodies: &mut Vec<BodyId>) {
        let (bounds, start) = (&Body::from(shape).bounds(), bodies.len());
        let shape = &Part::new(shape.into(), bounds);
        self.state.tree.for_each_overlap(bounds, &mut |slot| {
            bodies.extend(self.passing(slot, filter).filter(|body| body.placed.meets(shape)).map(|body| body.id));
        });
        sort_plainly(&mut bodies[start..], BodyId::cmp);
    }

    /// Whether a shape touches a body that is no trigger.
    pub(crate) fn is_blocked(&self, shape: &Shape, filter: &Filter<'_>) -> bool {
        let (bounds, mut is_blocked) = (&Body::from(shape).bounds(), false);
        let shape = &Part::new(shape.into(), bounds);
        self.state.tree.for_each_overlap(bounds, &mut |slot| {
            is_blocked = is_blocked || self.blocking(slot, filter).is_some_and(|body| body.placed.meets(shape));
        });
        is_blocked
    }

    /// Appends the manifolds of a shape with every body within `margin`, sorted by body; see [`Shape::contacts`].
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn shape_contacts(
        &self,
        shape: &Shape<impl Form>,
        margin: f64,
        filter: &Filter<'_>,
        manifolds: &mut Vec<(BodyId, Manifold)>,
    ) -> Result<(), Error> {
        let (bounds, start) = (&Body::from(shape).bounds(), manifolds.len());
        let shape = &Part::new(shape.into(), bounds);
        self.state.tree.for_each_overlap(&bounds::grown(bounds, check::length(margin, "margin")?), &mut |slot| {
            if let Some(body) = self.blocking(slot, filter) {
                body.placed.for_each_manifold(shape, margin, None, &mut |found| manifolds.push((body.id, found)));
            }
        });
        sort_plainly(&mut manifolds[start..], |(x_id, x), (y_id, y)| {
            x_id.cmp(y_id).then(y.depth().total_cmp(&x.depth()))
        });
        Ok(())
    }

    /// Appends the bodies whose axis-aligned bounds overlap a box, sorted. It tests nothing more, so it is quick, and
    /// some of them may not reach into the box. [`Snapshot::overlaps`] with a cuboid is exact.
    ///
    /// # Errors
    /// A corner that is NaN.
    pub fn bodies_in_box(&self, bounds: &Aabb, filter: &Filter<'_>, bodies: &mut Vec<BodyId>) -> Result<(), Error> {
        if bounds.min.is_nan() || bounds.max.is_nan() {
            return Err(Error::BadArgument { what: "corner of the box" });
        }
        let start = bodies.len();
        self.state.tree.for_each_overlap(bounds, &mut |slot| {
            bodies.extend(
                self.passing(slot, filter).filter(|body| body.placed.bounds.overlaps(bounds)).map(|body| body.id),
            );
        });
        sort_plainly(&mut bodies[start..], BodyId::cmp);
        Ok(())
    }
}
