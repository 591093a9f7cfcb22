//! The scene follows whatever is done to the world.

use crate::common::*;
use obbtree::{Shape, Xform};
use std::collections::BTreeSet;
use std::sync::Mutex;

fn first_hit(app: &mut App, ray: Ray3d) -> Option<(Entity, f32)> {
    ask(app, move |spatial| spatial.cast_ray(ray, f32::INFINITY, &SpatialFilter::default()).unwrap())
        .map(|hit| (hit.entity, hit.t as f32))
}

fn down_at(app: &mut App, x: f32) -> Option<(Entity, f32)> {
    first_hit(app, ray(Vec3::new(x, 10.0, 0.1), Vec3::new(x, 0.0, 0.1)))
}

fn any_transform(rng: &mut Rng) -> Transform {
    let scale = [Vec3::ONE, Vec3::splat(1.5), point(rng, 1.5), Vec3::ZERO][rng.random_range(0..7) % 4];
    Transform { translation: point(rng, 1.5), rotation: Quat::from_scaled_axis(point(rng, 3.0)), scale }
}

/// Each cube that counts, by the rules of the docs: its owner, and itself as a collider in the world.
fn cubes(world: &mut World) -> Vec<(Entity, obbtree::Posed)> {
    let (cube, mut all) =
        (obbtree::Collider::mesh(shapes::cube(1.0).tree()), world.query::<(Entity, &GlobalTransform)>());
    let counted = |(entity, transform): (Entity, &GlobalTransform)| {
        let mut upward = std::iter::successors(Some(entity), |&own| Some(world.get::<ChildOf>(own)?.parent()));
        let (owner, kind) = upward.find_map(|own| Some((own, world.get::<Collider>(own)?)))?;
        let counts = match kind {
            Collider::Shape(_) => owner == entity,
            Collider::Mesh => owner == entity && world.get::<Mesh3d>(entity).is_some(),
            Collider::Hierarchy => world.get::<Mesh3d>(entity).is_some(),
        };
        let pose = Xform::try_from(transform.affine()).ok().filter(|_| counts)?;
        Some((owner, obbtree::Posed::new(cube.clone(), &pose).ok()?))
    };
    all.iter(world).filter_map(counted).collect()
}

#[test]
fn rays_and_touches_are_those_of_the_world_after_any_change() {
    let (rng, mut app, mut alive) = (&mut rng(1), app(ObbtreePlugin), Vec::<Entity>::new());
    let cube = add(&mut app, mesh_of(&shapes::cube(1.0)));
    let (mut touching, mut hits, mut touches) = (BTreeSet::new(), 0, 0);
    spawn(&mut app, (cube.clone(), Collider::Mesh));
    settle(&mut app);
    for frame in 0..400 {
        alive.push(spawn(&mut app, any_transform(rng)));
        for _ in 0..4 {
            alive.retain(|&entity| app.world().get_entity(entity).is_ok());
            let Some(at) = (!alive.is_empty()).then(|| rng.random_range(0..alive.len())) else { break };
            let (mut entity, shape) =
                (app.world_mut().entity_mut(alive[at]), Shape::cuboid(Vec3::ZERO, Quat::IDENTITY, [0.5; 3]));
            match rng.random_range(0..11) {
                0 => _ = entity.insert(Collider::Mesh),
                1 => _ = entity.insert(Collider::Hierarchy),
                2 => _ = entity.insert(Collider::from(shape.unwrap())),
                3 | 4 => _ = entity.insert(cube.clone()),
                5 => _ = entity.insert(any_transform(rng)),
                6 if at > 0 => _ = entity.insert(ChildOf(alive[rng.random_range(0..at)])),
                7 => _ = entity.remove::<ChildOf>(),
                8 => _ = if rng.random() { entity.remove::<Collider>() } else { entity.remove::<Mesh3d>() },
                _ if alive.len() > 8 => entity.despawn(),
                _ => {}
            }
        }
        app.update();
        let cubes = cubes(app.world_mut());
        let ray = ray(point(rng, 1.0).normalize() * 30.0, point(rng, 1.0));
        let exact = obbtree::Ray::new(ray.origin, *ray.direction).unwrap();
        let nearest = cubes.iter().filter_map(|own| Some(own.1.cast_ray(&exact)?.t as f32)).reduce(f32::min);
        let found = first_hit(&mut app, ray).map(|hit| hit.1);
        assert!(found.is_some() == nearest.is_some(), "frame {frame}");
        assert!(found.zip(nearest).is_none_or(|(x, y)| (x - y).abs() < 1e-3), "frame {frame}: {found:?}, {nearest:?}");
        hits += usize::from(found.is_some());

        for TouchStarted(a, b) in take(&mut app) {
            assert!(touching.insert([a, b]), "frame {frame}: started twice");
            touches += 1;
        }
        take(&mut app).into_iter().for_each(|TouchEnded(a, b)| assert!(touching.remove(&[a, b]), "frame {frame}"));
        let pairs = cubes.iter().flat_map(|a| cubes.iter().map(move |b| (a, b)));
        let expected = pairs.filter(|(a, b)| a.0 < b.0 && a.1.collide(&b.1)).map(|(a, b)| [a.0, b.0]);
        assert_eq!(touching, expected.collect(), "frame {frame}");
    }
    assert!(hits > 150 && touches > 50, "{hits} hits and {touches} touches");
}

