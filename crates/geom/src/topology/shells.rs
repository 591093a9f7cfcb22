//! Joins faces into shells: surfaces that can be given one winding.

use super::edges::HalfEdge;
use super::sets::Sets;
use super::{Topology, sorted_by_vertex};
use crate::area_normal;
use glam::DVec3;

/// Open edges that leave a vertex within about a quarter of a degree of each other form a T-junction.
const IN_LINE: f64 = 1.0 - 1e-5;
/// At a vertex with more open edges, no T-junction is looked for.
const MOST_SPOKES: usize = 32;
/// A shell is closed, or as good as, while the square of its rim's length is under this share of its area.
const SHORT_RIM: f64 = 0.1;

/// The measures of a shell, wound as its first face is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shell {
    /// Of the cone from its centroid; positive if it winds outward.
    pub volume: f64,
    pub area: f64,
    /// The area that is stored with this winding, less that with the other. Two-sided faces are in neither.
    pub agreeing_area: f64,
    pub centroid: DVec3,
    /// The sum of the faces' normals, each as long as its area.
    pub vector_area: DVec3,
    rim_length: f64,
}

impl Shell {
    /// Whether it bounds a body by itself, and is not just a piece of a surface.
    pub fn is_closed(&self) -> bool {
        self.rim_length * self.rim_length < SHORT_RIM * self.area
    }
}

/// All shells of a mesh.
pub struct Shells {
    pub shells: Vec<Shell>,
    /// For each triangle its shell, and 1 or -1 as it winds with or against that. It is 0 for a triangle that bounds
    /// nothing: a repeat, one with equal corners, or a wall between flush parts.
    pub members: Vec<(u32, i8)>,
    /// Whether some face that bounds is stored with both windings.
    pub has_two_sided: bool,
    /// For each triangle, 1 or -1 as most copies of its face wind with or against it; 0 if it is two-sided.
    pub leans: Vec<i8>,
}

/// Faces in sets that wind one way, and the edges at which those end.
struct Linked {
    sets: Sets,
    loose: Vec<HalfEdge>,
    /// Those loose edges that have more than two faces.
    branching: Vec<HalfEdge>,
}

