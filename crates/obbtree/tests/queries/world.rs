//! A scene of every kind of body, against asking each body on its own.

use crate::common::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

const HERE: &Xform = &Xform::IDENTITY;

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there are few")]
enum Kind {
    /// With whether its inside counts.
    Mesh(Arc<Solid<Arc<ObbTree>>>, bool),
    Shape(AnyShape),
}

/// A body in a plain list.
#[derive(Clone)]
struct Plain {
    kind: Kind,
    pose: Xform,
}

impl Plain {
    fn holds(&self, point: DVec3) -> bool {
        matches!(&self.kind, Kind::Mesh(solid, true) if solid.contains(point, &self.pose).unwrap())
    }

    fn gap_to_shape(&self, shape: &AnyShape) -> f64 {
        let found = match &self.kind {
            Kind::Mesh(solid, _) => shape.distance(solid.tree(), &self.pose),
            Kind::Shape(own) => shape.distance_to_shape(&own.transformed(&self.pose).unwrap()),
        };
        if self.holds(found.point_a) { 0.0 } else { found.distance }
    }

    fn gap(&self, other: &Self) -> f64 {
        match (&self.kind, &other.kind) {
            (Kind::Shape(shape), _) => other.gap_to_shape(&shape.transformed(&self.pose).unwrap()),
            (_, Kind::Shape(_)) => other.gap(self),
            (Kind::Mesh(a, _), Kind::Mesh(b, _)) => {
                let is_in = |outer: &Self, inner: &ObbTree, pose: &Xform| {
                    triangles(inner, pose).iter().any(|t| outer.holds(t[0]))
                };
                let gap = distance(a.tree(), b.tree(), &Xform::between(self.pose, other.pose).unwrap()).distance;
                if gap < 3.0 && (is_in(self, b.tree(), &other.pose) || is_in(other, a.tree(), &self.pose)) {
                    0.0
                } else {
                    gap
                }
            }
        }
    }

    fn hit(&self, ray: &Ray) -> Option<f64> {
        match &self.kind {
            _ if self.holds(ray.origin()) => Some(0.0),
            Kind::Mesh(solid, _) => ray.cast(solid.tree(), &self.pose).map(|hit| hit.t),
            Kind::Shape(own) => ray.cast_shape(&own.transformed(&self.pose).unwrap()).map(|hit| hit.t),
        }
    }

    fn cast(&self, shape: &AnyShape, shift: DVec3) -> Option<f64> {
        let found = match &self.kind {
            Kind::Mesh(solid, _) => shape.cast(shift, solid.tree(), &self.pose, &CastOptions::default()),
            Kind::Shape(own) => {
                shape.cast_against_shape(shift, &own.transformed(&self.pose).unwrap(), &CastOptions::default())
            }
        };
        found.unwrap().map(|impact| impact.time)
    }
}

#[derive(Default)]
struct World {
    scene: Scene,
    bodies: BTreeMap<BodyId, Plain>,
}

impl World {
    fn change(&mut self, rng: &mut Rng, solids: &[Arc<Solid<Arc<ObbTree>>>]) {
        let (pose, kind) = (rigid(rng, 3.5), rng.random_range(0..14));
        let solid = &solids[rng.random_range(0..solids.len())];
        let picked = self.bodies.keys().nth(rng.random_range(0..30)).copied();
        match (picked, rng.random_range(0..6)) {
            (None, _) => {
                let kind =
                    if kind < 7 { Kind::Shape(any_shape(rng, kind)) } else { Kind::Mesh(solid.clone(), kind % 2 == 0) };
                let id = match &kind {
                    Kind::Shape(shape) => self.scene.insert_shape(shape.clone(), &pose),
                    Kind::Mesh(solid, true) => self.scene.insert_solid(solid.clone(), &pose),
                    Kind::Mesh(solid, false) => self.scene.insert(Arc::new(solid.tree().clone()), &pose),
                };
                self.bodies.insert(id.unwrap(), Plain { kind, pose });
            }
            (Some(id), 0) => _ = (self.scene.remove(id).unwrap(), self.bodies.remove(&id)),
            (Some(id), 1) => {
                self.scene.set_tree(id, Arc::new(solid.tree().clone())).unwrap();
                let body = self.bodies.get_mut(&id).unwrap();
                body.kind = Kind::Mesh(solid.clone(), matches!(body.kind, Kind::Mesh(_, true)));
            }
            (Some(id), _) => {
                self.scene.set_pose(id, &pose).unwrap();
                self.bodies.get_mut(&id).unwrap().pose = pose;
            }
        }
    }

