//! Times every feature on a small ring and a large one. `benches/features/run` sets the other languages beside it.
//!
//! Each line has a feature, the triangles and the microseconds, between tabs. The trees are saved in the folder that the
//! first argument names, for the other languages to open.

use obbtree::glam::{DVec3, Vec3};
use obbtree::{
    BuildOptions, CastOptions, ClashOptions, Collider, ContactMemory, Filter, Manifolds, Motion, Mover, MoverOptions,
    MoverState, ObbTree, Posed, Ray, Scene, Shape, Solid, Xform, fit,
};
use obbtree_benches::{seconds, threads};
use obbtree_examples::{Mesh, ring};
use obbtree_robot::{LoadOptions, MotionOptions, Robot};
use std::hint::black_box;
use std::path::Path;
use std::sync::Arc;

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

const HERE: &Xform = &Xform::IDENTITY;
/// In seconds: a call is repeated to fill a run, and the best run within the budget counts.
const RUN: f64 = 1e-3;
const BUDGET: f64 = 0.1;

fn row<T>(name: &str, triangles: usize, mut call: impl FnMut() -> T) {
    black_box(call());
    let calls = (RUN / seconds(0.0, &mut call)).ceil() as usize;
    let time = seconds(BUDGET, || (0..calls).for_each(|_| _ = black_box(call())));
    println!("{name}\t{triangles}\t{:.3}", 1e6 * time / calls as f64);
}

/// Those that every language has. Each makes its pose, as the others must.
fn shared_features(tree: &Arc<ObbTree>) -> Outcome {
    let (count, solid) = (tree.triangle_count(), Solid::from_tree(&**tree));
    let at = |x: f64| Xform::from_translation(black_box([x, 0.1, 0.05])).expect("it is finite");
    let (mut pairs, mut manifolds) = (Vec::new(), Manifolds::default());
    row("collide", count, || obbtree::collide(tree, tree, &at(2.55)));
    row("collide_all", count, || {
        pairs.clear();
        obbtree::collide_all(tree, tree, &at(2.55), &mut pairs);
    });
    row("distance", count, || obbtree::distance(tree, tree, &at(2.8)));
    row("contacts", count, || obbtree::contacts(tree, tree, &at(2.55), 0.0, &mut manifolds));
    row("sweep", count, || obbtree::sweep(tree, tree, &Motion::new(&at(2.8), &at(2.55))?, 1e-6));
    row("penetration", count, || obbtree::penetration(&solid, &solid, &at(2.55)));
    row("ray", count, || Ray::new(DVec3::ZERO, DVec3::X).map(|ray| ray.cast(tree, &at(2.8))));
    row("nearest point", count, || obbtree::nearest_point(DVec3::ZERO, tree, &at(2.8)));
    row("contains", count, || solid.contains(DVec3::ZERO, &at(1.0)));

    let ball = Shape::sphere(DVec3::ZERO, 0.3)?;
    row("shape collide", count, || ball.collide(tree, &at(1.55)));
    row("shape contacts", count, || ball.contacts(tree, &at(1.55), 0.0, &mut manifolds));
    row("shape cast", count, || ball.cast(DVec3::X * 2.0, tree, &at(2.8), &CastOptions::default()));

    let mut scene = Scene::new();
    scene.insert(tree.clone(), &at(0.0))?;
    let (now, all) = (scene.update(), &Filter::default());
    row("scene ray", count, || Ray::new(DVec3::ZERO, DVec3::X).map(|ray| now.first_hit(&ray, all)));
    let (mut mover, mut state) = (Mover::capsule(0.1, 0.4, MoverOptions::default())?, MoverState::at([0.0, 1.7, 0.05]));
    row("mover step", count, || mover.step(&now, &mut state, DVec3::Y * -0.1, all).is_ok());
    Ok(())
}

fn other_features(Mesh { vertices, triangles }: &Mesh, tree: &Arc<ObbTree>) -> Outcome {
    let (count, bytes, mut copy) = (triangles.len(), tree.to_bytes(), ObbTree::clone(tree));
    let (sunk, apart) = (Xform::from_translation([2.55, 0.1, 0.05])?, Xform::from_translation([2.8, 0.1, 0.05])?);
    row("build", count, || ObbTree::new(vertices, triangles));
    row("fast build", count, || ObbTree::with_options(vertices, triangles, BuildOptions::FAST_BUILD));
    row("save", count, || tree.to_bytes());
    row("load", count, || ObbTree::from_bytes(&bytes));
    row("refit", count, || copy.refit(vertices));
    row("refit, and find the inside", count, || copy.refit(vertices).map(|()| Solid::from_tree(&copy).condition()));
    row("mass", count, || Solid::from_tree(&**tree).mass_properties());
    row("self-intersections", count, || obbtree::self_intersections(tree, &mut Vec::new()));
    row("convex hull", count, || obbtree::convex_hull(vertices));
    row("least box", count, || fit::minimize(vertices));
    row("within", count, || obbtree::within(tree, tree, &apart, 0.205));

    let (mut memory, mut manifolds) = (ContactMemory::default(), Manifolds::default());
    row("contacts at rest, with a memory", count, || memory.contacts(tree, tree, &sunk, 0.0, &mut manifolds));
    let part = |pose: &Xform| Posed::new(Collider::mesh(tree.clone()), pose);
    let parts = [part(HERE)?, part(&sunk)?];
    row("clashes", count, || obbtree::clashes(&parts, None, &ClashOptions::default()));
    let hull = Shape::convex_hull(vertices)?;
    row("hull shape, distance", count, || hull.distance(tree, &apart));

    let across = |vertex: &Vec3| Ray::new(DVec3::Z * 3.0, vertex.as_dvec3() * 1.1 - DVec3::Z * 3.0);
    let rays = vertices
        .iter()
        .step_by(vertices.len().div_ceil(1000))
        .cycle()
        .take(1000)
        .map(across)
        .collect::<Result<Vec<_>, _>>()?;
    row("1,000 first hits", count, || obbtree::cast_batch(&rays, tree, HERE));
    row("1,000 any hits", count, || obbtree::any_hit_batch(&rays, tree, HERE));

    let (mut arm, options) =
        (Robot::load("../assets/arm/arm.urdf", &LoadOptions::default())?, MotionOptions::default());
    arm.add("ring", Collider::mesh(tree.clone()), &Xform::from_translation([0.0, 0.0, 0.5])?)?;
    let [start, end] = [0.1, 0.4].map(|angle| vec![angle; arm.joint_names().len()]);
    row("robot collide", count, || arm.collide(&start, 0.0));
    row("robot distance", count, || arm.distance(&start, 1.0));
    row("robot motion", count, || arm.is_motion_free(&start, &end, &options));
    Ok(())
}

fn main() -> Outcome {
    let folder = std::env::args().nth(1).filter(|argument| !argument.starts_with('-'));
    threads(1).install(|| {
        for (name, mesh) in [("small.obbt", ring(1.0, 0.3, 20, 10)), ("large.obbt", ring(1.0, 0.3, 400, 125))] {
            let tree = Arc::new(mesh.tree());
            folder.iter().try_for_each(|folder| std::fs::write(Path::new(folder).join(name), tree.to_bytes()))?;
            shared_features(&tree)?;
            other_features(&mesh, &tree)?;
        }
        Ok(())
    })
}
