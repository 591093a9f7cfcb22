//! Moves the faces of a solid inward.

use super::survey::Survey;
use crate::separation::{HalfSpace, HalfSpaces};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{area_normal, sort_quickly, topology};

/// The corner of a box moves by the root of 3 times as much as its faces. No vertex moves by more.
const MAX_REACH: f64 = 1.74;

/// The mesh with its faces moved inward by up to `reach / MAX_REACH`. No point of it moves farther than `reach`.
pub(crate) fn eroded(mesh: &ObbTree, survey: &Survey, reach: f64) -> ObbTree {
    let (interior, mut positions) = (&survey.interior, mesh.positions());
    let mut welded = topology::first_at_same_place(&positions);
    for (stored, joined) in mesh.triangles().iter().zip(interior.welded.iter().flatten()) {
        (0..3).for_each(|corner| welded[stored[corner] as usize] = joined[corner]);
    }
    let inward =
        |face: u32| -area_normal(&mesh.corners(face)).normalize_or_zero() * f64::from(interior.signs[face as usize]);
    let normals: Vec<DVec3> = (0..mesh.triangle_count() as u32).map(inward).collect();
    let faces = (0..).zip(mesh.triangles()).filter(|&(face, _)| normals[face as usize] != DVec3::ZERO);
    let mut around: Vec<[u32; 2]> =
        faces.flat_map(|(face, corners)| corners.map(|vertex| [welded[vertex as usize], face])).collect();
    sort_quickly(&mut around, Ord::cmp);

    let mut shifts = vec![DVec3::ZERO; positions.len()];
    for fan in around.chunk_by(|x, y| x[0] == y[0]) {
        let normals = fan.iter().map(|&[_, face]| normals[face as usize]);
        let behind_all = HalfSpaces::solve(normals.clone().map(|normal| HalfSpace { normal, depth: 1.0 }), 0.0);
        let shift = behind_all.unwrap_or_else(|| normals.sum::<DVec3>().normalize_or_zero());
        shifts[fan[0][0] as usize] = shift.clamp_length_max(MAX_REACH) * (reach / MAX_REACH);
    }
    positions.iter_mut().zip(welded).for_each(|(position, vertex)| *position += shifts[vertex as usize]);
    let mut eroded = mesh.clone();
    // Only a vertex at the very limit of coordinates can leave their range. The mesh then stays as it is.
    _ = eroded.refit_f64(&positions);
    eroded
}
