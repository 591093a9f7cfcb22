//! Two meshes, with seeded poses and rays for them.

use crate::Result;
use obbtree::glam::{DAffine3, DQuat, DVec3};
use obbtree::{Motion, ObbTree, Xform, collide, sweep};
use obbtree_benches::Dice;
use obbtree_examples::Mesh;
use std::path::{Path, PathBuf};

/// The columns of a pose `[R | t]` that carries B into A's frame; or a ray's origin and direction, and then zeros.
pub type Input = [f32; 12];

/// How far a near miss stops short of touching, and a slight hit goes on: a fraction of the smaller mesh's diagonal.
const GAP: f64 = 0.005;
const RAYS_A_POSE: usize = 80;
/// After so many tries for each pose, the meshes are taken to have none of that kind.
const MAX_TRIES: usize = 1000;

pub struct Scene {
    pub name: String,
    pub meshes: [Mesh; 2],
    /// A's diagonal.
    pub size: f64,
    pub near: Vec<Input>,
    pub hit: Vec<Input>,
    /// At random, with the axis-aligned boxes overlapping.
    pub roam: Vec<Input>,
    /// Such poses in which the meshes do not touch.
    pub apart: Vec<Input>,
    /// From within twice A's box towards a point within it.
    pub rays: Vec<Input>,
}

impl Scene {
    pub fn read(paths: &[PathBuf; 2], count: usize) -> Result<Self> {
        let meshes = [read_mesh(&paths[0])?, read_mesh(&paths[1])?];
        let name = paths.each_ref().map(|path| path.file_stem().unwrap_or_default().to_string_lossy()).join(", ");
        let trees = [build(&meshes[0])?, build(&meshes[1])?];
        let bounds = Bounds::of(&meshes[0], DQuat::IDENTITY);
        let gap = GAP * bounds.diagonal().min(Bounds::of(&meshes[1], DQuat::IDENTITY).diagonal());
        let mut poser = Poser { meshes: &meshes, trees, bounds, dice: Dice::default() };
        let mut poses = |kind: &str, make: &dyn Fn(&mut Poser<'_>) -> Option<Input>| {
            let found: Vec<Input> = (0..MAX_TRIES * count).filter_map(|_| make(&mut poser)).take(count).collect();
            if found.len() == count { Ok(found) } else { Err(format!("{name}: too few poses are {kind}")) }
        };
        Ok(Self {
            near: poses("near misses", &|poser| poser.approach(-gap).filter(|pose| !poser.collides(pose)))?,
            hit: poses("slight hits", &|poser| poser.approach(gap).filter(|pose| poser.collides(pose)))?,
            roam: poses("at random", &|poser| Some(narrow(poser.anywhere())))?,
            apart: poses("apart", &|poser| Some(narrow(poser.anywhere())).filter(|pose| !poser.collides(pose)))?,
            rays: (0..RAYS_A_POSE * count).map(|_| poser.ray()).collect(),
            size: bounds.diagonal(),
            name,
            meshes,
        })
    }
}

/// In single precision, which is all that some of the peers take.
fn read_mesh(path: &Path) -> Result<Mesh> {
    let mesh = obbtree_io::read_mesh(path)?;
    Ok(Mesh { vertices: mesh.vertices.into_iter().map(Into::into).collect(), triangles: mesh.triangles })
}

pub fn build(mesh: &Mesh) -> Result<ObbTree> {
    Ok(ObbTree::new(&mesh.vertices, &mesh.triangles)?)
}

fn narrow((rotation, translation): (DQuat, DVec3)) -> Input {
    DAffine3::from_rotation_translation(rotation, translation).to_cols_array().map(|entry| entry as f32)
}

#[derive(Clone, Copy)]
struct Bounds {
    centre: DVec3,
    half_extents: DVec3,
}

impl Bounds {
    fn of(mesh: &Mesh, rotation: DQuat) -> Self {
        let points = mesh.vertices.iter().map(|vertex| rotation * vertex.as_dvec3());
        let (min, max) = points.fold((DVec3::MAX, DVec3::MIN), |(min, max), point| (min.min(point), max.max(point)));
        Self { centre: min.midpoint(max), half_extents: (max - min) / 2.0 }
    }

    fn diagonal(self) -> f64 {
        2.0 * self.half_extents.length()
    }
}

struct Poser<'m> {
    meshes: &'m [Mesh; 2],
    trees: [ObbTree; 2],
    /// Of A.
    bounds: Bounds,
    dice: Dice,
}

impl Poser<'_> {
    fn collides(&self, pose: &Input) -> bool {
        Xform::from_cols_array(pose).is_ok_and(|xform| collide(&self.trees[0], &self.trees[1], &xform))
    }

    fn anywhere(&mut self) -> (DQuat, DVec3) {
        let rotation = self.dice.rotation();
        let (a, b) = (self.bounds, Bounds::of(&self.meshes[1], rotation));
        (rotation, a.centre - b.centre + self.dice.point() * (a.half_extents + b.half_extents))
    }

    /// The centre of any triangle of a mesh.
    fn surface_point(&mut self, mesh: usize) -> DVec3 {
        let Mesh { vertices, triangles } = &self.meshes[mesh];
        let corners = triangles[self.dice.below(triangles.len())];
        corners.iter().map(|&corner| vertices[corner as usize].as_dvec3()).sum::<DVec3>() / 3.0
    }

    /// From a free pose, moves a point of B towards a point of A, until it is `push` beyond the first touch.
    fn approach(&mut self, push: f64) -> Option<Input> {
        let (rotation, start) = self.anywhere();
        let travel = self.surface_point(0) - rotation * self.surface_point(1) - start;
        let at = |time: f64| Xform::from_rotation_translation(rotation, start + time * travel).ok();
        let motion = Motion::new(&at(0.0)?, &at(1.0)?).ok()?;
        let impact = sweep(&self.trees[0], &self.trees[1], &motion, push.abs() / 100.0).ok()??;
        (impact.time > 0.0).then(|| narrow((rotation, start + impact.time * travel + push * travel.normalize())))
    }

    fn ray(&mut self) -> Input {
        let Bounds { centre, half_extents } = self.bounds;
        let origin = centre + 2.0 * half_extents * self.dice.point();
        let direction = centre + half_extents * self.dice.point() - origin;
        let mut input = [0.0; 12];
        origin.as_vec3().write_to_slice(&mut input);
        direction.as_vec3().write_to_slice(&mut input[3..]);
        input
    }
}
