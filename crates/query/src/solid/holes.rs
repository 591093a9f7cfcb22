//! The holes of a mesh: whether they leave it an inside, and the films that close them.
//!
//! Not every open edge borders a hole. A crack between patches does not, nor does an open end that is buried in another
//! part. The winding number on either side of a cap tells them apart.

use super::survey::Survey;
use crate::derived::lazily;
use crate::nearest_point;
use glam::DVec3;
use obbtree_bvh::{BuildOptions, ObbTree};
use obbtree_geom::{Triangle, Xform, area_normal};
use std::sync::Arc;

/// As a fraction of the area: with larger holes, a mesh is a container and not a damaged solid.
const SMALL_HOLES: f64 = 0.05;
/// As a fraction of the area: a smaller cap only closes the sliver of a T-junction.
const SLIVER: f64 = 1e-10;
/// On a flat film the winding number is a half. A cap that is bent may be this far off, and still close the hole.
const FILM_RANGE: f64 = 0.35;

/// A mesh with the films over its holes.
#[derive(Debug)]
pub(crate) struct Sealed {
    pub tree: ObbTree,
    pub survey: Arc<Survey>,
    /// For each film, the nearest of the mesh's own triangles.
    pub film_names: Vec<u32>,
}

impl Survey {
    /// The rule for a mesh that the caller has called neither a surface nor a solid. `mesh` is the one surveyed.
    #[inline]
    pub fn is_solid_by_default(&self, mesh: &ObbTree) -> bool {
        *lazily(&self.is_solid, || self.condition.has_inside && !self.faces_inward && self.has_small_holes(mesh))
    }

    /// The mesh with its films, if it has any.
    #[inline]
    pub fn sealed(&self, mesh: &ObbTree) -> Option<&Sealed> {
        lazily(&self.sealed, || self.seal(mesh)).as_deref()
    }

    /// Each cap that is more than a sliver, with its area and the winding numbers on its two sides.
    fn measured_caps<'s>(&'s self, mesh: &'s ObbTree) -> impl Iterator<Item = (&'s Triangle, f64, [f64; 2])> {
        let with_areas = self.interior.caps.triangles.iter().map(|cap| (cap, 0.5 * area_normal(cap).length()));
        let caps = with_areas.filter(|&(_, area)| area > SLIVER * self.area);
        caps.map(|(cap, area)| (cap, area, self.interior.windings_beside(mesh, cap)))
    }

    fn has_small_holes(&self, mesh: &ObbTree) -> bool {
        let mut allowed = SMALL_HOLES * self.area;
        self.measured_caps(mesh).all(|(_, area, [front, back])| {
            // A cap counts in full if the winding number beside it is a half, and not at all if it is in material.
            allowed -= area * (2.0 * (1.0 - front.max(back))).clamp(0.0, 1.0);
            allowed >= 0.0
        })
    }

    #[cold]
    fn seal(&self, mesh: &ObbTree) -> Option<Box<Sealed>> {
        let is_film = |windings: &[f64; 2]| windings.iter().all(|winding| (winding - 0.5).abs() < FILM_RANGE);
        let films: Vec<&Triangle> = self.measured_caps(mesh).filter(|cap| is_film(&cap.2)).map(|cap| cap.0).collect();
        if films.is_empty() || self.interior.is_exact() {
            return None;
        }
        let (mut positions, mut triangles) = (mesh.positions(), mesh.triangles().to_vec());
        for film in &films {
            triangles.push([0, 1, 2].map(|corner| positions.len() as u32 + corner));
            positions.extend(*film);
        }
        let tree = ObbTree::from_f64(&positions, &triangles, BuildOptions::default()).ok()?;
        let name = |film: &&Triangle| {
            let middle = film.iter().sum::<DVec3>() / 3.0;
            nearest_point(middle, mesh, &Xform::IDENTITY).map_or(0, |nearest| nearest.triangle_b)
        };
        Some(Box::new(Sealed { survey: Survey::of(&tree).clone(), film_names: films.iter().map(name).collect(), tree }))
    }
}
