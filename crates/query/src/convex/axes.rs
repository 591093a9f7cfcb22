//! Separating axes of two convex bodies.

use super::core::Core;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_geom::area_normal;
use std::ops::ControlFlow;

/// Edges that are parallel to within this, as the square of a sine, give no axis.
const PARALLEL: f64 = 1e-24;
/// As a fraction of the sizes: an axis must beat the ones before it by this much, so that a face wins a tie.
const TIE: f64 = 1e-12;

/// A direction, and how far B lies beyond A along it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    /// Of unit length, from A to B.
    pub normal: DVec3,
    /// Negative where their projections overlap.
    pub gap: f64,
}

impl Core<'_> {
    /// The normals of its flat faces, of any length and either sign. Those of a hull are not known.
    #[inline]
    pub(crate) fn face_normals(&self) -> ArrayVec<DVec3, 3> {
        match self {
            Self::Triangle(corners) => ArrayVec::from_iter([area_normal(corners)]),
            Self::Cuboid(cuboid) => cuboid.axes().into(),
            Self::Frustum { axis, .. } => ArrayVec::from_iter([*axis]),
            _ => ArrayVec::new(),
        }
    }

    /// The directions of its edges. A cylinder's or cone's axis stands in for its side.
    #[inline]
    pub(crate) fn edges(&self) -> ArrayVec<DVec3, 3> {
        match *self {
            Self::Segment([from, to]) | Self::Frustum { ends: [from, to], .. } => ArrayVec::from_iter([to - from]),
            Self::Triangle([p, q, r]) => [q - p, r - q, p - r].into(),
            Self::Cuboid(cuboid) => cuboid.axes().into(),
            _ => ArrayVec::new(),
        }
    }

    /// Whether [`Core::face_normals`] and [`Core::edges`] describe it fully.
    pub(crate) fn is_simple_polytope(&self) -> bool {
        matches!(self, Self::Point(_) | Self::Segment(_) | Self::Triangle(_) | Self::Cuboid(_))
    }

    /// The translations of this body along `direction` that make their projections overlap, in units of its length.
    #[inline]
    pub(crate) fn overlap_interval(&self, other: &Core<'_>, direction: DVec3) -> [f64; 2] {
        let origin = self.center();
        let (own, other) = (self.span(direction, origin), other.span(direction, origin));
        [other[0] - own[1], other[1] - own[0]]
    }

    /// The better of the two signs of a unit direction.
    #[inline]
    pub(crate) fn axis_along(&self, other: &Core<'_>, direction: DVec3) -> Axis {
        let [low, high] = self.overlap_interval(other, direction);
        if low >= -high { Axis { normal: direction, gap: low } } else { Axis { normal: -direction, gap: -high } }
    }

    /// Visits the unit normals of the other's faces and of its own, and then the cross products of their edges.
    #[inline]
    pub(super) fn for_each_axis(
        &self,
        other: &Core<'_>,
        mut visit: impl FnMut(DVec3) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for normal in other.face_normals().into_iter().chain(self.face_normals()) {
            normal.try_normalize().map_or(ControlFlow::Continue(()), &mut visit)?;
        }
        let own_edges = self.edges();
        for edge in other.edges() {
            for own in &own_edges {
                let across = own.cross(edge);
                if across.length_squared() > PARALLEL * own.length_squared() * edge.length_squared() {
                    across.try_normalize().map_or(ControlFlow::Continue(()), &mut visit)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// That of [`Core::for_each_axis`] with the widest gap. For simple polytopes that overlap, it is their minimum
    /// translation.
    pub(crate) fn best_axis(&self, other: &Core<'_>) -> Axis {
        let (mut best, tie) = (None::<Axis>, TIE * (self.size() + other.size()));
        _ = self.for_each_axis(other, |direction| {
            let axis = self.axis_along(other, direction);
            best = best.filter(|best| best.gap + tie >= axis.gap).or(Some(axis));
            ControlFlow::Continue(())
        });
        // Points and parallel segments have no axis of their own, and any direction across them serves.
        best.unwrap_or_else(|| {
            let edge = self.edges().into_iter().chain(other.edges()).find_map(DVec3::try_normalize);
            self.axis_along(other, edge.map_or(DVec3::Z, |edge| edge.any_orthonormal_vector()))
        })
    }
}
