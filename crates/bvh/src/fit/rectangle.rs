//! The best turn about one axis, by rotating calipers.

use super::checked;
use glam::{DVec2, DVec3, Vec3};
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
    let edge = |index: usize| rim[if index + 1 == rim.len() { 0 } else { index + 1 }] - rim[index];
    // The corners that are farthest along an edge, across it and against it. They move on round the rim as it turns.
    let mut calipers = [0; 3];
    let rectangles = (0..rim.len()).filter_map(|index| {
        let x = edge(index).try_normalize()?;
        for (at, direction) in [x, x.perp(), -x].into_iter().enumerate() {
            // For the first edge, each starts where the one before has stopped.
            let start = if index == 0 { calipers[at.saturating_sub(1)] } else { calipers[at] };
            let mut onward = (start..rim.len()).chain(0..start);
            calipers[at] = onward.find(|&corner| direction.dot(edge(corner)) <= 0.0).unwrap_or(start);
        }
        let [ahead, across, behind] = calipers.map(|corner| rim[corner]);
        Some((x, x.dot(ahead - behind), x.perp_dot(across - rim[index])))
    });
    let least = rectangles.min_by(|x, y| (x.1 * x.2).total_cmp(&(y.1 * y.2)));
    let along = least.map_or(DVec2::X, |(x, length, breadth)| if length >= breadth { x } else { x.perp() });
    let x = u * along.x + v * along.y;
    [x, up.cross(x), up]
}
