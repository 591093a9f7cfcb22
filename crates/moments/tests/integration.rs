//! Each closed form against Gauss-Legendre quadrature over a parameterization of the shape.

use glam::{DMat3, DQuat, DVec2, DVec3, Vec3};
use obbtree_moments::Measure::{Area, Length, Vertices, Volume};
use obbtree_moments::{MassProperties, Measure, Moments, Moments2, MomentsError, Primitive, Primitive2};
use std::f64::consts::{PI, TAU};

/// Points with masses.
type Samples = Vec<(DVec3, f64)>;

/// Three-point Gauss-Legendre on `panels` pieces of [0, 1].
fn nodes(panels: usize) -> Vec<(f64, f64)> {
    let rule = [(-(0.15_f64.sqrt()), 5.0 / 18.0), (0.0, 8.0 / 18.0), (0.15_f64.sqrt(), 5.0 / 18.0)];
    (0..panels)
        .flat_map(|panel| rule.map(|(x, w)| ((panel as f64 + 0.5 + x) / panels as f64, w / panels as f64)))
        .collect()
}

/// Over the unit cube, of which `place` gives a point and the density there. The last parameter is sampled finely.
fn integrate(place: impl Fn(f64, f64, f64) -> (DVec3, f64)) -> Samples {
    let (coarse, fine, mut samples) = (nodes(5), nodes(80), Vec::new());
    for ((r, wr), (s, ws)) in coarse.iter().flat_map(|&r| coarse.iter().map(move |&s| (r, s))) {
        samples.extend(fine.iter().map(|&(t, wt)| (place(r, s, t).0, place(r, s, t).1 * wr * ws * wt)));
    }
    samples
}

fn segment(a: DVec3, b: DVec3) -> Samples {
    integrate(|r, _, _| (a.lerp(b, r), a.distance(b)))
}

fn triangle(a: DVec3, b: DVec3, c: DVec3) -> Samples {
    integrate(|r, s, _| (a.lerp(b.lerp(c, s), r), r * (b - a).cross(c - a).length()))
}

fn tetrahedron([a, b, c, d]: [DVec3; 4]) -> Samples {
    integrate(|r, s, t| (a.lerp(b.lerp(c.lerp(d, t), s), r), r * r * s * (b - a).cross(c - a).dot(d - a).abs()))
}

fn rectangle(center: DVec3, u: DVec3, v: DVec3) -> Samples {
    integrate(|r, s, _| (center + u * (2.0 * r - 1.0) + v * (2.0 * s - 1.0), 4.0 * u.cross(v).length()))
}

fn points(points: impl IntoIterator<Item = DVec3>) -> Samples {
    points.into_iter().map(|point| (point, 1.0)).collect()
}

fn summed(samples: &Samples) -> (f64, DVec3, DMat3) {
    let mass: f64 = samples.iter().map(|sample| sample.1).sum();
    let centroid = samples.iter().map(|&(point, weight)| point * weight).sum::<DVec3>() / mass;
    let outer = |d: DVec3| DMat3::from_cols(d * d.x, d * d.y, d * d.z);
    (mass, centroid, samples.iter().map(|&(point, weight)| outer(point - centroid) * (weight / mass)).sum())
}

/// `closed_form` gives the moments of the shape moved by an offset.
#[track_caller]
fn assert_matches(samples: Samples, closed_form: impl Fn(DVec3) -> (f64, DVec3, DMat3)) {
    let (mass, centroid, covariance) = summed(&samples);
    let spread = covariance.diagonal().element_sum();
    for (offset, tolerance) in [(DVec3::ZERO, 1e-9), (DVec3::new(3e6, -4e6, 0.0), 1e-6)] {
        let found = closed_form(offset);
        assert!((found.0 / mass - 1.0).abs() <= tolerance, "mass {} for {mass}", found.0);
        assert!((found.1 - offset).abs_diff_eq(centroid, tolerance), "centroid {} for {centroid}", found.1);
        assert!(found.2.abs_diff_eq(covariance, tolerance * spread + 1e-20), "covariance {} for {covariance}", found.2);
    }
}

