//! The least distances in a scene.

use super::view::{Least, Snapshot};
use crate::body::Body;
use crate::filter::Filter;
use crate::ids::{BodyId, BodyPair};
use crate::placed::Part;
use obbtree_geom::Error;
use obbtree_query::{Distance, Form, Shape};
use obbtree_sat::Aabb;

fn checked_cutoff(cutoff: f64) -> Result<f64, Error> {
    if cutoff >= 0.0 { Ok(cutoff) } else { Err(Error::BadArgument { what: "cut-off" }) }
}

impl Snapshot<'_> {
    /// `measure` gets a body whose box is near `bounds`, and the distance up to which it matters.
    fn nearest(
        &self,
        bounds: &Aabb,
        cutoff: f64,
        filter: &Filter<'_>,
        measure: &dyn Fn(&Body, f64) -> Option<Distance>,
    ) -> Option<(BodyId, Distance)> {
        let mut least = Least::up_to(cutoff);
        self.state.tree.near(bounds, cutoff, &mut |slot| {
            if let Some(body) = self.blocking(slot, filter)
                && let Some(found) = measure(body, least.limit)
            {
                least.offer(body.id, found.distance, found);
            }
            least.limit
        });
        least.best
    }

    /// The body nearest to a shape, if one is within `cutoff`, which may be infinite. The shape counts as A.
    ///
    /// # Errors
    /// A cut-off that is negative or NaN.
    pub fn nearest_to_shape(
        &self,
        shape: &Shape<impl Form>,
        cutoff: f64,
        filter: &Filter<'_>,
    ) -> Result<Option<(BodyId, Distance)>, Error> {
        let shape = obbtree_query::internal::Body::from(shape);
        let bounds = &shape.bounds();
        let measure = |body: &Body, limit: f64| Some(body.placed.distance_from(&Part::new(shape, bounds), limit));
        Ok(self.nearest(bounds, checked_cutoff(cutoff)?, filter, &measure))
    }

    /// The body nearest to this one, among those that it may collide with. This one counts as A.
    pub fn nearest_to_body(&self, id: BodyId) -> Result<Option<(BodyId, Distance)>, Error> {
        let own = self.state.body(id)?;
        // The lower body is A in the test of a pair, and rounding must not make the two disagree.
        let measure = |body: &Body, limit: f64| {
            (body.id != id && own.may_meet(body)).then(|| match id < body.id {
                true => own.placed.distance(&body.placed, limit),
                false => body.placed.distance(&own.placed, limit).swapped(),
            })
        };
        Ok(self.nearest(&own.placed.bounds, f64::INFINITY, &Filter::default(), &measure))
    }

    /// The least distance of all pairs that may collide, if it is within `cutoff`, which may be infinite.
    ///
    /// # Errors
    /// A cut-off that is negative or NaN.
    pub fn nearest_pair(&self, cutoff: f64, filter: &Filter<'_>) -> Result<Option<(BodyPair, Distance)>, Error> {
        let mut least = Least::up_to(checked_cutoff(cutoff)?);
        for a in self.state.bodies.iter().flatten().filter_map(|body| self.blocking(body.id.slot, filter)) {
            let measure =
                |b: &Body, limit: f64| (a.id < b.id && a.may_meet(b)).then(|| a.placed.distance(&b.placed, limit));
            if let Some((b, found)) = self.nearest(&a.placed.bounds, least.limit, filter, &measure) {
                least.offer(a.id, found.distance, (b, found));
                if found.distance == 0.0 {
                    break;
                }
            }
        }
        Ok(least.best.map(|(a, (b, found))| (BodyPair { a, b }, found)))
    }
}