#[test]
fn instances_share_a_tree_that_follows_the_asset() {
    let mut app = app(ObbtreePlugin);
    let handle = app.world().resource::<Assets<Mesh>>().reserve_handle();
    let [a, b] =
        [0.0, 5.0].map(|x| spawn(&mut app, (Mesh3d(handle.clone()), Collider::Mesh, Transform::from_xyz(x, 0.0, 0.0))));
    settle(&mut app);
    assert_eq!(down_at(&mut app, 0.0), None);
    for side in [1.0, 3.0] {
        app.world_mut().resource_mut::<Assets<Mesh>>().insert(&handle, mesh_of(&shapes::cube(side))).unwrap();
        settle(&mut app);
        let top = 10.0 - 0.5 * side;
        assert_eq!([down_at(&mut app, 0.0), down_at(&mut app, 5.0)], [Some((a, top)), Some((b, top))]);
        assert_eq!(app.world().resource::<MeshTrees>().get(&handle).map(|tree| tree.triangle_count()), Some(12));
    }
    app.world_mut().resource_mut::<Assets<Mesh>>().remove(&handle);
    settle(&mut app);
    assert!(down_at(&mut app, 0.0).is_none() && app.world().resource::<MeshTrees>().get(&handle).is_none());
}

#[test]
fn lists_and_strips_work_with_any_indices() {
    let row = |x: f32| [[x, 0.0, -1.0], [x, 0.0, 1.0]];
    let strip = [row(0.0), row(1.0), row(2.0), row(3.0)].concat();
    let list: Vec<[f32; 3]> = [0, 1, 2, 2, 1, 3, 4, 5, 6, 6, 5, 7].map(|at| strip[at]).into();
    for (topology, positions, indices, covers_middle) in [
        (PrimitiveTopology::TriangleList, list, None, false),
        (
            PrimitiveTopology::TriangleList,
            strip.clone(),
            Some(Indices::U16(vec![0, 1, 2, 2, 1, 3, 4, 5, 6, 6, 5, 7])),
            false,
        ),
        (PrimitiveTopology::TriangleStrip, strip.clone(), None, true),
        (
            PrimitiveTopology::TriangleStrip,
            strip.clone(),
            Some(Indices::U16(vec![0, 1, 2, 3, u16::MAX, 4, 5, 6, 7])),
            false,
        ),
        (
            PrimitiveTopology::TriangleStrip,
            strip.clone(),
            Some(Indices::U32(vec![0, 1, 2, 3, u32::MAX, 4, 5, 6, 7])),
            false,
        ),
    ] {
        let (mut app, mut mesh) = (app(ObbtreePlugin), Mesh::new(topology, Default::default()));
        mesh.insert_attribute(Mesh::ATTRIBUTE_POSITION, positions);
        indices.into_iter().for_each(|indices| mesh.insert_indices(indices));
        let mesh = add(&mut app, mesh);
        spawn(&mut app, (mesh, Collider::Mesh));
        settle(&mut app);
        for (x, is_covered) in [(0.1, true), (0.9, true), (1.5, covers_middle), (2.1, true), (2.9, true)] {
            let down = ray(Vec3::new(x, 1.0, 0.0), Vec3::X * x);
            let hit = ask(&mut app, move |spatial| spatial.cast_ray(down, 9.0, &SpatialFilter::default()).unwrap());
            assert_eq!(hit.map(|hit| hit.normal.y), is_covered.then_some(1.0), "{topology:?} at {x}");
        }
    }
}

