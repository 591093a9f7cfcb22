//! A knot flies at a spinning gear and bounces off: `cargo run --release -p obbtree-examples --example game_loop`.

use obbtree::glam::{Quat, Vec3};
use obbtree::{Error, Manifolds, ObbTree, Xform, collide, contacts, distance};
use obbtree_examples::{gear, knot};

fn main() -> Result<(), Error> {
    // Once: a tree for each mesh.
    let (gear, knot) = (gear(16, 12), knot(192, 16));
    let (gear, knot) = (ObbTree::new(&gear.vertices, &gear.triangles)?, ObbTree::new(&knot.vertices, &knot.triangles)?);
    let mut manifolds = Manifolds::default();

    let (mut position, mut velocity, step) = (Vec3::new(0.3, 0.0, 2.0), Vec3::new(0.0, 0.0, -1.5), 1.0 / 60.0);
    for frame in 0..120 {
        position += velocity * step;

        // Every frame: where the knot is in the gear's frame.
        let spin = Quat::from_rotation_z(frame as f32 * step);
        let gear_pose = Xform::from_rotation_translation(spin, Vec3::ZERO)?;
        let xform = Xform::between(gear_pose, Xform::from_translation(position)?)?;

        if collide(&gear, &knot, &xform) {
            contacts(&gear, &knot, &xform, 0.0, &mut manifolds)?;
            for manifold in manifolds.iter() {
                let normal = spin * manifold.normal().as_vec3();
                position += normal * manifold.depth() as f32;
                velocity -= normal * 2.0 * velocity.dot(normal).min(0.0);
                println!("frame {frame:3}: bounce, {:.4} deep, along {normal:.2}", manifold.depth());
            }
        } else if frame % 20 == 0 {
            println!("frame {frame:3}: {:.3} apart", distance(&gear, &knot, &xform).distance);
        }
    }
    Ok(())
}