    fn gaps(&self) -> Vec<(BodyPair, f64)> {
        let pairs = self.bodies.iter().flat_map(|(&a, own)| {
            self.bodies.range(a..).skip(1).map(move |(&b, other)| (BodyPair { a, b }, own.gap(other)))
        });
        pairs.collect()
    }
}

fn solids() -> [Arc<Solid<Arc<ObbTree>>>; 4] {
    let apart = cube(0.3).joined(&cube(0.3).map(|corner| corner + 2.0 * Vec3::X));
    [cube(0.4), ring(0.9, 0.3, 8, 4), sphere(2.0, 2), apart]
        .map(|mesh| Arc::new(Solid::from_tree(Arc::new(mesh.tree()))))
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(99.0, f64::min)
}

#[test]
fn pairs_and_their_changes_agree_with_testing_all() {
    let (rng, mut world, solids, mut changes) = (&mut rng(1), World::default(), solids(), 0);
    let mut before = BTreeSet::new();
    for frame in 0..200 {
        (0..[0, 1, 3, 40][frame % 4]).for_each(|_| world.change(rng, &solids));
        let gaps = world.gaps();
        let touching: BTreeSet<BodyPair> = gaps.iter().filter(|gap| gap.1 == 0.0).map(|gap| gap.0).collect();
        let now = world.scene.update();
        // Changes are right whether or not the last frame asked anything.
        if frame % 3 > 0 {
            let found = now.touch_changes(&Filter::default());
            assert!(
                found.began.iter().eq(touching.difference(&before))
                    && found.ended.iter().eq(before.difference(&touching))
            );
            assert!(now.colliding_pairs().iter().eq(&touching), "frame {frame}");
            changes += found.began.len().min(found.ended.len());
            let excluded: Vec<BodyId> = touching.iter().map(|pair| pair.a).collect();
            let mut filter = Filter::default();
            filter.excluded = &excluded;
            let apart = gaps.iter().filter(|(pair, _)| !excluded.contains(&pair.a) && !excluded.contains(&pair.b));
            let expected = least(apart.map(|gap| gap.1));
            assert_near(
                now.nearest_pair(f64::INFINITY, &filter).unwrap().map_or(99.0, |found| found.1.distance),
                expected,
                1e-7,
            );
            assert_eq!(now.nearest_pair(0.99 * expected, &filter), Ok(None));
        }
        before = touching;
    }
    assert!(changes > 200, "{changes} changes");
}