fn parts(moments: Moments) -> (f64, DVec3, DMat3) {
    (moments.mass(), moments.centroid().unwrap(), moments.covariance().unwrap())
}

#[track_caller]
fn check(measure: Measure, primitive: impl Fn(DVec3) -> Primitive, samples: Samples) {
    assert_matches(samples, |offset| parts(Moments::of([primitive(offset)], measure).unwrap()));
}

#[track_caller]
fn check_planar(measure: Measure, primitive: impl Fn(DVec2) -> Primitive2, samples: Samples) {
    assert_matches(samples, |offset| {
        let Moments2 { mass, centroid, covariance: c, .. } =
            Moments2::of([primitive(offset.truncate())], measure).unwrap();
        (mass, centroid.extend(0.0), DMat3::from_cols(c.x_axis.extend(0.0), c.y_axis.extend(0.0), DVec3::ZERO))
    });
}

const CORNERS: [DVec3; 4] =
    [DVec3::new(0.1, 0.2, 0.3), DVec3::new(2.0, 0.4, -0.7), DVec3::new(0.6, 1.9, 0.2), DVec3::new(-0.3, 0.5, 1.6)];

#[test]
fn simplices_by_every_measure() {
    let [a, b, c, d] = CORNERS;
    check(Vertices, |o| Primitive::Point(a + o), points([a]));
    check(Vertices, |o| Primitive::Segment([a + o, b + o]), points([a, b]));
    check(Length, |o| Primitive::Segment([a + o, b + o]), segment(a, b));
    let face = |o: DVec3| Primitive::Triangle([a + o, b + o, c + o]);
    check(Vertices, face, points([a, b, c]));
    check(Length, face, [segment(a, b), segment(b, c), segment(c, a)].concat());
    check(Area, face, triangle(a, b, c));
    let solid = |o: DVec3| Primitive::Tetrahedron(CORNERS.map(|corner| corner + o));
    check(Vertices, solid, points(CORNERS));
    check(Length, solid, [(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)].map(|(p, q)| segment(p, q)).concat());
    check(Area, solid, [triangle(a, b, c), triangle(a, b, d), triangle(a, c, d), triangle(b, c, d)].concat());
    check(Volume, solid, tetrahedron(CORNERS));
}

#[test]
fn spheres_and_balls() {
    let (center, radius) = (CORNERS[1], 1.3);
    let on_sphere = |s: f64, t: f64| (DVec2::from_angle(TAU * s) * (PI * t).sin()).extend((PI * t).cos());
    let surface = integrate(|_, s, t| (center + on_sphere(s, t) * radius, TAU * PI * radius * radius * (PI * t).sin()));
    let inside = integrate(|r, s, t| {
        (center + on_sphere(s, t) * radius * r, TAU * PI * radius.powi(3) * r * r * (PI * t).sin())
    });
    check(Area, |o| Primitive::Sphere { center: center + o, radius }, surface.clone());
    check(Area, |o| Primitive::Ball { center: center + o, radius }, surface);
    check(Volume, |o| Primitive::Ball { center: center + o, radius }, inside);
}

#[test]
fn cuboids_of_unequal_sides() {
    let (center, turn) = (CORNERS[2], DQuat::from_xyzw(1.0, 2.0, 3.0, 4.0).normalize());
    let half_edges @ [u, v, w] = [DVec3::X * 0.3, DVec3::Y * 1.1, DVec3::Z * 2.0].map(|edge| turn * edge);
    let sides = [(u, v, w), (v, w, u), (w, u, v), (-u, v, w), (-v, w, u), (-w, u, v)];
    let faces = sides.map(|(out, p, q)| rectangle(center + out, p, q)).concat();
    let edges =
        sides.map(|(out, p, q)| [p, -p].map(|p| segment(center + out + p - q, center + out + p + q)).concat()).concat();
    let solid = |o: DVec3| Primitive::Cuboid { center: center + o, half_edges };
    check(
        Volume,
        solid,
        integrate(|r, s, t| (center + DMat3::from_cols(u, v, w) * (DVec3::new(r, s, t) * 2.0 - 1.0), 8.0 * 0.66)),
    );
    check(Area, solid, faces.clone());
    check(Area, |o| Primitive::HollowCuboid { center: center + o, half_edges }, faces);
    check(Length, solid, edges);
    check(
        Vertices,
        solid,
        points([u + v, u - v, v - u, -u - v].into_iter().flat_map(|p| [center + p + w, center + p - w])),
    );
}

