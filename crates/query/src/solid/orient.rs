//! Decides which side of each shell is out.

use super::crossings::{for_each_near_ray, ray_crossing, side_of};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::topology::{Shell, Shells, Topology};
use obbtree_geom::{Xform, sort_plainly};
use std::ops::ControlFlow;

/// A shell's stored winding is meant if three quarters of its area agree on it.
const AGREEMENT: f64 = 0.5;
/// A volume under this share of the area to the power 1.5 is rounding noise.
const FLAT: f64 = 1e-9;
/// A mesh faces inward if its volume as stored is negative by this share of its true one. Its inward shells then hold
/// twice as much as its outward ones, as a room does beside its furniture.
const INWARD: f64 = 1.0 / 3.0;

fn sign(is_positive: bool) -> i8 {
    if is_positive { 1 } else { -1 }
}

/// 1 or -1 as the shell is stored with or against its first face, and 0 if it is mixed or two-sided.
fn stored_sign(shell: &Shell) -> i8 {
    if shell.agreeing_area.abs() >= AGREEMENT * shell.area { sign(shell.agreeing_area >= 0.0) } else { 0 }
}

fn is_flat(volume: f64, area: f64) -> bool {
    volume.abs() <= FLAT * area * area.sqrt()
}

/// Whether a shell encloses some space by itself.
pub(super) fn is_body(shell: &Shell) -> bool {
    shell.is_closed() && !is_flat(shell.volume, shell.area)
}

pub(super) struct Orientation {
    /// For each triangle, 1 or -1 as it winds outward or inward, or 0 if it bounds nothing.
    pub signs: Vec<i8>,
    /// Whether the mesh is a room, whatever stands in it.
    pub faces_inward: bool,
}

/// A closed shell faces out, unless it is a cavity. An open one is only a piece of some surface, so it keeps its
/// stored winding, or turns with the whole mesh if that is inside out.
pub(super) fn orientation(mesh: &ObbTree, topology: &Topology<'_>, all: &Shells) -> Orientation {
    let shells = &all.shells;
    let area: f64 = shells.iter().map(|shell| shell.area).sum();
    let center = shells.iter().map(|shell| shell.centroid * (shell.area / area)).sum::<DVec3>();
    let cone = |shell: &Shell| shell.volume + shell.vector_area.dot(shell.centroid - center) / 3.0;
    let stored_volume: f64 = shells.iter().map(|shell| f64::from(stored_sign(shell)) * cone(shell)).sum();
    let overall = sign(stored_volume > 0.0 || stored_volume.is_nan() || is_flat(stored_volume, area));

    let guess = |shell: &Shell| match stored_sign(shell) {
        stored if stored != 0 && !is_body(shell) => stored * overall,
        _ => sign(shell.volume >= 0.0),
    };
    let mut signs: Vec<i8> = shells.iter().map(guess).collect();
    if shells.len() > 1 && shells.iter().zip(&signs).any(|(shell, &sign)| stored_sign(shell) * overall != sign) {
        turn_cavities(mesh, topology, all, &mut signs);
    }
    let volume: f64 = shells.iter().zip(&signs).map(|(shell, &sign)| f64::from(sign) * cone(shell)).sum();
    let of_triangle = |&(shell, sign): &(u32, i8)| if sign == 0 { 0 } else { sign * signs[shell as usize] };
    Orientation { signs: all.members.iter().map(of_triangle).collect(), faces_inward: stored_volume < -INWARD * volume }
}

/// A cavity lies wholly within larger shells, and is not stored with their winding.
fn turn_cavities(mesh: &ObbTree, topology: &Topology<'_>, all: &Shells, signs: &mut [i8]) {
    let Shells { shells, members, .. } = all;
    let size = |shell: usize| if is_body(&shells[shell]) { shells[shell].volume.abs() } else { f64::INFINITY };
    let mut bodies: Vec<usize> = (0..shells.len()).filter(|&shell| is_body(&shells[shell])).collect();
    sort_plainly(&mut bodies, |&x, &y| size(y).total_cmp(&size(x)).then(x.cmp(&y)));
    let corners = (0..members.len())
        .filter(|&triangle| members[triangle].1 != 0)
        .flat_map(|triangle| topology.corners[triangle].map(|vertex| (members[triangle].0 as usize, vertex)));
    let extremes = extreme_vertices(mesh, shells.len(), corners);

    // A ray enters and leaves a closed shell that starts beyond its origin. So only the others count, and it ends with them.
    let x_of = |shell: usize, extreme: usize| mesh.position(extremes[shell][extreme]).x;
    let start_of = |shell: usize| if shells[shell].is_closed() { x_of(shell, 1) } else { f64::MIN };
    let mut spans: Vec<[f64; 2]> = (0..shells.len()).map(|shell| [start_of(shell), x_of(shell, 0)]).collect();
    sort_plainly(&mut spans, |x, y| x[0].total_cmp(&y[0]));
    (1..spans.len()).for_each(|at| spans[at][1] = spans[at][1].max(spans[at - 1][1]));
    let length_from =
        |x: f64| spans[..spans.partition_point(|span| span[0] <= x)].last().map_or(0.0, |span| span[1] - x);

    for body in bodies {
        let stored_outward = i32::from(stored_sign(&shells[body]) * signs[body]);
        let is_in_material = |vertex: &u32| {
            let (point, mut winding, mut stored_winding) = (mesh.position(*vertex), 0, 0);
            let length = length_from(point.x).max(0.0) + topology.welding_error;
            for_each_near_ray(point, length, mesh, &Xform::IDENTITY, topology.welding_error, |triangle| {
                let (shell, sign) = (members[triangle as usize].0 as usize, members[triangle as usize].1);
                if sign != 0 && size(shell) > size(body) && start_of(shell) <= point.x {
                    let corners = topology.triangle(triangle as usize);
                    let crossing = sign * ray_crossing(point, &corners, side_of(point, &corners));
                    winding += i32::from(crossing * signs[shell]);
                    stored_winding += i32::from(crossing * stored_sign(&shells[shell]));
                }
                ControlFlow::Continue(())
            });
            winding > 0 && stored_winding * stored_outward <= 0
        };
        if extremes[body].iter().all(is_in_material) {
            signs[body] = -signs[body];
        }
    }
}

/// For each of `count` groups, its vertices of least and greatest x, y and z. `members` has groups and vertices.
fn extreme_vertices(mesh: &ObbTree, count: usize, members: impl Iterator<Item = (usize, u32)>) -> Vec<[u32; 6]> {
    let mut extremes = vec![[(f64::MIN, 0); 6]; count];
    for (group, vertex) in members {
        let DVec3 { x, y, z } = mesh.position(vertex);
        for (extreme, height) in extremes[group].iter_mut().zip([x, -x, y, -y, z, -z]) {
            if height > extreme.0 {
                *extreme = (height, vertex);
            }
        }
    }
    extremes.into_iter().map(|group| group.map(|(_, vertex)| vertex)).collect()
}
