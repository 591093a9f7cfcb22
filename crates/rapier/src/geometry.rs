//! One face for obbtree's trees and shapes, as the A of a query against a mesh.

use obbtree::glam::DVec3;
use obbtree::{ContactMemory, Distance, Error, Form, Impact, Manifolds, Motion, ObbTree, Shape, Xform};

/// A motion of one of the two, in the frame of the other.
pub(crate) struct Path {
    pub motion: Motion,
    pub moves_a: bool,
    /// They count as touching at this distance.
    pub clearance: f64,
    pub tolerance: f64,
}

pub(crate) trait Geometry: Send + Sync {
    fn collide(&self, b: &ObbTree, xform: &Xform) -> bool;
    fn distance(&self, b: &ObbTree, xform: &Xform) -> Distance;
    fn contacts(
        &self,
        b: &ObbTree,
        xform: &Xform,
        margin: f64,
        memory: &mut ContactMemory,
        found: &mut Manifolds,
    ) -> Result<(), Error>;
    /// The impact's point is on A, and it and the normal are in A's frame.
    fn sweep(&self, b: &ObbTree, path: &Path) -> Result<Option<Impact>, Error>;
}

impl Geometry for ObbTree {
    fn collide(&self, b: &ObbTree, xform: &Xform) -> bool {
        obbtree::collide(self, b, xform)
    }

    fn distance(&self, b: &ObbTree, xform: &Xform) -> Distance {
        obbtree::distance(self, b, xform)
    }

    fn contacts(
        &self,
        b: &ObbTree,
        xform: &Xform,
        margin: f64,
        memory: &mut ContactMemory,
        found: &mut Manifolds,
    ) -> Result<(), Error> {
        memory.contacts(self, b, xform, margin, found)
    }

    fn sweep(&self, b: &ObbTree, path: &Path) -> Result<Option<Impact>, Error> {
        if !path.moves_a {
            return obbtree::sweep_to_clearance(self, b, &path.motion, path.clearance, path.tolerance);
        }
        let found = obbtree::sweep_to_clearance(b, self, &path.motion, path.clearance, path.tolerance)?;
        Ok(found.map(|mut impact| {
            (impact.normal, impact.triangle_a, impact.triangle_b) =
                (-impact.normal, impact.triangle_b, impact.triangle_a);
            onto_moving_a(impact, path)
        }))
    }
}

impl<F: Form + Clone + Send + Sync> Geometry for Shape<F> {
    fn collide(&self, b: &ObbTree, xform: &Xform) -> bool {
        self.collide(b, xform)
    }

    fn distance(&self, b: &ObbTree, xform: &Xform) -> Distance {
        self.distance(b, xform)
    }

    fn contacts(
        &self,
        b: &ObbTree,
        xform: &Xform,
        margin: f64,
        memory: &mut ContactMemory,
        found: &mut Manifolds,
    ) -> Result<(), Error> {
        memory.shape_contacts(self, b, xform, margin, found)
    }

    fn sweep(&self, b: &ObbTree, path: &Path) -> Result<Option<Impact>, Error> {
        let grown = self.clone().rounded(path.clearance)?;
        if path.moves_a {
            return Ok(grown
                .sweep(b, &Xform::IDENTITY, &path.motion, path.tolerance)?
                .map(|impact| onto_moving_a(impact, path)));
        }
        Ok(grown.swept_by(b, &path.motion, path.tolerance)?.map(|mut impact| {
            impact.point -= impact.normal * path.clearance;
            impact
        }))
    }
}

/// From a point on B and a normal in B's frame.
fn onto_moving_a(mut impact: Impact, path: &Path) -> Impact {
    let pose = path.motion.at(impact.time);
    let point: DVec3 = impact.point - impact.normal * path.clearance - pose.translation();
    (impact.point, impact.normal) = (pose.matrix().transpose() * point, pose.matrix().transpose() * impact.normal);
    impact
}
