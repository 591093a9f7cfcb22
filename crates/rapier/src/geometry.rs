//! One face for obbtree's trees and shapes, as the A of a query against a mesh. Poses are rigid, and lengths the
//! world's.

use obbtree::glam::{DMat3, DVec3};
use obbtree::{ContactMemory, Distance, Error, Form, Impact, Manifolds, Motion, ObbTree, Shape, Xform};
use std::sync::Arc;

/// A tree, scaled evenly about its origin.
#[derive(Clone, Debug)]
pub(crate) struct Scaled {
    pub tree: Arc<ObbTree>,
    pub scale: f64,
}

impl Scaled {
    /// The tree's pose, from that of the scaled mesh, in a frame whose unit is `unit` long.
    pub fn pose(&self, pose: &Xform, unit: f64) -> Result<Xform, Error> {
        match (self.scale, unit) {
            (1.0, 1.0) => Ok(*pose),
            _ => Xform::new(pose.matrix() * (self.scale / unit), pose.translation() / unit),
        }
    }
}

/// A motion of one of the two, in the frame of the other.
pub(crate) struct Path {
    pub ends: [Xform; 2],
    /// The mover's own point that goes straight.
    pub pivot: DVec3,
    pub moves_a: bool,
    /// They count as touching at this distance.
    pub clearance: f64,
    pub tolerance: f64,
}

impl Path {
    pub fn motion(&self) -> Result<Motion, Error> {
        Motion::new(&self.ends[0], &self.ends[1])?.about(self.pivot)
    }

    /// That of a mover's tree, in a frame whose unit is `unit` long.
    fn motion_of(&self, mover: &Scaled, unit: f64) -> Result<Motion, Error> {
        Motion::new(&mover.pose(&self.ends[0], unit)?, &mover.pose(&self.ends[1], unit)?)?
            .about(self.pivot / mover.scale)
    }

    /// From a point on B and a normal in B's frame.
    fn onto_moving_a(&self, mut impact: Impact) -> Result<Impact, Error> {
        let pose = self.motion()?.at(impact.time);
        let back: DMat3 = pose.matrix().transpose();
        (impact.point, impact.normal) =
            (back * (impact.point - impact.normal * self.clearance - pose.translation()), back * impact.normal);
        Ok(impact)
    }
}

pub(crate) trait Geometry: Send + Sync {
    /// The length of a unit of its manifolds.
    fn unit(&self) -> f64 {
        1.0
    }

    fn collide(&self, b: &Scaled, pose: &Xform) -> Result<bool, Error>;
    fn distance(&self, b: &Scaled, pose: &Xform) -> Result<Distance, Error>;
    fn contacts(
        &self,
        b: &Scaled,
        pose: &Xform,
        margin: f64,
        memory: &mut ContactMemory,
        found: &mut Manifolds,
    ) -> Result<(), Error>;
    /// The impact's point is on A, and it and the normal are in A's frame.
    fn sweep(&self, b: &Scaled, path: &Path) -> Result<Option<Impact>, Error>;
}

impl Geometry for Scaled {
    fn unit(&self) -> f64 {
        self.scale
    }

    fn collide(&self, b: &Scaled, pose: &Xform) -> Result<bool, Error> {
        Ok(obbtree::collide(&self.tree, &b.tree, &b.pose(pose, self.scale)?))
    }

    fn distance(&self, b: &Scaled, pose: &Xform) -> Result<Distance, Error> {
        let mut found = obbtree::distance(&self.tree, &b.tree, &b.pose(pose, self.scale)?);
        (found.distance, found.point_a, found.point_b) =
            (found.distance * self.scale, found.point_a * self.scale, found.point_b * self.scale);
        Ok(found)
    }

    fn contacts(
        &self,
        b: &Scaled,
        pose: &Xform,
        margin: f64,
        memory: &mut ContactMemory,
        found: &mut Manifolds,
    ) -> Result<(), Error> {
        memory.contacts(&self.tree, &b.tree, &b.pose(pose, self.scale)?, margin / self.scale, found)
    }

    fn sweep(&self, b: &Scaled, path: &Path) -> Result<Option<Impact>, Error> {
        let [still, mover] = if path.moves_a { [b, self] } else { [self, b] };
        let (motion, unit) = (&path.motion_of(mover, still.scale)?, still.scale);
        let found = obbtree::sweep_to_clearance(
            &still.tree,
            &mover.tree,
            motion,
            path.clearance / unit,
            path.tolerance / unit,
        )?;
        let Some(mut impact) = found else { return Ok(None) };
        impact.point *= unit;
        if path.moves_a {
            (impact.normal, impact.triangle_a, impact.triangle_b) =
                (-impact.normal, impact.triangle_b, impact.triangle_a);
            return path.onto_moving_a(impact).map(Some);
        }
        Ok(Some(impact))
    }
}

impl<F: Form + Clone + Send + Sync> Geometry for Shape<F> {
    fn collide(&self, b: &Scaled, pose: &Xform) -> Result<bool, Error> {
        Ok(self.collide(&b.tree, &b.pose(pose, 1.0)?))
    }

    fn distance(&self, b: &Scaled, pose: &Xform) -> Result<Distance, Error> {
        Ok(self.distance(&b.tree, &b.pose(pose, 1.0)?))
    }

    fn contacts(
        &self,
        b: &Scaled,
        pose: &Xform,
        margin: f64,
        memory: &mut ContactMemory,
        found: &mut Manifolds,
    ) -> Result<(), Error> {
        memory.shape_contacts(self, &b.tree, &b.pose(pose, 1.0)?, margin, found)
    }

    fn sweep(&self, b: &Scaled, path: &Path) -> Result<Option<Impact>, Error> {
        let grown = self.clone().rounded(path.clearance)?;
        if path.moves_a {
            let found = grown.sweep(&b.tree, &b.pose(&Xform::IDENTITY, 1.0)?, &path.motion()?, path.tolerance)?;
            return found.map(|impact| path.onto_moving_a(impact)).transpose();
        }
        Ok(grown.swept_by(&b.tree, &path.motion_of(b, 1.0)?, path.tolerance)?.map(|mut impact| {
            impact.point -= impact.normal * path.clearance;
            impact
        }))
    }
}
