//! How to write a query as a visitor: the pair of triangles within a distance that are most nearly parallel.

use super::pair::near::{Goal, for_each_near};
use crate::{Distance, TrianglePair};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, area_normal, check};
use std::ops::ControlFlow;

/// The sine of the angle between the planes of two triangles.
fn tilt(a: &ObbTree, b: &ObbTree, xform: &Xform, pair: TrianglePair) -> f64 {
    let corners = [a.corners(pair.a), xform.transform_triangle(b.corners(pair.b))];
    let [u, v] = corners.map(|corners| area_normal(&corners).normalize_or_zero());
    u.cross(v).length()
}

fn most_parallel(a: &ObbTree, b: &ObbTree, xform: &Xform, reach: f64) -> Result<Option<TrianglePair>, Error> {
    let mut best = None;
    for_each_near([a, b], xform, check::length(reach, "reach")?, Goal::All, &mut |near| {
        // The traversal passes some pairs that are too far apart, so decide in `f64`.
        if Distance::of_near_pair(a, b, xform, near).distance <= reach {
            let pair = TrianglePair { a: near.a, b: near.b };
            // The order of visits differs between machines, so the indices break a tie.
            let entry = (tilt(a, b, xform, pair), pair);
            best = Some(best.filter(|best| *best < entry).unwrap_or(entry));
        }
        // The distance within which pairs still matter. A lower one prunes, and `Break` ends the traversal.
        ControlFlow::Continue(reach)
    });
    Ok(best.map(|(_, pair)| pair))
}

#[test]
fn it_agrees_with_trying_all_pairs() -> Result<(), Error> {
    let spiral = |at: u32| DVec3::new(f64::from(at).sin(), f64::from(at).cos(), 0.03 * f64::from(at)).as_vec3();
    let triangles: Vec<[u32; 3]> = (0..98).map(|at| [at, at + 1, at + 2]).collect();
    let band = &ObbTree::new(&(0..100).map(spiral).collect::<Vec<_>>(), &triangles)?;
    let (xform, reach) = (&Xform::from_rotation_translation(glam::DQuat::from_rotation_x(1.0), [1.8, 0.5, 0.5])?, 0.1);

    let all = (0..98).flat_map(|a| (0..98).map(move |b| TrianglePair { a, b }));
    let near = all.filter(|pair| Distance::of_pair(band, band, xform, pair.a, pair.b).distance <= reach);
    let expected = near.min_by(|&x, &y| tilt(band, band, xform, x).total_cmp(&tilt(band, band, xform, y)));
    assert!(expected.is_some());
    assert_eq!(most_parallel(band, band, xform, reach)?, expected);
    Ok(())
}