#[test]
fn a_mesh_that_cannot_be_used_is_logged_once_with_its_cause() {
    static LINES: Mutex<Vec<String>> = Mutex::new(Vec::new());
    struct Logger;
    impl log::Log for Logger {
        fn enabled(&self, _: &log::Metadata<'_>) -> bool {
            true
        }
        fn log(&self, record: &log::Record<'_>) {
            LINES.lock().unwrap().push(record.args().to_string());
        }
        fn flush(&self) {}
    }
    log::set_logger(&Logger).unwrap();
    log::set_max_level(log::LevelFilter::Warn);

    let mut app = app((ObbtreePlugin, ObbtreePickingPlugin));
    let mut uploaded = mesh_of(&shapes::cube(1.0));
    uploaded.take_gpu_data().unwrap();
    for mesh in [uploaded, mesh_of(&shapes::cube(1.0).map(|_| Vec3::NAN))] {
        let mesh = add(&mut app, mesh);
        for _ in 0..3 {
            spawn(&mut app, (mesh.clone(), Collider::Mesh));
            settle(&mut app);
        }
    }
    let count = |cause: &str| LINES.lock().unwrap().iter().filter(|line| line.contains(cause)).count();
    assert_eq!([count("RenderWorld"), count("finite")], [1, 1]);
}

#[test]
fn a_ball_under_an_uneven_scale_is_within_a_hundredth_of_its_ellipsoid() {
    let (rng, mut app, scale) = (&mut rng(2), app(ObbtreePlugin), Vec3::new(0.5, 2.0, -3.0));
    spawn(&mut app, (Collider::from(Shape::sphere(Vec3::ZERO, 1.0).unwrap()), Transform::from_scale(scale)));
    app.update();
    for _ in 0..200 {
        let ray = ray(point(rng, 1.0).normalize() * 9.0, Vec3::ZERO);
        let radius = (ray.get_point(first_hit(&mut app, ray).unwrap().1) / scale).length();
        assert!((0.99..1.0001).contains(&radius), "{radius}");
    }
}

#[test]
fn queries_heed_layers_triggers_and_exclusions() {
    let mut app = app(ObbtreePlugin);
    let cube = add(&mut app, mesh_of(&shapes::cube(1.0)));
    let root = spawn(&mut app, (Collider::Hierarchy, Layers { member_of: 2, collides_with: 1 }));
    let part = spawn(&mut app, (cube.clone(), ChildOf(root)));
    let other = spawn(&mut app, (cube.clone(), Collider::Mesh, Transform::from_xyz(0.9, 0.0, 0.0)));
    let trigger = spawn(&mut app, (cube, Collider::Mesh, Trigger, Transform::from_xyz(0.0, 2.0, 0.0)));
    settle(&mut app);
    ask(&mut app, move |spatial| {
        let (all, ball) = (&SpatialFilter::default(), Shape::sphere(Vec3::Y * 2.0, 0.25).unwrap());
        let hit = spatial.cast_shape(&ball, Vec3::Y * -2.5, all).unwrap().unwrap();
        assert!((hit.entity, hit.part) == (root, part) && (hit.time - 0.5).abs() < 1e-6);
        for filter in [SpatialFilter { layers: 1, ..*all }, SpatialFilter::excluding(&[root])] {
            assert!(spatial.cast_shape(&ball, Vec3::Y * -2.5, &filter).unwrap().is_none());
        }
        assert_eq!(spatial.overlaps(&ball, all), [trigger]);
        assert_eq!(spatial.nearest(&ball, 9.0, all).unwrap().map(|hit| (hit.entity, hit.distance)), Some((root, 1.25)));
        assert_eq!(
            spatial.shape_contacts(&ball, 1.26, all).unwrap().iter().map(|hit| hit.entity).collect::<Vec<_>>(),
            [root]
        );
        let [(a, b, manifold)] = spatial.contacts()[..] else { panic!("one pair overlaps") };
        assert!([[a, b], [b, a]].contains(&[root, other]) && (manifold.depth() - 0.1).abs() < 1e-5);
        assert!(spatial.cast_shape(&ball, Vec3::NAN, all).is_err());
    });
}
