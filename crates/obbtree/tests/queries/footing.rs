//! Laws of the mover on steps, walls, ditches and slopes, at any size, speed and rate. These worlds have z up.

use crate::common::*;

pub struct Walker {
    pub mover: Mover,
    pub state: MoverState,
    pub rate: f64,
    rise: f64,
}

impl Walker {
    pub fn new(rng: &mut Rng, feet: DVec3) -> Self {
        let (radius, height) = (rng.random_range(0.2..0.5), rng.random_range(1.2..2.2));
        let mover = Mover::capsule(radius, height, MoverOptions::default().with_up(DVec3::Z)).unwrap();
        let state = MoverState::at(feet + DVec3::Z * (0.5 * height + 0.02));
        Self { mover, state, rate: [20.0, 30.0, 60.0, 144.0][rng.random_range(0..4)], rise: 0.0 }
    }

    pub fn feet(&self) -> DVec3 {
        self.state.position - DVec3::Z * (0.5 * self.mover.height() + 0.02)
    }

    /// The upward part of `velocity` is a jump.
    pub fn step(&mut self, scene: &mut Scene, velocity: DVec3) {
        self.rise = if self.state.ground.is_some() { velocity.z } else { self.rise } - 20.0 / self.rate;
        self.mover
            .step(&scene.update(), &mut self.state, velocity.with_z(self.rise) / self.rate, &Filter::default())
            .unwrap();
    }

    /// It gives the highest that its feet get.
    pub fn run(&mut self, scene: &mut Scene, velocity: DVec3, seconds: f64) -> f64 {
        let count = (seconds * self.rate).ceil() as u32;
        let step = |_| {
            self.step(scene, velocity);
            self.feet().z
        };
        (0..count).map(step).fold(f64::MIN, f64::max)
    }
}

/// A convex outline of x and z, drawn out along y.
fn add_prism(scene: &mut Scene, outline: &[[f64; 2]], is_mesh: bool) -> BodyId {
    let points: Vec<DVec3> =
        [-60.0, 60.0].iter().flat_map(|&y| outline.iter().map(move |&[x, z]| DVec3::new(x, y, z))).collect();
    let narrow: Vec<Vec3> = points.iter().map(|point| point.as_vec3()).collect();
    let mesh = || Collider::surface(ObbTree::new(&narrow, &convex_hull(&narrow).unwrap()).unwrap());
    let collider = if is_mesh { mesh() } else { Shape::convex_hull(&points).unwrap().into() };
    scene.insert_collider(collider, &Xform::IDENTITY).unwrap()
}

pub fn with_floor() -> (Scene, BodyId) {
    let mut scene = Scene::new();
    let floor = add_prism(&mut scene, &[[-60.0, 0.0], [60.0, 0.0], [60.0, -1.0], [-60.0, -1.0]], true);
    (scene, floor)
}

fn heading(rng: &mut Rng) -> DVec3 {
    DQuat::from_rotation_z(rng.random_range(-1.0..1.0)) * DVec3::X * rng.random_range(1.0..12.0)
}

#[test]
fn stairs_under_the_limit_are_climbed_at_speed_whatever_the_nose_and_others_are_not() {
    let rng = &mut rng(1);
    for case in 0..120 {
        let (is_high, mut scene) = (case % 4 == 3, with_floor().0);
        let rise: f64 = rng.random_range(if is_high { 0.53..0.9 } else { 0.05..0.31 });
        let (cut, facets) = (rng.random_range(0.005..0.1_f64).min(0.5 * rise), [1, 2, 8][case % 3]);
        let going = (cut + rng.random_range(0.2..0.45)).max(1.2 * rise);
        for step in 0..6 {
            let (x, top) = (going * f64::from(step), rise * f64::from(step + 1));
            let angles = (0..=facets).map(|at| std::f64::consts::FRAC_PI_2 * f64::from(at) / f64::from(facets));
            let nose = angles.map(|angle| [x + cut * (1.0 - angle.cos()), top - cut * (1.0 - angle.sin())]);
            add_prism(&mut scene, &nose.chain([[60.0, top], [60.0, 0.0], [x, 0.0]]).collect::<Vec<_>>(), case % 2 == 0);
        }
        let (mut walker, velocity) = (Walker::new(rng, DVec3::NEG_X), heading(rng));
        walker.run(&mut scene, DVec3::ZERO, 0.1);
        let highest = walker.run(&mut scene, velocity, (2.0 + 6.0 * going) / velocity.x);
        assert_near(highest, if is_high { 0.0 } else { 6.0 * rise }, 0.02);
    }
}