impl Topology<'_> {
    /// `parts` is from [`Topology::parts`].
    pub fn shells(&self, parts: &[u32]) -> Shells {
        let mut bounds: Vec<bool> = self.faces.iter().map(|face| face.copies > 0).collect();
        let mut linked = self.link(&bounds);
        if !linked.branching.is_empty() && self.drop_walls(&mut linked, parts, &mut bounds) {
            linked = self.link(&bounds);
        }
        let rim = self.link_t_junctions(&mut linked);

        let (mut shells, mut members) = (Vec::new(), vec![(0, 0); bounds.len()]);
        for triangle in (0..bounds.len()).filter(|&triangle| bounds[triangle]) {
            let (first, is_flipped) = linked.sets.find(triangle as u32);
            let shell = if first as usize == triangle { shells.len() as u32 } else { members[first as usize].0 };
            shells.resize(shells.len().max(shell as usize + 1), Shell::default());
            members[triangle] = (shell, if is_flipped { -1 } else { 1 });
        }
        let leans: Vec<i8> = self.faces.iter().map(|face| face.lean.signum() as i8).collect();
        self.measure(&mut shells, &members, &leans);
        for half in rim {
            let [from, to] = half.ends().map(|vertex| self.positions[vertex as usize]);
            shells[members[half.triangle()].0 as usize].rim_length += from.distance(to);
        }
        let has_two_sided = bounds.iter().zip(&leans).any(|(&bounds, &lean)| bounds && lean == 0);
        Shells { shells, members, has_two_sided, leans }
    }

    /// Joins the two faces of each edge that has just two.
    fn link(&self, bounds: &[bool]) -> Linked {
        let mut linked = Linked { sets: Sets::new(bounds.len()), loose: Vec::new(), branching: Vec::new() };
        for shared in self.edges.iter() {
            let halves = shared.iter().copied().filter(|half| bounds[half.triangle()]);
            let mut first = halves.clone();
            match (first.next(), first.next(), first.next()) {
                (Some(x), Some(y), None) => {
                    linked.sets.join(x.triangle() as u32, y.triangle() as u32, x.direction() == y.direction());
                }
                (_, _, Some(_)) => linked.branching.extend(halves),
                _ => linked.loose.extend(halves),
            }
        }
        linked
    }

    /// Drops the surfaces that branch off others and bound nothing: walls between flush blocks, and fins. Those are
    /// two-sided, or are stored more often than the faces that they branch off, however they are wound. In a part that
    /// is two-sided throughout, only the second counts. Tells whether there were any.
    fn drop_walls(&self, linked: &mut Linked, parts: &[u32], bounds: &mut [bool]) -> bool {
        let part = |triangle: usize| parts[self.corners[triangle][0] as usize] as usize;
        let copies = |triangle: usize| self.faces[triangle].copies;
        let two_sided_copies = |triangle: usize| copies(triangle) * u32::from(self.faces[triangle].lean == 0);
        let (mut least_copies, mut is_wall) = (vec![u32::MAX; parts.len()], vec![false; bounds.len()]);
        let faces = || (0..self.faces.len()).filter(|&triangle| copies(triangle) > 0);
        for triangle in faces() {
            least_copies[part(triangle)] = least_copies[part(triangle)].min(two_sided_copies(triangle));
        }
        let mut set_of = |triangle: usize| linked.sets.find(triangle as u32).0 as usize;
        linked.branching.iter().for_each(|half| is_wall[set_of(half.triangle())] = true);
        for triangle in faces() {
            is_wall[set_of(triangle)] &= two_sided_copies(triangle) > least_copies[part(triangle)];
        }
        for shared in linked.branching.chunk_by(|x, y| x.ends() == y.ends()).filter(|shared| shared.len() == 3) {
            let all: u32 = shared.iter().map(|half| copies(half.triangle())).sum();
            let wall = shared.iter().find(|half| 2 * copies(half.triangle()) == all);
            wall.into_iter().for_each(|half| is_wall[set_of(half.triangle())] = true);
        }
        faces().for_each(|triangle| bounds[triangle] = !is_wall[set_of(triangle)]);
        is_wall.contains(&true)
    }

    /// Joins the faces whose open edges leave one vertex along one line. Gives the edges that stay unlinked.
    fn link_t_junctions(&self, linked: &mut Linked) -> Vec<HalfEdge> {
        let Linked { sets, loose, branching } = linked;
        let ends = (0_u32..).zip(&*loose).flat_map(|(index, half)| half.ends().map(|vertex| (vertex, index)));
        let (mut is_linked, mut spokes) = (vec![false; loose.len()], Vec::new());
        let sorted = sorted_by_vertex(ends, |end| end.0, self.positions.len());
        for around in sorted.chunk_by(|x, y| x.0 == y.0).filter(|around| around.len() <= MOST_SPOKES) {
            spokes.clear();
            spokes.extend(around.iter().map(|&(hub, index)| {
                let half = loose[index as usize];
                let [low, high] = half.ends().map(|vertex| self.positions[vertex as usize]);
                let outward = if half.ends()[0] == hub { 1 } else { -1 };
                (index as usize, (high - low).normalize_or_zero() * f64::from(outward), half.direction() == outward)
            }));
            for (at, &(own, heading, leaves)) in spokes.iter().enumerate() {
                for &(other, _, other_leaves) in spokes[..at].iter().filter(|spoke| spoke.1.dot(heading) > IN_LINE) {
                    sets.join(loose[own].triangle() as u32, loose[other].triangle() as u32, leaves == other_leaves);
                    (is_linked[own], is_linked[other]) = (true, true);
                }
            }
        }
        let unlinked = loose.iter().zip(is_linked).filter(|(_, is_linked)| !is_linked).map(|(&half, _)| half);
        unlinked.chain(branching.iter().copied()).collect()
    }

    fn measure(&self, shells: &mut [Shell], members: &[(u32, i8)], leans: &[i8]) {
        let origin = self.triangle(0)[0];
        for (triangle, &(shell, sign)) in members.iter().enumerate().filter(|(_, member)| member.1 != 0) {
            let (shell, corners @ [a, b, c]) = (&mut shells[shell as usize], self.triangle(triangle));
            let (normal, middle) = (area_normal(&corners) * (0.5 * f64::from(sign)), (a + b + c) / 3.0 - origin);
            let area = normal.length();
            shell.area += area;
            shell.agreeing_area += area * f64::from(sign * leans[triangle]);
            shell.centroid += middle * area;
            shell.vector_area += normal;
            shell.volume += normal.dot(middle) / 3.0;
        }
        for shell in shells {
            let offset = shell.centroid / (shell.area + f64::MIN_POSITIVE);
            shell.volume -= shell.vector_area.dot(offset) / 3.0;
            shell.centroid = origin + offset;
        }
    }
}
