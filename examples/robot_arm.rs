//! Checks an arm's paths against obstacles and itself: `cargo run --release -p obbtree-examples --example robot_arm`.

use obbtree::glam::{Affine3A, Vec3};
use obbtree::{BodyId, Error, Scene, Xform};
use obbtree_examples::{Mesh, cuboid, floor, knot, sphere};
use std::sync::Arc;

const LINK_LENGTHS: [f32; 4] = [0.4, 1.0, 0.9, 0.6];
const STEPS: usize = 200;

/// Joint angles in degrees: one about the upright, and three hinges.
type Joints = [f32; 4];

struct Cell {
    scene: Scene,
    links: Vec<BodyId>,
    names: Vec<String>,
}

impl Cell {
    fn new() -> Result<Self, Error> {
        let mut cell = Self { scene: Scene::new(), links: Vec::new(), names: Vec::new() };
        let mut below = cell.add("the table", &floor(3.0, 8), Vec3::ZERO)?;
        cell.add("the knot", &knot(192, 16).map(|vertex| vertex * 0.5), Vec3::new(0.0, 1.5, 0.6))?;
        for (index, length) in LINK_LENGTHS.into_iter().enumerate() {
            let beam = cuboid(Vec3::new(0.07, 0.07, 0.5 * length), 4).map(|vertex| vertex + Vec3::Z * 0.5 * length);
            let link = cell.add(&format!("link {index}"), &beam.joined(&sphere(0.12, 8)), Vec3::ZERO)?;
            // Adjacent links always touch at their joint.
            cell.scene.set_ignored(below, link, true)?;
            cell.links.push(link);
            below = link;
        }
        Ok(cell)
    }

    fn add(&mut self, name: &str, mesh: &Mesh, position: Vec3) -> Result<BodyId, Error> {
        self.names.push(name.to_owned());
        self.scene.insert(Arc::new(mesh.tree()), &Xform::from_translation(position)?)
    }

    fn pose(&mut self, joints: Joints) -> Result<(), Error> {
        let mut frame = Affine3A::IDENTITY;
        for (index, angle) in joints.map(f32::to_radians).into_iter().enumerate() {
            frame *= if index == 0 { Affine3A::from_rotation_z(angle) } else { Affine3A::from_rotation_y(angle) };
            self.scene.set_pose(self.links[index], &frame.try_into()?)?;
            frame *= Affine3A::from_translation(Vec3::Z * LINK_LENGTHS[index]);
        }
        Ok(())
    }

    /// Samples straight moves between waypoints, and tells of the first collision or the tip's least clearance.
    fn check(&mut self, waypoints: &[Joints]) -> Result<String, Error> {
        let mut clearance = f64::INFINITY;
        for (leg, step) in waypoints.windows(2).flat_map(|leg| (0..=STEPS).map(move |step| (leg, step))) {
            let joints = std::array::from_fn(|at| leg[0][at] + (leg[1][at] - leg[0][at]) * step as f32 / STEPS as f32);
            self.pose(joints)?;
            let now = self.scene.update();
            if let Some(pair) = now.any_collision() {
                return Ok(format!(
                    "{} hits {} at {joints:.0?}",
                    self.names[pair.b.index()],
                    self.names[pair.a.index()]
                ));
            }
            clearance = now.nearest_to_body(self.links[3])?.map_or(clearance, |(_, gap)| clearance.min(gap.distance));
        }
        Ok(format!("free, and the last link keeps {clearance:.3} clear"))
    }
}

fn main() -> Result<(), Error> {
    let (mut cell, start, goal) = (Cell::new()?, [0.0, 50.0, 60.0, 20.0], [180.0, 50.0, 60.0, 20.0]);
    println!("straight across: {}", cell.check(&[start, goal])?);
    println!("over the top:    {}", cell.check(&[start, [0.0, 10.0, 50.0, 20.0], [180.0, 10.0, 50.0, 20.0], goal])?);
    println!("folded up:       {}", cell.check(&[start, [0.0, 10.0, 140.0, 140.0]])?);
    Ok(())
}
