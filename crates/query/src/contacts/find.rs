//! The steps of a contact query on two meshes. `docs/contacts.md` has them as a picture.

use super::bodies::Bodies;
use super::patches::Parted;
use super::trail::Past;
use super::way::Way;
use super::workspace::Workspace;
use glam::DVec3;

impl Workspace {
    /// Replaces the manifolds, and gives the shift that frees B, unless they are local.
    pub(super) fn find(&mut self, bodies: &Bodies<'_>, margin: f64, past: Past<'_>) -> Option<DVec3> {
        self.found.clear();
        self.is_capped = false;
        self.line.start(&bodies.meshes());
        if self.line.crossings().is_empty() && !bodies.is_buried(DVec3::ZERO) && self.take_in_place(bodies, margin) {
            return Some(DVec3::ZERO);
        }
        match self.choose_way(bodies, past) {
            Way::Local => {
                self.local.add_vertices(bodies, margin);
                self.found.extend(self.local.manifolds(bodies.noise()));
                self.found.iter_mut().for_each(|manifold| manifold.is_local = true);
                self.is_capped = self.line.is_sampled;
                None
            }
            Way::Free { mut shift, nearest, keeps_side } => {
                self.gathered.gather(bodies, shift, margin, nearest);
                if nearest.is_some() && self.gathered.is_askew(shift, bodies.hair()) {
                    shift = bodies.settled(shift);
                    self.gathered.gather(bodies, shift, margin, None);
                }
                let nearest = self.gathered.pairs.first().filter(|_| !keeps_side);
                let other_side = nearest.and_then(|nearest| bodies.way_out_in_front(nearest, shift));
                if let Some(shift) = other_side {
                    self.gathered.gather(bodies, shift, margin, None);
                }
                Some(self.take_back(bodies, other_side.unwrap_or(shift), margin))
            }
        }
    }

    /// For bodies that are apart. It fails if the gap is too narrow to give normals.
    fn take_in_place(&mut self, bodies: &Bodies<'_>, margin: f64) -> bool {
        if margin == 0.0 {
            return true;
        }
        let is_tight = bodies.is_tight_fit();
        match is_tight {
            true => self.gathered.sample(bodies, margin),
            false => self.gathered.gather(bodies, DVec3::ZERO, margin, None),
        }
        if self.gathered.pairs.first().is_some_and(|nearest| nearest.gap <= bodies.noise()) {
            return false;
        } else if is_tight {
            self.local.set_gaps(bodies, &self.gathered.pairs, margin);
            self.found.extend(self.local.manifolds(bodies.noise()));
            self.is_capped = true;
        } else {
            self.make_patches(bodies, DVec3::ZERO, margin);
        }
        true
    }

    /// Makes manifolds of the pairs that were gathered at a free shift, and gives the shift that they belong to.
    fn take_back(&mut self, bodies: &Bodies<'_>, shift: DVec3, margin: f64) -> DVec3 {
        self.make_patches(bodies, shift, margin);
        if !self.found.is_empty() || self.line.crossings().is_empty() && !bodies.is_buried(DVec3::ZERO) {
            return shift;
        }
        // The search ended where nothing pushes B back. On its straight way home something does.
        let stop = bodies.meshes().slide(shift, DVec3::ZERO, bodies.hair());
        let shift = stop.map_or(shift, |stop| stop.shift);
        self.gathered.gather(bodies, shift, margin + 2.0 * bodies.hair(), None);
        self.make_patches(bodies, shift, margin + 2.0 * bodies.hair());
        shift
    }

    fn make_patches(&mut self, bodies: &Bodies<'_>, shift: DVec3, margin: f64) {
        self.patches.find(&Parted { bodies, shift }, &self.gathered.pairs, margin);
        self.found.extend(self.patches.manifolds(bodies.noise()));
        self.is_capped = self.gathered.is_capped;
    }
}
