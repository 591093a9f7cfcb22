//! One piece of geometry, fixed in a frame.

use crate::kinematics::BASE;
use obbtree::glam::{DAffine3, DMat3, DVec3};
use obbtree::{Aabb, AnyShape, Collider, ColliderKind, Error, Obb, ObbTree, Posed, ShapeKind};
use std::sync::Arc;

/// The radius of a plane's bounds. Its square is still finite.
const ENDLESS: f64 = 1e30;
/// As a fraction of a body's size and place: covers the rounding of its box, and the precision of cylinders.
const PADDING: f64 = 1e-8;

/// The two usual kinds of obstacle. For any other, such as a cloud or a mesh that is to be only a surface, pass a
/// [`Collider`].
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "it is only an argument")]
pub enum Object {
    /// A mesh, with the inside that [`Collider::mesh`] gives it.
    Mesh(Arc<ObbTree>),
    /// A solid shape.
    Shape(AnyShape),
}

impl From<Object> for Collider {
    fn from(object: Object) -> Self {
        match object {
            Object::Mesh(tree) => Self::mesh(tree),
            Object::Shape(shape) => shape.into(),
        }
    }
}

/// All points within `radius` of a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub center: DVec3,
    /// From the centre to three faces, the farthest first.
    pub half_axes: DMat3,
    /// One over the squared length of each.
    inverse_squares: DVec3,
    pub radius: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Body {
    /// Of its link or object.
    pub name: Arc<str>,
    pub collider: Collider,
    /// An obstacle has none: it stands in the world, wherever the base is.
    pub carrier: Option<usize>,
    /// Its pose and bounds, in that frame.
    pub pose: DAffine3,
    pub bounds: Bounds,
    pub own_bounds: Bounds,
    /// For an attached object: the link that holds it, and those that it may touch.
    pub holder: Option<Arc<str>>,
    pub touching: Vec<Arc<str>>,
    /// A cloud without points keeps its name, but meets nothing.
    pub is_empty: bool,
}

impl Bounds {
    fn new(center: DVec3, axes: [DVec3; 3], radius: f64) -> Self {
        /// Its inverse times any length is still finite.
        const LEAST_SQUARE: f64 = 1e-200;
        let inverse_squares = DVec3::from(axes.map(|axis| 1.0 / axis.length_squared().max(LEAST_SQUARE)));
        Self { center, half_axes: DMat3::from_cols(axes[0], axes[1], axes[2]), inverse_squares, radius }
    }
    fn of_box(obb: &Obb, radius: f64) -> Self {
        let mut axes = [0, 1, 2].map(|axis| obb.axes()[axis] * obb.half_extents()[axis]);
        axes.sort_by(|x, y| y.length_squared().total_cmp(&x.length_squared()));
        Self::new(obb.center(), axes, radius)
    }

    fn of_capsule([from, to]: [DVec3; 2], radius: f64) -> Self {
        Self::new(from.midpoint(to), [0.5 * (to - from), DVec3::ZERO, DVec3::ZERO], radius)
    }

    fn of_shape(shape: &AnyShape) -> Self {
        let core = match shape.kind() {
            ShapeKind::Sphere { center } => Self::of_capsule([center; 2], 0.0),
            ShapeKind::Capsule { ends } => Self::of_capsule(ends, 0.0),
            ShapeKind::Cylinder { ends, radius } => Self::of_capsule(ends, radius),
            ShapeKind::Cone { base, apex, radius } => Self::of_capsule([base, apex], radius),
            ShapeKind::Cuboid(obb) => Self::of_box(&obb, 0.0),
            ShapeKind::Hull { points, pose } => {
                Self::of_box(&Obb::around(DVec3::AXES, points.iter().map(|&point| pose.transform_point(point))), 0.0)
            }
            _ => Self::of_capsule([DVec3::ZERO; 2], ENDLESS),
        };
        Self { radius: core.radius + shape.radius(), ..core }
    }

    #[inline]
    pub fn moved(&self, pose: &DAffine3) -> Self {
        Self { center: pose.transform_point3(self.center), half_axes: pose.matrix3 * self.half_axes, ..*self }
    }

