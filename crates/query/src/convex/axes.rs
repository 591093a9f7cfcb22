//! Separating axes of two convex bodies.

use super::core::Core;
use arrayvec::ArrayVec;
use glam::{DMat3, DVec3};
use obbtree_geom::{Triangle, area_normal};
use obbtree_sat::Obb;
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

impl Axis {
    #[inline(always)]
    fn of_interval(direction: DVec3, [low, high]: [f64; 2]) -> Self {
        if low >= -high { Self { normal: direction, gap: low } } else { Self { normal: -direction, gap: -high } }
    }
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
    #[inline(always)]
    pub(crate) fn overlap_interval(&self, other: &Core<'_>, direction: DVec3) -> [f64; 2] {
        let origin = self.center();
        let (own, other) = (self.span(direction, origin), other.span(direction, origin));
        [other[0] - own[1], other[1] - own[0]]
    }

    /// The better of the two signs of a unit direction.
    #[inline(always)]
    pub(crate) fn axis_along(&self, other: &Core<'_>, direction: DVec3) -> Axis {
        Axis::of_interval(direction, self.overlap_interval(other, direction))
    }

    /// Visits the unit normals of the other's faces and of its own, and then the cross products of their edges, each
    /// with its [`Core::overlap_interval`]. They are in the [`Core::axis_frame`].
    #[inline(always)]
    pub(super) fn for_each_axis(
        &self,
        other: &Core<'_>,
        mut visit: impl FnMut(DVec3, [f64; 2]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if let (Self::Cuboid(cuboid), Core::Triangle(corners)) = (self, other) {
            return for_each_axis_in_cuboid(cuboid, corners, visit);
        }
        let mut axes = ArrayVec::<DVec3, 15>::new();
        axes.extend(other.face_normals());
        axes.extend(self.face_normals());
        let own_edges = self.edges();
        for edge in other.edges() {
            let is_askew = |own: &&DVec3| {
                own.cross(edge).length_squared() > PARALLEL * own.length_squared() * edge.length_squared()
            };
            axes.extend(own_edges.iter().filter(is_askew).map(|own| own.cross(edge)));
        }
        for direction in axes.into_iter().filter_map(DVec3::try_normalize) {
            visit(direction, self.overlap_interval(other, direction))?;
        }
        ControlFlow::Continue(())
    }

    /// A rotation whose columns are the axes of the frame that [`Core::for_each_axis`] works in.
    #[inline(always)]
    pub(super) fn axis_frame(&self, other: &Core<'_>) -> DMat3 {
        match (self, other) {
            (Self::Cuboid(cuboid), Core::Triangle(_)) => {
                DMat3::from_cols(cuboid.axes()[0], cuboid.axes()[1], cuboid.axes()[2])
            }
            _ => DMat3::IDENTITY,
        }
    }

    /// That of [`Core::for_each_axis`] with the widest gap. For simple polytopes that overlap, it is their minimum
    /// translation.
    pub(crate) fn best_axis(&self, other: &Core<'_>) -> Axis {
        let (mut best, tie) = (None::<Axis>, TIE * (self.size() + other.size()));
        _ = self.for_each_axis(other, |direction, interval| {
            let axis = Axis::of_interval(direction, interval);
            best = best.filter(|best| best.gap + tie >= axis.gap).or(Some(axis));
            ControlFlow::Continue(())
        });
        let best = best.map(|axis| Axis { normal: self.axis_frame(other) * axis.normal, ..axis });
        // Points and parallel segments have no axis of their own, and any direction across them serves.
        best.unwrap_or_else(|| {
            let edge = self.edges().into_iter().chain(other.edges()).find_map(DVec3::try_normalize);
            self.axis_along(other, edge.map_or(DVec3::Z, |edge| edge.any_orthonormal_vector()))
        })
    }
}

/// In the frame of a box its own axes are free, and each edge axis has a zero, which makes the test three times as
/// fast.
#[inline(always)]
fn for_each_axis_in_cuboid(
    cuboid: &Obb,
    corners: &Triangle,
    mut visit: impl FnMut(DVec3, [f64; 2]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let ([p, q, r], half) = (corners.map(|corner| cuboid.to_local(corner - cuboid.center())), cuboid.half_extents());
    let ordered = |x: f64, y: f64| if x < y { [x, y] } else { [y, x] };
    if let Some(normal) = area_normal(&[p, q, r]).try_normalize() {
        let ([low, high], reach) = (Core::Triangle([p, q, r]).span(normal, DVec3::ZERO), normal.abs().dot(half));
        visit(normal, [low - reach, high + reach])?;
    }
    let (low, high) = (p.min(q).min(r) - half, p.max(q).max(r) + half);
    for axis in 0..3 {
        visit(DVec3::AXES[axis], [low[axis], high[axis]])?;
    }
    for [from, to, opposite] in [[p, q, r], [q, r, p], [r, p, q]] {
        let edge = to - from;
        let (at_edge, at_corner) = (edge.cross(from), edge.cross(opposite));
        for (axis, [i, j]) in [[1, 2], [2, 0], [0, 1]].into_iter().enumerate() {
            let square = edge[i] * edge[i] + edge[j] * edge[j];
            // An edge that is at right angles to one of the two other axes only repeats that axis.
            if square > PARALLEL * edge.length_squared() && edge[i] != 0.0 && edge[j] != 0.0 {
                let (scale, reach) = (1.0 / square.sqrt(), edge[j].abs() * half[i] + edge[i].abs() * half[j]);
                let [low, high] = ordered(at_edge[axis], at_corner[axis]);
                visit(DVec3::AXES[axis].cross(edge) * scale, [(low - reach) * scale, (high + reach) * scale])?;
            }
        }
    }
    ControlFlow::Continue(())
}
