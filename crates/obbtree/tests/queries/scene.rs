use crate::common::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A scene, and the same bodies in a plain list.
#[derive(Default)]
struct Twin {
    scene: Scene,
    bodies: BTreeMap<BodyId, (Arc<ObbTree>, Xform, Groups)>,
    ignored: BTreeSet<(BodyId, BodyId)>,
}

impl Twin {
    fn change(&mut self, rng: &mut Rng, trees: &[Arc<ObbTree>]) {
        let (kind, tree) = (rng.random_range(0..6), trees[rng.random_range(0..trees.len())].clone());
        let (xform, action) = (pose(rng, kind, 4.0), rng.random_range(0..10));
        let mut pick = || self.bodies.keys().nth(rng.random_range(0..self.bodies.len().max(20))).copied();
        match (action, pick().zip(pick())) {
            (0, _) | (_, None) => {
                _ = self.bodies.insert(self.scene.insert(tree.clone(), &xform).unwrap(), (tree, xform, Groups::ALL))
            }
            (1, Some((id, _))) => {
                self.scene.remove(id).unwrap();
                self.bodies.remove(&id);
                assert_eq!(self.scene.set_pose(id, &xform), Err(Error::StaleHandle));
            }
            (2, Some((id, _))) => {
                let groups = Groups { member_of: rng.random_range(1..4), collides_with: rng.random_range(1..4) };
                self.scene.set_groups(id, groups).unwrap();
                self.bodies.get_mut(&id).unwrap().2 = groups;
            }
            (3, Some((a, b))) => {
                let (a, b) = self.colliding().first().map_or((a, b), |pair| (pair.a, pair.b));
                self.scene.set_ignored(b, a, true).unwrap();
                self.ignored.extend([(a, b), (b, a)]);
            }
            (_, Some((id, _))) => {
                self.scene.set_pose(id, &xform).unwrap();
                self.bodies.get_mut(&id).unwrap().1 = xform;
            }
        }
    }

    fn may_meet(&self, a: BodyId, b: BodyId) -> bool {
        let (x, y) = (self.bodies[&a].2, self.bodies[&b].2);
        a != b
            && x.member_of & y.collides_with != 0
            && y.member_of & x.collides_with != 0
            && !self.ignored.contains(&(a, b))
    }

    fn colliding(&self) -> Vec<BodyPair> {
        let all = self.bodies.keys().flat_map(|&a| self.bodies.keys().map(move |&b| BodyPair { a, b }));
        let collides = |a: &(Arc<ObbTree>, Xform, _), b: &(Arc<ObbTree>, Xform, _)| {
            collide(&a.0, &b.0, &Xform::between(a.1, b.1).unwrap())
        };
        all.filter(|pair| {
            pair.a < pair.b && self.may_meet(pair.a, pair.b) && collides(&self.bodies[&pair.a], &self.bodies[&pair.b])
        })
        .collect()
    }
}

#[test]
fn a_scene_agrees_with_testing_all_pairs() {
    let (rng, mut twin, mut total) = (&mut rng(1), Twin::default(), 0);
    let trees = [cube(1.5), ring(0.9, 0.3, 8, 4), knot(18, 3), sphere(3.0, 2)].map(|mesh| Arc::new(mesh.tree()));
    for frame in 0..400 {
        (0..[0, 1, 3, 0, 0, 25][frame % 6]).for_each(|_| twin.change(rng, &trees));
        let (expected, target, groups) = (twin.colliding(), point(rng, 6.0), rng.random_range(1..4));
        let ray = Ray::segment(target, point(rng, 3.0)).unwrap();
        let members = || twin.bodies.iter().filter(|(_, body)| body.2.member_of & groups != 0);
        let hit = members()
            .filter_map(|(&id, body)| Some((id, ray.cast(&body.0, &body.1)?)))
            .min_by(|x, y| x.1.t.total_cmp(&y.1.t));
        let gaps = members().map(|(&id, body)| (id, nearest_point(target, &body.0, &body.1).unwrap()));
        let nearest = gaps.min_by(|x, y| x.1.distance.total_cmp(&y.1.distance));

        let mut scene = std::mem::take(&mut twin.scene);
        let now = scene.update();
        assert_eq!(now.colliding_pairs(), expected, "frame {frame}");
        assert!(now.any_collision().map_or(expected.is_empty(), |pair| expected.contains(&pair)));
        let filter = Filter::default().with_groups(groups);
        assert_eq!(now.first_hit(&ray, &filter), hit);
        let found = now.nearest_to_shape(&Shape::sphere(target, 0.0).unwrap(), f64::INFINITY, &filter).unwrap();
        assert_near(found.map_or(-1.0, |own| own.1.distance), nearest.map_or(-1.0, |own| own.1.distance), 1e-9);
        if let Some((&id, own)) = twin.bodies.iter().nth(frame % 20) {
            let baked = Mesh { vertices: own.0.vertices().to_vec(), triangles: own.0.triangles().to_vec() };
            let baked = baked.map(|vertex| own.1.transform_point(vertex.as_dvec3()).as_vec3()).tree();
            let others = twin.bodies.iter().filter(|(other, _)| twin.may_meet(id, **other));
            let least = others.map(|(_, body)| distance(&baked, &body.0, &body.1).distance).fold(1e9, f64::min);
            assert_near(now.nearest_to_body(id).unwrap().map_or(1e9, |(_, gap)| gap.distance), least, 1e-5);
        }
        assert_eq!(scene.body_count(), twin.bodies.len());
        (twin.scene, total) = (scene, total + expected.len());
    }
    assert!(total > 2000, "{total} pairs");
}

