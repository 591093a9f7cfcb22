//! The convex hull of points, as a shape.

use super::graph::Graph;
use crate::derived::lazily;
use glam::{DVec3, Vec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, convex_hull};
use obbtree_sat::Obb;
use std::sync::{Arc, OnceLock};

/// With more points than this, it pays to drop those inside, and to climb over the rest.
const FEW_POINTS: usize = 32;
const MANY_CORNERS: usize = 48;

/// The form of [`Shape::convex_hull`](crate::Shape::convex_hull). Clones share the points.
#[derive(Clone, Debug, PartialEq)]
pub struct Hull {
    pub(crate) corners: Arc<Corners>,
    /// Carries the corners into the shape's frame, so that moving a hull copies nothing.
    pub(crate) pose: Xform,
    /// In the shape's frame.
    pub(crate) bounds: Obb,
    /// The mean of the corners, which is inside, in the shape's frame.
    pub(crate) center: DVec3,
}

#[derive(Debug)]
pub(crate) struct Corners {
    pub points: Vec<DVec3>,
    /// The points for the `f32` lanes: about their mean, and divided by `unit`.
    pub normalized: Vec<[f32; 3]>,
    pub unit: f64,
    graph: Option<Graph>,
    /// They are known where there is a graph.
    faces: Vec<[u32; 3]>,
    tree: OnceLock<ObbTree>,
}

impl PartialEq for Corners {
    fn eq(&self, other: &Self) -> bool {
        self.points == other.points
    }
}

impl Hull {
    pub(crate) fn new(mut points: Vec<DVec3>) -> Result<Self, Error> {
        if points.is_empty() {
            return Err(Error::NoPoints);
        }
        // The hull is found in `f32`, so it may judge only points that are exactly that.
        let (mut graph, mut faces) = (None, Vec::new());
        if points.len() > FEW_POINTS && points.iter().all(|point| point.as_vec3().as_dvec3() == *point) {
            let narrow: Vec<Vec3> = points.iter().map(|point| point.as_vec3()).collect();
            faces = convex_hull(&narrow).unwrap_or_default();
            let (mut corners, mut numbers) = (Vec::new(), vec![u32::MAX; points.len()]);
            faces.as_flattened().iter().for_each(|&corner| numbers[corner as usize] = 0);
            for (number, point) in numbers.iter_mut().zip(&points).filter(|own| *own.0 == 0) {
                *number = corners.len() as u32;
                corners.push(*point);
            }
            if corners.len() > 3 {
                points = corners;
                faces.as_flattened_mut().iter_mut().for_each(|corner| *corner = numbers[*corner as usize]);
                graph = Graph::new(&points, &faces);
            }
        }
        let center = points[0] + points.iter().map(|point| point - points[0]).sum::<DVec3>() / points.len() as f64;
        let bounds = Obb::around(DVec3::AXES, points.iter().copied());
        let unit = bounds.half_extents().element_sum().max(f64::MIN_POSITIVE);
        let normalized = points.iter().map(|point| ((point - center) / unit).as_vec3().to_array()).collect();
        Ok(Self {
            corners: Arc::new(Corners { points, normalized, unit, graph, faces, tree: OnceLock::new() }),
            pose: Xform::IDENTITY,
            bounds,
            center,
        })
    }

    pub(crate) fn transformed(&self, xform: &Xform) -> Result<Self, Error> {
        let (bounds, center) = (self.bounds.around_moved(xform), xform.transform_point(self.center));
        Ok(Self { corners: self.corners.clone(), pose: xform.compose(&self.pose)?, bounds, center })
    }

    /// A tree of its faces, if it has so many that this prunes a mesh sooner than its corners do.
    pub(crate) fn tree(&self) -> Option<&ObbTree> {
        let Corners { points, graph, faces, tree, .. } = &*self.corners;
        let build = || {
            let vertices: Vec<Vec3> = points.iter().map(|point| point.as_vec3()).collect();
            ObbTree::new(&vertices, faces).expect("the points were checked")
        };
        (graph.is_some() && points.len() > MANY_CORNERS).then(|| lazily(tree, build))
    }

    /// The volume in its own frame.
    pub(crate) fn volume(&self) -> f64 {
        let Corners { points, faces, .. } = &*self.corners;
        let cone = |face: &[u32; 3]| {
            let [a, b, c] = face.map(|corner| points[corner as usize] - points[0]);
            a.dot(b.cross(c)) / 6.0
        };
        faces.iter().map(cone).sum()
    }

    pub(crate) fn support(&self, direction: DVec3) -> DVec3 {
        let (Corners { points, graph, .. }, direction) = (&*self.corners, self.pose.matrix().transpose() * direction);
        let point =
            graph.as_ref().map_or_else(|| farthest(points, direction), |graph| graph.farthest(points, direction));
        self.pose.transform_point(point)
    }
}

/// The first of the points that are farthest along a direction.
#[inline]
pub(super) fn farthest(points: &[DVec3], direction: DVec3) -> DVec3 {
    let (mut best, mut most) = (points[0], 0.0);
    for &point in &points[1..] {
        let height = direction.dot(point - points[0]);
        if height > most {
            (best, most) = (point, height);
        }
    }
    best
}
