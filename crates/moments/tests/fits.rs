//! Eigenvectors, lines, planes and patch coordinates.

use glam::{DMat3, DQuat, DVec2, DVec3};
use obbtree_moments::{Eigen, Measure, Moments, Moments2, MomentsError, Patch, Primitive, Primitive2};

#[test]
fn eigenvectors_are_a_frame_for_repeated_and_zero_values() {
    let spectra = [
        [3.0, 2.0, 1.0],
        [1.0, 1.0, 0.0],
        [1.0, 0.0, 0.0],
        [2.0; 3],
        [0.0; 3],
        [1.0, 1.0 - 1e-9, 1.0 - 2e-9],
        [1.0, 1e-12, -1.0],
    ];
    for (step, values) in (0..2100).map(|step| (f64::from(step / 7), spectra[step as usize % 7])) {
        let (turn, scale) = (
            DMat3::from_quat(DQuat::from_scaled_axis(DVec3::new(step, 0.3 * step * step, -step))),
            1e20_f64.powf(step % 3.0 - 1.0),
        );
        let matrix = turn * DMat3::from_diagonal(DVec3::from(values) * scale) * turn.transpose();
        let Eigen { values: found, vectors: [x, y, z] } = Eigen::of_symmetric(matrix);
        let frame = DMat3::from_cols(x, y, z);
        assert!((frame.transpose() * frame).abs_diff_eq(DMat3::IDENTITY, 1e-13) && frame.determinant() > 0.0);
        assert!(DVec3::from(found).abs_diff_eq(DVec3::from(values) * scale, 1e-13 * scale));
        assert!((matrix * frame).abs_diff_eq(frame * DMat3::from_diagonal(found.into()), 1e-13 * scale));
    }
}

#[test]
fn quality_runs_from_isotropic_to_exact() {
    let of = |primitive: Primitive, measure: Measure| Moments::of([primitive], measure).unwrap();
    let line = of(Primitive::Segment([DVec3::ONE, DVec3::new(1.0, 4.0, 5.0)]), Measure::Length).fit_line().unwrap();
    assert!(line.direction.abs().abs_diff_eq(DVec3::new(0.0, 0.6, 0.8), 1e-14) && line.quality > 1.0 - 1e-14);
    let plane = of(Primitive::Triangle(DVec3::AXES), Measure::Area).fit_plane().unwrap();
    assert!(plane.normal.abs().abs_diff_eq(DVec3::ONE.normalize(), 1e-14) && plane.quality > 1.0 - 1e-14);
    let ball = of(Primitive::Ball { center: DVec3::X, radius: 2.0 }, Measure::Volume);
    assert_eq!((ball.fit_line().unwrap().quality, ball.fit_plane().unwrap().quality), (0.0, 0.0));
    let tile = Primitive2::Rectangle { center: DVec2::ZERO, half_edges: [DVec2::new(1.0, -1.0), DVec2::new(2.0, 2.0)] };
    let line = Moments2::of([tile], Measure::Area).unwrap().fit_line();
    assert!((line.quality - 0.75).abs() < 1e-14 && line.direction.perp_dot(DVec2::ONE).abs() < 1e-14);
}

#[test]
fn a_set_without_moments_says_why() {
    let dot = Primitive::Segment([DVec3::ONE; 2]);
    assert_eq!(Moments::of([], Measure::Area), Err(MomentsError::Empty));
    assert_eq!(Moments::of([dot], Measure::Length), Err(MomentsError::Massless));
    assert_eq!(
        Moments::of([dot], Measure::Area),
        Err(MomentsError::NoSuchMeasure { index: 0, measure: Measure::Area })
    );
    assert_eq!(
        Moments::weighted([(dot, 1.0), (dot, -1.0)], Measure::Vertices),
        Err(MomentsError::BadNumber { index: 1 })
    );
    assert_eq!(
        Moments::of([Primitive::Point(DVec3::NAN)], Measure::Vertices),
        Err(MomentsError::BadNumber { index: 0 })
    );
}

#[test]
fn patch_coordinates_match_a_fine_sum_and_the_boundary() {
    let [a, b, c, d] = [DVec3::ZERO, DVec3::new(3.0, 4.0, 0.0), DVec3::new(3.0, 6.0, 2.0), DVec3::new(-1.0, 2.0, 1.0)];
    let (bend, square) = (DVec3::X * 3.0, [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]);
    let patch = Patch::new([&[a, bend, b], &[b, c], &[c, d], &[d, a]]).unwrap();
    let at_bend = DVec2::X * 3.0 / 7.0;
    let pieces = [
        (a, bend, square[0], at_bend),
        (bend, b, at_bend, square[1]),
        (b, c, square[1], square[2]),
        (c, d, square[2], square[3]),
        (d, a, square[3], square[0]),
    ];
    for (from, to, first, last) in pieces {
        assert!(patch.coordinates(from).abs_diff_eq(first, 1e-12));
        assert!(patch.coordinates(from.lerp(to, 0.3)).abs_diff_eq(first.lerp(last, 0.3), 1e-12));
        assert!(patch.coordinates(from.lerp(to, 0.3) + 1e-8).abs_diff_eq(first.lerp(last, 0.3), 1e-6));
    }
    for point in [DVec3::new(1.0, 2.0, 0.5), DVec3::X * 5.0, DVec3::splat(40.0)] {
        let shares = (0..20_000).map(|step| (f64::from(step) + 0.5) / 20_000.0);
        let terms = shares.flat_map(|t| {
            pieces.map(|(from, to, first, last)| {
                first.lerp(last, t).extend(1.0) * from.distance(to) / from.lerp(to, t).distance_squared(point)
            })
        });
        let sum: DVec3 = terms.sum();
        assert!(patch.coordinates(point).abs_diff_eq(sum.truncate() / sum.z, 1e-8));
    }
    assert_eq!(
        Patch::new([&[a, b], &[c, b], &[c, d], &[d, a]]).err(),
        Some(MomentsError::CurvesNotJoined { index: 0 })
    );
}