#[test]
fn answers_come_in_one_order_for_any_thread_count() {
    let (rng, tree, mut scene) = (&mut rng(2), Arc::new(cube(1.0).tree()), Scene::with_margin(0.02).unwrap());
    scene.insert(Arc::new(floor(20.0, 8).tree()), &Xform::IDENTITY).unwrap();
    (0..1500).for_each(|_| _ = scene.insert(tree.clone(), &rigid(rng, 12.0)).unwrap());
    let [one, four] = [1, 4].map(|threads| {
        let mut scene = scene.clone();
        // After two updates all are still, and the second answers are remembered ones.
        on_threads(threads, || (0..2).for_each(|_| _ = scene.update()));
        on_threads(threads, || {
            [0; 2]
                .map(|_| (scene.update().colliding_pairs(), scene.update().any_collision(), scene.update().contacts()))
        })
    });
    assert!(one == four && one[0] == one[1] && one[0].0.len() > 300);
    assert!(on_threads(3, || scene.update().contacts()) == one[0].2);
}

#[test]
fn contacts_are_in_the_worlds_lengths_under_any_scale() {
    let tree = Arc::new(cube(1.0).tree());
    let turn = DQuat::from_rotation_x(std::f64::consts::FRAC_PI_2);
    for (lower, upper) in [([2.0; 3], [1.0; 3]), ([5.0, 2.0, 3.0], [1.0; 3]), ([-5.0, 2.0, 3.0], [0.5, 1.0, 0.7])] {
        let mut scene = Scene::with_margin(0.02).unwrap();
        scene
            .insert(tree.clone(), &Xform::from_scale_rotation_translation(lower, turn, [7.0, 0.0, -1.0]).unwrap())
            .unwrap();
        scene
            .insert(tree.clone(), &Xform::from_scale_rotation_translation(upper, turn, [7.0, 0.0, 0.515]).unwrap())
            .unwrap();
        let [(_, manifold)] = scene.update().contacts()[..] else { panic!("expected one manifold") };
        assert!(manifold.normal().abs_diff_eq(DVec3::Z, 1e-6) && manifold.points().len() == 4);
        assert!(
            manifold.points().iter().all(|point| (point.depth + 0.015).abs() < 1e-6 && point.point_a.z.abs() < 1e-6)
        );
    }
}

#[test]
fn a_handle_names_no_later_body_and_none_of_another_scene() {
    let (tree, mut scene, mut other) = (Arc::new(cube(1.0).tree()), Scene::new(), Scene::new());
    let (old, foreign) =
        (scene.insert(tree.clone(), &Xform::IDENTITY).unwrap(), other.insert(tree.clone(), &Xform::IDENTITY).unwrap());
    assert_eq!(scene.pose(foreign), Err(Error::StaleHandle));
    scene.remove(old).unwrap();
    let new = scene.insert(tree, &at(1.0, 0.0, 0.0)).unwrap();
    assert_eq!(
        (new.index(), scene.pose(old), scene.pose(new)),
        (old.index(), Err(Error::StaleHandle), Ok(at(1.0, 0.0, 0.0)))
    );
}
