//! The public sweeps.

use super::movers::Movers;
use super::slices::Sweep;
use crate::convex::{Convex, Core};
use crate::impact::Impact;
use crate::shape::{Form, Shape};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Motion, Xform, check};

/// The first contact of A with B, as B follows `motion`. Bodies that start in contact give time 0.
///
/// It never misses a contact and is never late. It may be early, or report a near miss, by the distance
/// `tolerance`; less than about 1e-7 of the bodies' size cannot be kept to.
///
/// # Errors
/// A tolerance that is negative or not finite.
///
/// ```
/// # use obbtree::{Motion, ObbTree, Xform, sweep};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let fall = Motion::new(&Xform::from_translation([0.0, 0.0, 3.0])?, &Xform::from_translation([0.0, 0.0, -1.0])?)?;
/// let impact = sweep(&a, &b, &fall, 1e-4)?.expect("B falls through A");
/// assert!(0.7499 < impact.time && impact.time <= 0.75 && impact.normal.z > 0.999);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn sweep(a: &ObbTree, b: &ObbTree, motion: &Motion, tolerance: f64) -> Result<Option<Impact>, Error> {
    sweep_to_clearance(a, b, motion, 0.0, tolerance)
}

/// As [`sweep`], where bodies count as touching once they are `clearance` apart.
///
/// # Errors
/// A clearance or tolerance that is negative or not finite.
pub fn sweep_to_clearance(
    a: &ObbTree,
    b: &ObbTree,
    motion: &Motion,
    clearance: f64,
    tolerance: f64,
) -> Result<Option<Impact>, Error> {
    let (clearance, tolerance) = (check::length(clearance, "clearance")?, check::length(tolerance, "tolerance")?);
    let found = Sweep { movers: Movers::Meshes(a, b, clearance), motion, tolerance }.first_impact();
    Ok(found.map(|impact| {
        let pose = &motion.at(impact.time);
        if impact.time == 0.0 { impact.starting_meshes([a, b], pose) } else { impact }.with_face_of(b, pose)
    }))
}

impl<F: Form> Shape<F> {
    /// As [`sweep`], where the shape follows `motion` and the mesh stands still at the pose `xform`. The shape keeps
    /// its size under poses that have drifted from rigid by up to about 0.3%.
    ///
    /// # Errors
    /// A bad tolerance, a motion that scales by more than that, or a plane.
    pub fn sweep(
        &self,
        mesh: &ObbTree,
        xform: &Xform,
        motion: &Motion,
        tolerance: f64,
    ) -> Result<Option<Impact>, Error> {
        self.convex().sweep(mesh, xform, motion, check::length(tolerance, "tolerance")?)
    }

    /// As [`sweep`], where the shape is A and the mesh follows `motion`.
    ///
    /// # Errors
    /// A tolerance that is negative or not finite.
    pub fn swept_by(&self, mesh: &ObbTree, motion: &Motion, tolerance: f64) -> Result<Option<Impact>, Error> {
        Ok(self.convex().swept_by(mesh, motion, check::length(tolerance, "tolerance")?))
    }
}

impl Convex<'_> {
    pub(crate) fn sweep(
        &self,
        mesh: &ObbTree,
        xform: &Xform,
        motion: &Motion,
        tolerance: f64,
    ) -> Result<Option<Impact>, Error> {
        let motion = &motion.rigid().ok_or(Error::Unsupported { why: "a shape cannot follow a motion that scales" })?;
        if matches!(self.core, Core::Plane { .. }) {
            return Err(Error::Unsupported { why: "a plane has no end, and cannot be moved through a mesh" });
        }
        Ok(Sweep { movers: Movers::Shape(mesh, xform, *self), motion, tolerance }.first_impact().map(|impact| {
            let mut impact = Impact { normal: -impact.normal, triangle_a: 0, triangle_b: impact.triangle_a, ..impact };
            if impact.time == 0.0 {
                let start = &motion.at(0.0);
                impact = impact.starting_shape(self, mesh, [&start.to_frame(xform), start]);
            }
            impact.with_face_of(mesh, xform)
        }))
    }

    pub(crate) fn swept_by(&self, mesh: &ObbTree, motion: &Motion, tolerance: f64) -> Option<Impact> {
        let start = motion.at(0.0);
        let (center, own_radius) = mesh.ball(&start);
        let lever = center.distance(start.transform_point(motion.pivot()));
        let shape =
            Convex { core: self.core.bounded((center, own_radius + 2.0 * lever + motion.shift().length())), ..*self };
        Sweep { movers: Movers::Mesh(shape, mesh), motion, tolerance }.first_impact().map(|impact| {
            let mut impact = Impact { point: impact.point + impact.normal * self.radius, ..impact };
            if impact.time == 0.0 {
                impact = impact.starting_shape(&shape, mesh, [&start, &Xform::IDENTITY]);
            }
            impact.with_face_of(mesh, &motion.at(impact.time))
        })
    }
}