#[test]
fn rays_and_shapes_agree_with_asking_each_body() {
    let (rng, mut world, solids, mut counts) = (&mut rng(2), World::default(), solids(), [0; 3]);
    let is_even = |id: BodyId| id.index() % 4 != 1;
    let mut filter = Filter::default();
    filter.accepts = Some(&is_even);
    for frame in 0..1500 {
        (0..[1, 1, 3, 40][frame % 4]).for_each(|_| world.change(rng, &solids));
        let (now, seen) = (world.scene.update(), || world.bodies.iter().filter(|(id, _)| is_even(**id)));
        let (from, shift) = (point(rng, 4.0), point(rng, 5.0) * [DVec3::ONE, DVec3::X][frame % 2]);
        let (ray, shape) = (Ray::segment(from, from + shift).unwrap(), moved(&any_shape(rng, frame), from));

        let (first, mut all) = (now.first_hit(&ray, &filter), Vec::new());
        now.all_hits(&ray, &filter, &mut all);
        assert_eq!(
            first.map_or(99.0, |hit| hit.1.t),
            least(seen().filter_map(|(_, body)| body.hit(&ray))),
            "frame {frame}"
        );
        assert_eq!((all.first().copied(), now.any_hit(&ray, &filter)), (first, first.is_some()));
        let crossed: BTreeSet<BodyId> = all.iter().map(|hit| hit.0).collect();
        assert!(crossed.iter().eq(seen().filter(|(_, body)| body.hit(&ray).is_some()).map(|(id, _)| id)));

        let (mut touched, mut manifolds, mut boxed) = (Vec::new(), Vec::new(), Vec::new());
        now.overlaps(&shape, &filter, &mut touched);
        now.shape_contacts(&shape, 0.0, &filter, &mut manifolds).unwrap();
        now.bodies_in_box(&Aabb { min: from - 1.0, max: from + 1.0 }, &filter, &mut boxed).unwrap();
        assert!(touched.iter().eq(seen().filter(|(_, body)| body.gap_to_shape(&shape) == 0.0).map(|(id, _)| id)));
        assert!(manifolds.iter().map(|found| found.0).collect::<BTreeSet<_>>().iter().eq(&touched), "frame {frame}");
        assert!(
            touched.iter().all(|id| boxed.contains(id))
                && boxed.iter().all(|id| world.bodies[id].pose.translation().distance(from) < 9.0)
        );
        let nearest = now.nearest_to_shape(&shape, f64::INFINITY, &filter).unwrap();
        assert_near(
            nearest.map_or(99.0, |found| found.1.distance),
            least(seen().map(|(_, body)| body.gap_to_shape(&shape))),
            1e-10,
        );

        let impact = now.cast_shape(&shape, shift, &CastOptions::default(), &filter).unwrap();
        if touched.is_empty() {
            assert_near(
                impact.map_or(99.0, |hit| hit.1.time),
                least(seen().filter_map(|(_, body)| body.cast(&shape, shift))),
                1e-7,
            );
        }
        for (count, is_found) in counts.iter_mut().zip([first.is_some(), !touched.is_empty(), impact.is_some()]) {
            *count += usize::from(is_found);
        }
    }
    assert!(counts.iter().all(|count| (200..1300).contains(count)), "{counts:?}");
}

#[test]
fn the_broad_phase_stays_right_as_thousands_come_and_go_one_by_one() {
    let (rng, mut scene, mut balls) = (&mut rng(3), Scene::new(), Vec::<(BodyId, DVec3)>::new());
    for step in 0..12_000 {
        let (place, pick) = (point(rng, 12.0), rng.random_range(0..balls.len().max(1)));
        let pose = Xform::from_translation(place).unwrap();
        match (step / 3000, step % 3) {
            (0, _) | (1 | 3, 0) => {
                balls.push((scene.insert_shape(Shape::sphere(DVec3::ZERO, 0.5).unwrap(), &pose).unwrap(), place))
            }
            (2, _) | (1, 1) => scene.remove(balls.swap_remove(pick).0).unwrap(),
            _ => balls[pick].1 = scene.set_pose(balls[pick].0, &pose).map(|()| place).unwrap(),
        }
        let now = scene.update();
        if step % 600 == 599 {
            let mut sorted = balls.clone();
            sorted.sort_by_key(|ball| ball.0);
            let all = sorted.iter().enumerate().flat_map(|(at, a)| sorted[at + 1..].iter().map(move |b| (a, b)));
            let expected = all.filter(|(a, b)| a.1.distance(b.1) <= 1.0).map(|(a, b)| BodyPair { a: a.0, b: b.0 });
            assert!(
                expected.eq(now.colliding_pairs()) && sorted.iter().map(|ball| ball.0).eq(scene.bodies()),
                "step {step}"
            );
        }
    }
}

