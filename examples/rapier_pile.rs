//! Drops 50 concave meshes into a bowl and hangs a chain of rings, in rapier, and checks how it ends.
//!
//! `cargo run --release -p obbtree-examples --example rapier_pile -- [--picture OUT.png] [--race]`
//!
//! The bodies fall 3 to 7 m, with rapier's default settings and no damping. `--race` also runs the scene on rapier's
//! convex decompositions and on its `TriMesh`, and compares their times.

use obbtree::Xform;
use obbtree::glam::{Quat, Vec3};
use obbtree_cli::picture::{Figure, PALETTE, Picture};
use obbtree_examples::{Mesh, bowl, gear, knot, ring};
use obbtree_rapier::{Dispatcher, MeshShape};
use rapier3d::parry::shape::{Shape, TriMeshFlags};
use rapier3d::prelude::{
    ColliderBuilder, NarrowPhase, PhysicsWorld, Pose, RigidBodyBuilder, RigidBodyHandle, SharedShape,
};
use std::error::Error;
use std::time::Instant;

const BOWL_RADIUS: f32 = 6.0;
const PILE: usize = 50;
const LINKS: usize = 7;
const LINK_RADIUS: f32 = 0.6;
const MOST_STEPS: usize = 900;
/// Nothing damps the bodies, so a few may still rock at the end.
const MOST_ROCKING: usize = PILE / 5;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Engine {
    Obbtree,
    /// Convex decompositions, in a bowl that is a `TriMesh`.
    Hulls,
    TriMesh,
}

struct Simulation {
    world: PhysicsWorld,
    /// The bowl, the pile and then the chain from its fixed top.
    bodies: Vec<(RigidBodyHandle, MeshShape)>,
}

impl Simulation {
    fn new(engine: Engine) -> Result<Self, Box<dyn Error>> {
        let mut world = PhysicsWorld::new();
        world.gravity = Vec3::Z * -9.81;
        if engine == Engine::Obbtree {
            world.narrow_phase = NarrowPhase::with_query_dispatcher(Dispatcher);
        }
        let shapes = |mesh: Mesh, scale: f32| -> Result<(MeshShape, SharedShape), Box<dyn Error>> {
            let Mesh { vertices, triangles } = mesh.map(|vertex| vertex * scale);
            let ours = MeshShape::new(&vertices, &triangles)?;
            let used = match engine {
                Engine::Obbtree => ours.clone().into(),
                Engine::Hulls if scale != BOWL_RADIUS => SharedShape::convex_decomposition(&vertices, &triangles),
                _ => SharedShape::trimesh_with_flags(vertices, triangles, TriMeshFlags::FIX_INTERNAL_EDGES)?,
            };
            Ok((ours, used))
        };
        let mut bodies = Vec::new();
        let mut add = |(ours, used): &(MeshShape, SharedShape), is_fixed: bool, position: Vec3, rotation: Quat| {
            let body = if is_fixed { RigidBodyBuilder::fixed() } else { RigidBodyBuilder::dynamic() };
            let collider = ColliderBuilder::new(used.clone()).mass_properties(ours.mass_properties(1.0));
            bodies.push((world.insert(body.pose(Pose::from_parts(position, rotation)), collider).0, ours.clone()));
        };

        add(&shapes(bowl(64, 12), BOWL_RADIUS)?, true, Vec3::ZERO, Quat::IDENTITY);
        let kinds = [shapes(gear(16, 12), 0.7)?, shapes(knot(160, 16), 0.8)?, shapes(ring(0.55, 0.2, 96, 24), 1.0)?];
        for index in 0..PILE {
            // Three layers, each as wide as the bowl allows.
            let (layer, side, at) =
                [(0.0, 3, index), (1.0, 4, index.wrapping_sub(9)), (2.0, 5, index.wrapping_sub(25))]
                    [usize::from(index >= 9) + usize::from(index >= 25)];
            let across = |step: usize| step as f32 - 0.5 * (side - 1) as f32;
            let place = Vec3::new(across(at % side), across(at / side), 0.0) * 1.62 + Vec3::Z * (4.0 + 1.7 * layer);
            let turn = Quat::from_rotation_z(index as f32 * 2.4) * Quat::from_rotation_x(index as f32 * 0.9);
            add(&kinds[index % 3], false, place, turn);
        }
        // The chain starts out aslant, and swings down.
        let link = shapes(ring(LINK_RADIUS, 0.14, 96, 16), 1.0)?;
        for index in 0..LINKS {
            let (heading, upright) =
                (Quat::from_rotation_y(0.9), Quat::from_rotation_x(std::f32::consts::FRAC_PI_2 * (index + 1) as f32));
            add(
                &link,
                index == 0,
                Vec3::new(8.0, 2.0, 6.5) + heading * Vec3::X * 0.88 * index as f32,
                heading * upright,
            );
        }
        Ok(Self { world, bodies })
    }

