use crate::common::*;

/// A 2 x 1 x 0.5 box of 48 triangles, in format 1.
const FORMAT_1: &[u8] = include_bytes!("../data/box-format-1.obbt");

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let end = bytes.len() - 4;
    let checksum = crc32fast::hash(&bytes[..end]);
    bytes[end..].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn a_saved_tree_is_the_same_tree() {
    let rng = &mut rng(1);
    for case in 0..24 {
        let (a, b, xform) = (mesh(rng, case).tree(), knot(24, 4).tree(), pose(rng, case, 0.5));
        let loaded = ObbTree::from_bytes(&a.to_bytes()).unwrap();
        assert_eq!((loaded.to_bytes(), loaded.boxes_at_level(9)), (a.to_bytes(), a.boxes_at_level(9)));
        assert_eq!(sorted_pairs(&loaded, &b, &xform), sorted_pairs(&a, &b, &xform));
    }
}

#[test]
fn a_file_of_format_1_opens_whole_with_or_without_its_nodes() {
    let (mesh, mut other_layout) = (cuboid(Vec3::new(1.0, 0.5, 0.25), 2), FORMAT_1.to_vec());
    other_layout[20] = 77;
    for bytes in [FORMAT_1, &with_checksum(other_layout)] {
        let tree = ObbTree::from_bytes(bytes).unwrap();
        assert_eq!((tree.vertices(), tree.triangles()), (&mesh.vertices[..], &mesh.triangles[..]));
        assert_eq!(distance(&tree, &tree, &at(0.0, 0.0, 2.0)).distance, 1.5);
    }
}

#[test]
fn damage_is_named() {
    let changed = |at: usize, bytes: &[u8]| {
        ObbTree::from_bytes(&[&FORMAT_1[..at], bytes, &FORMAT_1[at + bytes.len()..]].concat()).unwrap_err()
    };
    assert_eq!(changed(0, b"ply"), LoadError::NotASavedTree);
    assert_eq!(changed(8, &[9]), LoadError::UnknownVersion { version: 9 });
    assert_eq!(changed(16, &[255; 4]), LoadError::CutOff);
    assert_eq!(changed(100, &[7]), LoadError::Damaged);
    assert!(
        (8..FORMAT_1.len()).all(|length| ObbTree::from_bytes(&FORMAT_1[..length]).unwrap_err() == LoadError::CutOff)
    );
}

#[test]
fn forged_bytes_give_an_error_or_exact_answers() {
    let (rng, saved, other, mut opened) = (&mut rng(2), ring(0.8, 0.25, 10, 5).tree().to_bytes(), cube(1.0).tree(), 0);
    for _ in 0..6000 {
        let mut bytes = saved.clone();
        let [at, from] = [0; 2].map(|_| 4 * rng.random_range(2..saved.len() / 4 - 1));
        match rng.random_range(0..3) {
            0 => bytes[at + rng.random_range(0..4)] ^= 1 << rng.random_range(0..8),
            1 => bytes.copy_within(from..from + 4, at),
            _ => bytes[at..at + 4].copy_from_slice(&[0, 1, 2, 1 << 31, u32::MAX][rng.random_range(0..5)].to_le_bytes()),
        }
        if let Ok(tree) = ObbTree::from_bytes(&with_checksum(bytes)) {
            opened += 1;
            assert_eq!(
                sorted_pairs(&tree, &other, &Xform::IDENTITY),
                pairs_where(&tree, &other, &Xform::IDENTITY, triangles_meet)
            );
        }
    }
    assert!((500..5500).contains(&opened), "{opened} opened");
}