#[test]
fn a_trigger_reports_what_is_wholly_inside_and_stops_nothing() {
    for is_mesh in [false, true] {
        let (mut scene, all) = (Scene::new(), &Filter::default());
        let zone = match is_mesh {
            true => scene.insert_solid(Arc::new(Solid::from_tree(Arc::new(cube(4.0).tree()))), HERE).unwrap(),
            false => scene.insert_shape(Shape::sphere(DVec3::ZERO, 2.0).unwrap(), HERE).unwrap(),
        };
        scene.set_trigger(zone, true).unwrap();
        let visitor = scene.insert(Arc::new(cube(0.5).tree()), HERE).unwrap();
        assert_eq!(scene.snapshot().err(), Some(Error::SceneChanged));
        let pair = BodyPair { a: zone, b: visitor };
        assert_eq!(scene.update().touch_changes(all).began, [pair]);
        let now = scene.snapshot().unwrap();
        assert_eq!(
            now.first_hit(&Ray::new(DVec3::X * 9.0, DVec3::NEG_X).unwrap(), all).map(|hit| hit.0),
            Some(visitor)
        );
        assert_eq!((now.contacts(), now.nearest_pair(9.0, all)), (Vec::new(), Ok(None)));
        assert_eq!(scene.update().touch_changes(all), TouchChanges::default());
        scene.set_user_value(visitor, 7).unwrap();
        assert_eq!((scene.user_value(visitor), scene.user_value(zone)), (Ok(7), Ok(0)));
        scene.remove(zone).unwrap();
        assert_eq!(scene.update().touch_changes(all).ended, [pair]);
    }
}

#[test]
fn a_character_answers_with_its_bones() {
    let corners = cube(1.0).vertices;
    let vertices = [corners.clone(), corners].concat();
    let bones: Vec<[u16; 4]> = (0..16).map(|vertex| [vertex / 8; 4]).collect();
    let character = Character::new(&vertices, &bones, &[[1.0, 0.0, 0.0, 0.0]; 16], &[Xform::IDENTITY; 2]).unwrap();
    let (mut scene, all) = (Scene::new(), &Filter::default());
    let id = scene.insert_character(character, &at(5.0, 0.0, 0.0)).unwrap();
    let stretched = Xform::from_scale_rotation_translation([3.0, 1.0, 1.0], DQuat::IDENTITY, [0.0, 0.0, 2.0]).unwrap();
    scene.set_bone_poses(id, &[Xform::IDENTITY, stretched]).unwrap();
    let roof = scene.insert(Arc::new(floor(9.0, 1).tree()), &at(0.0, 0.0, 2.4)).unwrap();
    let now = scene.update();
    for (bone, reach) in [(0, 4.5), (1, 3.5)] {
        let from = DVec3::Z * 2.0 * f64::from(bone);
        let (_, hit) = now.first_hit(&Ray::new(from, DVec3::X).unwrap(), all).unwrap();
        let ball = Shape::sphere(from, 0.25).unwrap();
        let (_, impact) = now.cast_shape(&ball, DVec3::X * 10.0, &CastOptions::default(), all).unwrap().unwrap();
        assert_eq!([hit.triangle, impact.triangle_b], [bone; 2]);
        assert_near(hit.t, reach, 1e-6);
        assert_near(10.0 * impact.time, reach - 0.25, 1e-6);
    }
    let [(pair, manifold)] = now.contacts()[..] else { panic!("expected one manifold") };
    assert_eq!((pair, manifold.points()[0].triangle_a), (BodyPair { a: id, b: roof }, 1));
    assert_near(manifold.depth(), 0.1, 1e-6);
    assert!(scene.tree(id).is_err() && scene.set_bone_poses(roof, &[]).is_err());
}

#[test]
fn a_teleport_forgets_the_side_that_a_body_came_from() {
    for (teleports, depth) in [(false, 1.4), (true, 0.6)] {
        let mut scene = Scene::with_margin(0.2).unwrap();
        scene.insert(Arc::new(floor(9.0, 1).tree()), HERE).unwrap();
        let ball = scene.insert_shape(Shape::sphere(DVec3::ZERO, 1.0).unwrap(), &at(0.0, 0.0, 1.1)).unwrap();
        assert_eq!(scene.update().contacts().len(), 1);
        (if teleports { Scene::teleport } else { Scene::set_pose })(&mut scene, ball, &at(0.0, 0.0, -0.4)).unwrap();
        assert_near(scene.update().contacts()[0].1.depth(), depth, 1e-3);
    }
}