    /// Steps until all is asleep, and gives the seconds that each step took.
    fn run(&mut self, most_steps: usize) -> Vec<f64> {
        let mut times = Vec::new();
        while times.len() < most_steps
            && (times.is_empty() || self.world.bodies.iter().any(|(_, body)| body.is_dynamic() && !body.is_sleeping()))
        {
            let start = Instant::now();
            self.world.step();
            times.push(start.elapsed().as_secs_f64());
        }
        times
    }

    fn pose(&self, index: usize) -> Result<Xform, obbtree::Error> {
        let pose = self.world.bodies[self.bodies[index].0].position();
        Xform::from_rotation_translation(pose.rotation, pose.translation)
    }

    /// What has gone wrong, if anything.
    fn faults(&self) -> Result<Vec<String>, obbtree::Error> {
        let (mut faults, body) = (Vec::new(), |index: usize| &self.world.bodies[self.bodies[index].0]);
        for index in 1..=PILE {
            let down = obbtree::Ray::new(body(index).center_of_mass(), -Vec3::Z)?;
            if !down.cast(self.bodies[0].1.tree(), &Xform::IDENTITY).is_some_and(|hit| hit.normal.z > 0.0) {
                faults.push(format!("body {index} is not in the bowl"));
            }
        }
        let speed = |index: usize| body(index).linvel().length() + 0.25 * body(index).angvel().length();
        let rocking = (1..=PILE).filter(|&index| speed(index) > 0.05).count();
        faults.extend((rocking > MOST_ROCKING).then(|| format!("{rocking} bodies still move")));
        for index in PILE + 2..=PILE + LINKS {
            // Interlocked rings have their centres less than a diameter apart.
            let apart = body(index).translation().distance(body(index - 1).translation());
            faults.extend((apart > 2.0 * LINK_RADIUS).then(|| format!("the chain broke at link {}", index - PILE)));
        }
        Ok(faults)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().collect();
    let report = |engine: Engine, times: &[f64], faults: &[String]| {
        let mean = |times: &[f64]| 1e3 * times.iter().sum::<f64>() / times.len() as f64;
        let (landing, worst) = (mean(&times[..times.len().min(180)]), 1e3 * times.iter().copied().fold(0.0, f64::max));
        println!(
            "{engine:?}: {} steps of {:.1} ms, {landing:.1} ms in the first 3 s, {worst:.0} ms at worst; faults: {faults:?}",
            times.len(),
            mean(times)
        );
    };

    let mut simulation = Simulation::new(Engine::Obbtree)?;
    let (times, faults) = (simulation.run(MOST_STEPS), simulation.faults()?);
    report(Engine::Obbtree, &times, &faults);
    if let Some(path) = args.iter().skip_while(|arg| *arg != "--picture").nth(1) {
        let mut picture = Picture::default();
        for (index, (_, shape)) in simulation.bodies.iter().enumerate() {
            let color = PALETTE[if index == 0 { 5 } else { index % 5 }];
            picture.figures.push(Figure {
                tree: shape.tree(),
                pose: simulation.pose(index)?,
                color,
                marked: Vec::new(),
            });
        }
        picture.save(path.as_ref())?;
    }
    if args.iter().any(|arg| arg == "--race") {
        for engine in [Engine::Hulls, Engine::TriMesh] {
            let mut rival = Simulation::new(engine)?;
            report(engine, &rival.run(times.len()), &rival.faults()?);
        }
    }
    if !faults.is_empty() {
        return Err(faults.join("; ").into());
    }
    println!("nothing fell through, the pile has settled, and the chain holds");
    Ok(())
}
