//! Hit boxes for a skinned limb that bends into a ball: `cargo run -p obbtree-examples --example limb`.

use obbtree::glam::{Affine3A, Vec3};
use obbtree::{Character, Error, Ray, Xform};
use obbtree_examples::{cuboid, sphere};

const BONES: [&str; 3] = ["upper arm", "forearm", "hand"];

fn main() -> Result<(), Error> {
    // A tapering limb along x. Each bone is 1 long, and shares the skin near a joint with its neighbour.
    let taper = |p: Vec3| Vec3::new(p.x + 1.5, p.y * (1.0 - 0.2 * p.x), p.z * (1.0 - 0.2 * p.x));
    let skin = cuboid(Vec3::new(1.5, 0.15, 0.15), 30).map(taper);
    let (bones, weights): (Vec<[u16; 4]>, Vec<[f32; 4]>) = (skin.vertices.iter())
        .map(|vertex| {
            let joint = vertex.x.round().clamp(1.0, 2.0);
            let outer = (0.5 + (vertex.x - joint) / 0.3).clamp(0.0, 1.0);
            ([joint as u16 - 1, joint as u16, 0, 0], [1.0 - outer, outer, 0.0, 0.0])
        })
        .unzip();
    let inverse_binds = [0.0, -1.0, -2.0].into_iter().map(|x| Xform::from_translation([x, 0.0, 0.0]));
    let mut limb = Character::new(&skin.vertices, &bones, &weights, &inverse_binds.collect::<Result<Vec<_>, _>>()?)?;

    let (ball, ball_pose) = (sphere(0.3, 8).tree(), Xform::from_translation([1.2, 1.5, 0.0])?);
    let shot = Ray::new([2.5, 0.0, 5.0], [0.0, 0.0, -1.0])?;
    for degrees in (0..=75).step_by(15) {
        let joint = Affine3A::from_translation(Vec3::X) * Affine3A::from_rotation_z((degrees as f32).to_radians());
        limb.set_pose(&[Xform::IDENTITY, joint.try_into()?, (joint * joint).try_into()?])?;

        let mut touching = Vec::new();
        limb.collide_mesh(&ball, &ball_pose, &mut touching);
        let touching: Vec<&str> = touching.iter().map(|&bone| BONES[bone as usize]).collect();
        let hit = shot.cast_character(&limb, &Xform::IDENTITY).map_or("nothing", |hit| BONES[hit.bone as usize]);
        println!("bent {degrees:2} degrees: the ball touches {touching:?}, and the shot hits {hit}");
    }
    Ok(())
}
