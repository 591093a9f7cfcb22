//! Picks the few contacts that MuJoCo has room for.

use obbtree::glam::DVec3;
use obbtree::{Contact, Manifold, Manifolds, Xform};

/// In picking, a contact counts by its depth above the shallowest, and by this share of the greatest such depth.
const BASE_WEIGHT: f64 = 0.25;
/// A single contact stands for several only if it is at most so many times as deep as the deepest.
const MAX_LEVERAGE: f64 = 3.0;

/// MuJoCo's `mjPreContact`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct PreContact {
    /// The gap, which is negative in a penetration.
    pub distance: f64,
    /// Halfway between the surfaces.
    pub position: [f64; 3],
    /// From the first geom to the second.
    pub normal: [f64; 3],
    /// Left zero, for MuJoCo to choose.
    pub tangent: [f64; 3],
}

impl PreContact {
    pub(crate) fn new(distance: f64, [a, b]: [DVec3; 2], normal: DVec3) -> Self {
        Self { distance, position: a.midpoint(b).into(), normal: normal.into(), tangent: [0.0; 3] }
    }

    fn of(manifold: &Manifold, point: &Contact) -> Self {
        Self::new(-point.depth, [point.point_a, point.point_b], manifold.normal())
    }

    /// `sign` is -1 if A was the second geom.
    pub(crate) fn in_world(self, frame: &Xform, sign: f64) -> Self {
        let (position, normal) =
            (frame.transform_point(self.position.into()), frame.matrix() * DVec3::from(self.normal));
        Self { position: position.into(), normal: (normal * sign).into(), ..self }
    }
}

fn all(manifolds: &Manifolds) -> impl Iterator<Item = PreContact> {
    manifolds.iter().flat_map(|manifold| manifold.points().iter().map(move |point| PreContact::of(manifold, point)))
}

fn deepest(manifolds: &Manifolds) -> Option<PreContact> {
    all(manifolds).min_by(|x, y| x.distance.total_cmp(&y.distance))
}

/// One contact that pushes out of all patches within `margin` at once. The deepest alone would leave a ball rattling in a corner.
fn combined(manifolds: &Manifolds, deepest: PreContact, margin: f64) -> PreContact {
    let most = MAX_LEVERAGE * (margin - deepest.distance);
    let shift = manifolds.separation(margin).filter(|shift| shift.length() <= most);
    let Some((normal, length)) = shift.and_then(|shift| Some((shift.try_normalize()?, shift.length()))) else {
        return deepest;
    };
    // A ball's contacts lie along their normals from its centre, so this sum puts the push through that centre.
    let weighted = all(manifolds).map(|own| (own, (margin - own.distance).max(0.0)));
    let (sum, total) = weighted
        .fold((DVec3::ZERO, 0.0), |sum, (own, weight)| (sum.0 + DVec3::from(own.position) * weight, sum.1 + weight));
    PreContact::new(margin - length, [sum / total; 2], normal)
}

/// Fills `room` with the deepest contact, and then each time with the one whose push differs most from those taken.
/// Gaps wider than `margin` have no force. `size` is the length over which a push that has moved differs as much as one that has turned. Gives their number.
pub(crate) fn reduce(manifolds: &Manifolds, size: f64, margin: f64, room: &mut [PreContact]) -> usize {
    let Some(first) = deepest(manifolds).filter(|_| !room.is_empty()) else { return 0 };
    room[0] = if room.len() == 1 && manifolds.len() > 1 && first.distance < margin {
        combined(manifolds, first, margin)
    } else {
        first
    };
    let widest = all(manifolds).map(|own| own.distance).fold(first.distance, f64::max);
    let base = (BASE_WEIGHT * (widest - first.distance)).max(f64::EPSILON * size);
    for count in 1..room.len() {
        let score = |own: &PreContact| {
            let difference = |taken: &PreContact| {
                DVec3::from(own.normal).distance(taken.normal.into())
                    + DVec3::from(own.position).distance(taken.position.into()) / size
            };
            room[..count].iter().map(difference).fold(f64::MAX, f64::min) * (widest - own.distance + base)
        };
        match all(manifolds).map(|own| (score(&own), own)).max_by(|x, y| x.0.total_cmp(&y.0)) {
            Some((score, next)) if score > 0.0 => room[count] = next,
            _ => return count,
        }
    }
    room.len()
}