#[test]
fn a_wall_of_tiny_ledges_is_not_climbed() {
    let rng = &mut rng(2);
    for case in 0..40 {
        let (ledge, course, mut scene) = (rng.random_range(0.002..0.03), rng.random_range(0.06..0.34), with_floor().0);
        for level in (0..20).map(f64::from) {
            let (x, z) = (ledge * level, course * level);
            add_prism(&mut scene, &[[x, z], [x, z + course], [9.0, z + course], [9.0, z]], case % 2 == 0);
        }
        let (mut walker, velocity) = (Walker::new(rng, DVec3::NEG_X), heading(rng));
        assert!(walker.run(&mut scene, velocity, 3.0) < 0.39, "case {case}");
        assert!(walker.state.met.wall.or(walker.state.met.slope).is_some(), "case {case}: {:?}", walker.state);
    }
}

#[test]
fn a_gentle_ditch_is_ground_and_a_slope_bends_no_heading() {
    let rng = &mut rng(3);
    for case in 0..40 {
        let (tilt, mut scene) = (DQuat::from_rotation_y(-rng.random_range(0.0..0.6)), Scene::new());
        let banks =
            if case % 2 == 0 { vec![rng.random_range(0.95..1.4), -rng.random_range(0.95..1.4)] } else { vec![0.0] };
        for bank in &banks {
            let plane = Shape::plane(DVec3::ZERO, tilt * DQuat::from_rotation_x(*bank) * DVec3::Z).unwrap();
            scene.insert_shape(plane, &Xform::IDENTITY).unwrap();
        }
        let mut walker = Walker::new(rng, DVec3::Z * 4.0);
        walker.run(&mut scene, DVec3::ZERO, 2.0);
        let (start, velocity) = (walker.feet(), if case % 2 == 0 { DVec3::X * 3.0 } else { heading(rng) });
        walker.run(&mut scene, DVec3::ZERO, 1.0);
        assert!(walker.feet().distance(start) < 0.01 && walker.state.ground.is_some(), "case {case}");
        walker.run(&mut scene, velocity, 1.0);
        assert!(
            (walker.feet() - start).with_z(0.0).distance(velocity) < 0.01,
            "case {case}: {}",
            walker.feet() - start
        );
    }
}

#[test]
fn platforms_may_be_one_way_slippery_or_conveyors() {
    let (rng, (mut scene, floor)) = (&mut rng(4), with_floor());
    let shelf = add_prism(&mut scene, &[[-9.0, 0.9], [9.0, 0.9], [9.0, 1.0], [-9.0, 1.0]], true);
    scene.set_footing(shelf, Footing::OneWay).unwrap();
    let mut walker = Walker::new(rng, DVec3::ZERO);
    walker.run(&mut scene, DVec3::X, 0.5);
    assert_eq!(walker.state.met.floor, Some(floor));
    walker.step(&mut scene, DVec3::Z * 8.0);
    walker.run(&mut scene, DVec3::ZERO, 1.0);
    assert_eq!(walker.state.met.floor, Some(shelf));

    scene.convey(shelf, DVec3::Y * 0.1).unwrap();
    walker.step(&mut scene, DVec3::ZERO);
    assert!(walker.state.motion.abs_diff_eq(DVec3::Y * 0.1, 1e-9));
    scene.set_footing(shelf, Footing::Slippery).unwrap();
    walker.run(&mut scene, DVec3::ZERO, 0.5);
    assert!(walker.state.ground.is_none() && (walker.feet().z - 1.0).abs() < 0.02);
}
