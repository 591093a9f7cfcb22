use crate::common::*;

/// Three blocks along x, each on its own bone, and a fourth bone without skin.
fn limb() -> Character {
    let skin = (0..3).fold(Mesh::default(), |all, bone| {
        all.joined(&cuboid(Vec3::new(0.5, 0.2, 0.1), 2).map(|v| v + Vec3::X * bone as f32))
    });
    let bones: Vec<[u16; 4]> =
        (0..skin.vertices.len()).map(|at| [9, (3 * at / skin.vertices.len()) as u16, 0, 0]).collect();
    let binds = [0.0, -1.0, -2.0, -3.0].map(|x| at(x, 0.0, 0.0));
    Character::new(&skin.vertices, &bones, &vec![[0.0, 1.0, 0.0, 0.0]; bones.len()], &binds).unwrap()
}

/// Each bone's block as a solid, in the frame that `xform` leads to.
fn blocks(poses: &[Xform], xform: &Xform) -> Vec<Solid> {
    let moved = |pose: &Xform| {
        cuboid(Vec3::new(0.5, 0.2, 0.1), 1).map(|v| xform.transform_point(pose.transform_point(v.as_dvec3())).as_vec3())
    };
    poses[..3].iter().map(|pose| Solid::new(moved(pose).tree()).unwrap()).collect()
}

#[test]
fn posed_bones_answer_as_their_blocks_do() {
    let (rng, mut a, mut b, still, mut total) = (&mut rng(1), limb(), limb(), &Xform::IDENTITY, [0; 3]);
    assert_eq!(a.bones().count(), 3);
    for case in 0..180 {
        let [a_poses, b_poses] = [0; 2].map(|_| [0; 4].map(|_| pose(rng, case % 6, 0.8)));
        let (xform, tree) = (pose(rng, case / 6 % 6, 0.5), ring(0.8, 0.1, 12, 4).tree());
        a.set_pose(&a_poses).and(b.set_pose(&b_poses)).unwrap();
        let (own, other, mut pairs, mut bones) =
            (blocks(&a_poses, still), blocks(&b_poses, &xform), Vec::new(), Vec::new());

        a.collide_character(&b, &xform, &mut pairs);
        let all = (0..9).map(|at| BonePair { a: at / 3, b: at % 3 });
        assert!(
            all.filter(|pair| collide_solids(&own[pair.a as usize], &other[pair.b as usize], still)).eq(pairs.clone()),
            "case {case}"
        );

        a.collide_mesh(&tree, &xform, &mut bones);
        let holds_ring =
            |solid: &Solid| solid.contains(xform.transform_point(tree.vertices()[0].as_dvec3()), still).unwrap();
        let touching =
            (0..3).filter(|&bone| collide(own[bone as usize].tree(), &tree, &xform) || holds_ring(&own[bone as usize]));
        assert!(touching.eq(bones.clone()), "case {case}");

        let origin = point(rng, 1.0).normalize() * 30.0;
        let ray = Ray::new(origin, point(rng, 0.5) - origin).unwrap();
        let first = (0..3)
            .filter_map(|bone| Some((ray.cast(other[bone as usize].tree(), still)?.t, bone)))
            .min_by(|x, y| x.0.total_cmp(&y.0));
        let hit = ray.cast_character(&b, &xform);
        assert_eq!(hit.map(|hit| hit.bone), first.map(|first| first.1));
        hit.zip(first).inspect(|(hit, first)| assert_near(hit.t, first.0, 1e-5));
        total = [total[0] + pairs.len(), total[1] + bones.len(), total[2] + usize::from(hit.is_some())];
    }
    assert!(total.iter().all(|&count| count > 30), "{total:?}");
}

#[test]
fn a_bad_skin_or_pose_is_refused() {
    let refusal =
        |bone: u16, weight: f32| Character::new(&[Vec3::ZERO], &[[bone; 4]], &[[weight; 4]], &[Xform::IDENTITY]).err();
    for (bone, weight) in [(1, 0.25), (0, 0.0), (0, -1.0), (0, f32::NAN)] {
        assert_eq!(refusal(bone, weight), Some(Error::BadSkinWeight { vertex: 0 }));
    }
    assert_eq!(limb().set_pose(&[]), Err(Error::WrongCount { what: "bone poses", expected: 4, found: 0 }));
}