#[test]
fn shapes_in_the_plane() {
    let [a, b, c, _] = CORNERS.map(|corner| corner.with_z(0.0));
    let (flat, radius, u, v) =
        (|p: DVec3, o: DVec2| p.truncate() + o, 0.8, DVec3::new(0.9, 1.2, 0.0), DVec3::new(-0.4, 0.3, 0.0));
    check_planar(Vertices, |o| Primitive2::Point(flat(a, o)), points([a]));
    check_planar(Length, |o| Primitive2::Segment([a, b].map(|p| flat(p, o))), segment(a, b));
    check_planar(Area, |o| Primitive2::Triangle([a, b, c].map(|p| flat(p, o))), triangle(a, b, c));
    let (tile, rim) = (
        |o| Primitive2::Rectangle { center: flat(a, o), half_edges: [u, v].map(DVec3::truncate) },
        [u + v, u - v, -u - v, v - u],
    );
    check_planar(Area, tile, rectangle(a, u, v));
    check_planar(Length, tile, [0, 1, 2, 3].map(|at| segment(a + rim[at], a + rim[(at + 1) % 4])).concat());
    check_planar(Vertices, tile, points(rim.map(|corner| a + corner)));
    let on_circle = |t: f64| DVec2::from_angle(TAU * t).extend(0.0) * radius;
    check_planar(
        Length,
        |o| Primitive2::Circle { center: flat(b, o), radius },
        integrate(|_, _, t| (b + on_circle(t), TAU * radius)),
    );
    check_planar(
        Area,
        |o| Primitive2::Disk { center: flat(b, o), radius },
        integrate(|r, _, t| (b + on_circle(t) * r, TAU * radius * radius * r)),
    );
}

#[test]
fn weighted_mixed_sets_add() {
    let [a, b, c, d] = CORNERS;
    let heavy: Samples = [triangle(a, b, d), triangle(a, c, d), triangle(b, c, d), triangle(a, b, c)]
        .concat()
        .iter()
        .map(|&(p, w)| (p, 3.0 * w))
        .collect();
    let set = |o: DVec3| {
        [
            (Primitive::Triangle([a, b * 2.0, d].map(|p| p + o)), 1.0),
            (Primitive::Tetrahedron(CORNERS.map(|p| p + o)), 3.0),
        ]
    };
    assert_matches([triangle(a, b * 2.0, d), heavy].concat(), |o| parts(Moments::weighted(set(o), Area).unwrap()));
}

#[test]
fn mass_properties_of_a_mesh_in_either_winding_and_far_away() {
    let (corners, outward) =
        (CORNERS.map(|corner| (corner * 4.0).round() / 4.0), [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]);
    let shell =
        outward.map(|[a, b, c]| triangle(corners[a as usize], corners[b as usize], corners[c as usize])).concat();
    let as_moments = |body: MassProperties| {
        let scatter = DMat3::IDENTITY * (0.5 * body.inertia.diagonal().element_sum()) - body.inertia;
        (body.mass, body.center_of_mass, scatter * (1.0 / body.mass))
    };
    let moved = |offset: DVec3| corners.map(|corner| (corner + offset).as_vec3());
    for triangles in [outward, outward.map(|[a, b, c]| [a, c, b])] {
        assert_matches(tetrahedron(corners), |offset| {
            as_moments(MassProperties::solid(&moved(offset), &triangles).unwrap())
        });
        assert_matches(shell.clone(), |offset| as_moments(MassProperties::shell(&moved(offset), &triangles).unwrap()));
    }
    assert_eq!(MassProperties::solid(&moved(DVec3::ZERO), &outward[..3]), Err(MomentsError::NotClosed));
    assert_eq!(MassProperties::shell(&[Vec3::ZERO], &[[0, 0, 1]]), Err(MomentsError::IndexOutOfRange { index: 0 }));
}