    #[inline]
    pub fn aabb(&self) -> Aabb {
        let half = self.half_axes.x_axis.abs() + self.half_axes.y_axis.abs() + self.half_axes.z_axis.abs();
        let half = half + (self.radius + PADDING * (half + self.center.abs() + self.radius).element_sum());
        Aabb { min: self.center - half, max: self.center + half }
    }

    /// The point of the box that is nearest to a point.
    fn clamp(&self, point: DVec3) -> DVec3 {
        let shares = self.half_axes.mul_transpose_vec3(point - self.center) * self.inverse_squares;
        self.center + self.half_axes * shares.max(DVec3::NEG_ONE).min(DVec3::ONE)
    }

    /// A unit direction in which the two are far apart, if not the farthest, and their gap along it.
    pub fn separation(&self, other: &Self) -> (DVec3, f64) {
        let own = self.clamp(other.clamp(self.center));
        let direction = (other.clamp(own) - own).normalize_or(DVec3::X);
        let reach = |own: &Self| {
            let reach = own.half_axes.mul_transpose_vec3(direction).abs().element_sum() + own.radius;
            reach + PADDING * (reach + own.center.abs().element_sum())
        };
        (direction, direction.dot(other.center - self.center) - reach(self) - reach(other))
    }

    /// About how far the body may fall short of them.
    pub fn looseness(&self) -> f64 {
        self.half_axes.z_axis.length().max(0.1 * self.half_axes.x_axis.length()) + self.radius
    }

    /// The ends and radius of a capsule around them.
    pub fn capsule(&self) -> ([DVec3; 2], f64) {
        let DMat3 { x_axis: along, y_axis, z_axis } = self.half_axes;
        ([self.center - along, self.center + along], self.radius + (y_axis + z_axis).length())
    }
}

impl Body {
    pub fn new(name: Arc<str>, collider: Collider, carrier: Option<usize>, pose: DAffine3) -> Result<Self, Error> {
        let of_tree = collider.tree().map(|tree| Bounds::of_box(&tree.bounds(), collider.radius()));
        let own_bounds = of_tree.or_else(|| collider.shape().map(Bounds::of_shape)).expect("it is a mesh or a shape");
        if carrier.is_some() && own_bounds.radius >= ENDLESS {
            return Err(Error::Unsupported { why: "a plane cannot be attached to a link" });
        }
        if collider.kind() == ColliderKind::Cloud && collider.radius() == 0.0 {
            return Err(Error::Unsupported { why: "a cloud needs a radius, since nothing ever touches a point" });
        }
        collider.prepare_distances();
        let (bounds, holder, touching) = (own_bounds.moved(&pose), None, Vec::new());
        Ok(Self { name, collider, carrier, pose, bounds, own_bounds, holder, touching, is_empty: false })
    }

    pub fn set_pose(&mut self, pose: DAffine3) {
        (self.pose, self.bounds) = (pose, self.own_bounds.moved(&pose));
    }

    /// The frame that it never moves against.
    pub fn frame(&self) -> usize {
        self.carrier.unwrap_or(BASE)
    }

    pub fn world_pose(&self, frames: &[DAffine3]) -> DAffine3 {
        self.carrier.map_or(self.pose, |frame| frames[frame] * self.pose)
    }

    #[inline]
    pub fn posed(&self, frames: &[DAffine3]) -> Result<Posed<&Collider>, Error> {
        self.collider.at(&self.world_pose(frames).try_into()?)
    }

    #[inline]
    pub fn world_bounds(&self, frames: &[DAffine3]) -> Bounds {
        self.carrier.map_or(self.bounds, |frame| self.bounds.moved(&frames[frame]))
    }
}

/// The widest gap along an axis, which is negative for boxes that overlap.
#[inline]
pub(crate) fn axis_gap(a: &Aabb, b: &Aabb) -> f64 {
    let larger = |x: f64, y: f64| if x > y { x } else { y };
    let (below, above) = (a.min - b.max, b.min - a.max);
    larger(larger(larger(below.x, above.x), larger(below.y, above.y)), larger(below.z, above.z))
}
