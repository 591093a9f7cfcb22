//! The best turn about one axis, by rotating calipers.

use super::checked;
use glam::{DVec2, DVec3, Vec3};
use obbtree_geom::trig;
use obbtree_geom::{Error, check, convex_rim};
use obbtree_sat::Obb;

/// The least box whose third axis is `up`: an "almost oriented" box, for things that stand on the ground.
pub fn upright<V: Copy + Into<Vec3>>(points: &[V], up: impl Into<DVec3>) -> Result<Obb, Error> {
    let points = checked(points)?;
    Ok(Obb::around(best_turn_about(check::direction(up.into(), "up axis")?, &points), points))
}

/// The frame, with `up` last, in which the points' shadow has the least rectangle. One side of that lies along
/// an edge of their hull.
pub(super) fn best_turn_about(up: DVec3, points: &[DVec3]) -> [DVec3; 3] {
    let (u, v) = up.any_orthonormal_pair();
    let shadows: Vec<DVec2> =
        points.iter().map(|point| DVec2::new(u.dot(point - points[0]), v.dot(point - points[0]))).collect();
    let rim: Vec<DVec2> = convex_rim(&shadows).iter().map(|&index| shadows[index as usize]).collect();
    // The directions of the edges rise once around the circle, so each caliper is found by bisection.
    let edge = |index: usize| rim[(index + 1) % rim.len()] - rim[index];
    let mut corners: Vec<(f64, DVec2)> =
        (0..rim.len()).map(|index| (trig::angle_of(edge(index)), rim[index])).collect();
    corners.sort_by(|x, y| x.0.total_cmp(&y.0));
    let extreme = |direction: DVec2| {
        let angle = trig::angle_of(direction.perp());
        corners[corners.partition_point(|corner| corner.0 < angle) % corners.len()].1
    };
    let width = |direction: DVec2| direction.dot(extreme(direction) - extreme(-direction));
    let rectangles =
        (0..rim.len()).filter_map(|index| edge(index).try_normalize()).map(|x| (x, width(x), width(x.perp())));
    let least = rectangles.min_by(|x, y| (x.1 * x.2).total_cmp(&(y.1 * y.2)));
    let along = least.map_or(DVec2::X, |(x, length, breadth)| if length >= breadth { x } else { x.perp() });
    let x = u * along.x + v * along.y;
    [x, up.cross(x), up]
}
