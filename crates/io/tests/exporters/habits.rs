//! COLLADA and 3MF, and the habits of real exporters in the other formats.

use crate::common::*;
use obbtree::{Solid, Xform};
use obbtree_io::{Cause, parse_mesh, parse_untrusted, read_mesh};
use serde_json::json;

#[test]
fn every_kind_of_collada_face_gives_the_plate_however_it_was_saved() {
    for (kind, faces) in [
        ("triangles", "<p>0 0 0 1 0 2 0 0 0 2 0 3</p>"),
        ("polylist", "<vcount>2 4</vcount><p>0 0 0 1 0 0 0 1 0 2 0 3</p>"),
        ("polygons", "<p>0 0 0 1 0 2</p><p>0 0 0 2 0 3</p>"),
        ("tristrips", "<p>0 0 0 1 0 3 0 2</p>"),
        ("trifans", "<p>0 0 0 1 0 2 0 3</p>"),
    ] {
        for bytes in savings(&collada(kind, faces, "", &format!("<node>{PLATE}</node>"))) {
            assert_eq!(read(bytes, "PLATE.DAE"), (1.0, [0.0, 0.0, 1.0], [1.0, 1.0, 0.0]), "{kind}");
        }
    }
}

#[test]
fn collada_nodes_are_transformed_in_order_and_instanced() {
    let library = format!(r#"<node id="part"><scale>-2 1 1</scale>{PLATE}</node>"#);
    let turned = r##"<node><translate>0 0 6</translate><rotate>1 0 0 90</rotate><instance_node url="#part"/></node>"##;
    let moved = r##"<node><matrix>1 0 0 20 0 1 0 0 0 0 1 0 0 0 0 1</matrix><instance_node url="#part"/></node>"##;
    assert_eq!(read(plate_in(&library, &[turned, moved].concat()), "a.dae"), (4.0, [0.0, -2.0, 2.0], [10.0, 1.0, 4.0]));
}

#[test]
fn a_3mf_places_components_from_other_parts_however_it_was_saved() {
    let pair = r#"<object id="1"><components><component p:path="/3D/Objects/t.model" objectid="1"/>
<component p:path="/3D/Objects/t.model" objectid="1" transform="-2 0 0 0 1 0 0 0 1 0 0 1"/></components></object>"#;
    let main = model(pair, r#"<item objectid="1" transform="1 0 0 0 1 0 0 0 1 10 0 0"/>"#);
    for (main, part) in savings(&main).into_iter().zip(savings(&model(TRIANGLE, ""))) {
        assert_eq!(
            read(three_mf(&[(MAIN, main), ("3D/Objects/t.model", part)]), "A.3MF"),
            (1.5, [0.0, 0.0, 1.5], [11.0, 1.0, 1.0])
        );
    }
}

#[test]
fn broken_and_boundless_scenes_are_refused() {
    let doubling = |level: u32| {
        format!(r##"<node id="n{level}">{}</node>"##, format!(r##"<instance_node url="#n{}"/>"##, level + 1).repeat(2))
    };
    let (library, start) = ((0..60).map(doubling).collect::<String>(), r##"<node><instance_node url="#n0"/></node>"##);
    assert_refused(plate_in(&format!(r#"{library}<node id="n60">{PLATE}</node>"#), start), "a.dae", "over the limit");
    assert_refused(plate_in(&doubling(0).replace("n1", "n0"), start), "a.dae", "contains itself");
    assert_refused(plate_in("", start), "a.dae", "no <node> \"n0\"");
    assert_refused(plate_in("", &"<node>".repeat(9999)), "a.dae", "nesting");
    assert_refused(&plate_in("", PLATE).as_bytes()[..700], "a.dae", "cut off");
    assert_refused(plate_in("", PLATE).replace("0 3</p>", "0 4</p>"), "a.dae", "vertex 4");
    assert_refused(plate_in("", PLATE).replace("0.5", "0,5"), "a.dae", "decimal comma");

    let whole = model(TRIANGLE, r#"<item objectid="1"/>"#);
    let packed = |text: String| three_mf(&[(MAIN, text.into())]);
    assert_refused(packed(whole.replace("objectid=\"1", "objectid=\"7")), "a.3mf", "no object 7");
    assert_refused(packed(whole.replace("=\"p\"", "=\"p b\"")), "a.3mf", "beamlattice");
    let mut archive = packed(whole);
    assert_refused(&archive[..200], "a.3mf", "damaged");
    let entry = archive.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
    archive[entry + 24..entry + 28].copy_from_slice(&3_000_000_000_u32.to_le_bytes());
    assert_refused(archive, "a.3mf", "over the limit");
}

#[test]
fn ordinary_text_files_are_read_or_refused_for_their_true_cause() {
    let (corners, obj) = ("0 0 0\n1 0 0\n0 1 0\n", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let facet: Vec<u8> =
        [0.0_f32, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].iter().flat_map(|x| x.to_le_bytes()).collect();
    let stl = [format!("{:80}", "glTF export").as_bytes(), &[1, 0, 0, 0], &facet, &[0, 0]].concat();
    let readable: [(&str, Vec<u8>); 9] = [
        ("a.off", format!("OFF\n3\n1\n0\n{corners}3 0\n1 2\n").into()),
        ("a.off", b"OFF 3 1 0 0 0 0 1 0 0 0 1 0 3 0 1 2".into()),
        ("a.off", format!("nOFF\n3\n3 1 0\n{corners}3 0 1 2\n").into()),
        ("a.off", b"nOFF 2\n3 1 0\n0 0\n1 0\n0 1\n3 0 1 2\n".into()),
        ("a.off", b"4OFF\n3 1 0\n0 0 0 1\n2 0 0 2\n0 4 0 4\n3 0 1 2\n".into()),
        ("a.obj", format!("{obj}f 1 2\n").into()),
        ("a.obj", format!("{obj}v nan -1.#IND00 -nan(ind) #1.#\n").into()),
        ("a.stl", [&stl[..], &[0; 9]].concat()),
        ("nameless", stl),
    ];
    for (case, (name, bytes)) in readable.into_iter().enumerate() {
        assert_eq!(read(bytes, name), (0.5, [0.0, 0.0, 0.5], [1.0, 1.0, 0.0]), "case {case}");
    }
    assert_refused(
        obj.replace("v 0 1 0", "v 0 1 -1.#IND00"),
        "a.obj",
        "line 3: the coordinate \"-1.#IND00\" is not finite",
    );
    assert_refused(format!("{obj}f 1 2"), "a.obj", "cut off");
    assert_refused(format!("OFF\n3 1 0\n{corners}3 0 1 2\n3 0 2 1\n"), "a.off", "more faces");
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty uchar x\nproperty uchar y\nproperty uchar z\n\
                  element face 1\nproperty list uchar uchar vertex_indices\nend_header\n";
    assert_refused(
        [header.as_bytes(), &[0, 0, 0, 1, 0, 0, 0, 1, 0, 3, 0, 1, 2, 3, 0, 2, 1]].concat(),
        "a.ply",
        "more than",
    );
    assert_refused("version https://git-lfs.example/spec/v1\noid sha256:0\n", "a.stl", "git lfs pull");
}

#[test]
fn polygons_with_corners_in_line_give_a_closed_mesh_that_does_not_cross_itself() {
    let square = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)];
    let ell = [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 1)];
    for ((rim, volume), start) in
        [(square, 4.0), (ell, 3.0)].into_iter().flat_map(|own| (0..8).map(move |start| (own, start)))
    {
        let vertices = (0..16).map(|at| format!("v {} {} {}\n", rim[at % 8].0, rim[at % 8].1, at / 8));
        let lids =
            [(7, 1), (1, 9)].map(|(step, first)| (0..8).map(|at| (start + step * at) % 8 + first).collect::<Vec<_>>());
        let walls = (0..8).map(|at| vec![at + 1, (at + 1) % 8 + 1, (at + 1) % 8 + 9, at + 9]);
        let faces = lids
            .into_iter()
            .chain(walls)
            .map(|face| face.iter().fold("\nf".to_owned(), |line, corner| format!("{line} {corner}")));
        let (tree, mut pairs) = (
            parse_mesh(vertices.chain(faces).collect::<String>().as_bytes(), "a.obj").unwrap().tree().unwrap(),
            Vec::new(),
        );
        obbtree::self_intersections(&tree, &mut pairs);
        assert!(
            pairs.is_empty()
                && (0..28).all(|at| matches!(tree.corners(at), [a, b, c] if (b - a).cross(c - a).length() > 0.1))
        );
        assert!((Solid::new(tree).unwrap().mass_properties().unwrap().mass - volume).abs() < 1e-9);
    }
}

#[test]
fn a_gltf_is_read_as_a_viewer_shows_it() {
    assert_eq!(
        read(gltf(|json| json["nodes"][0]["skin"] = json!(0)), "a.gltf"),
        (2.0, [0.0, 0.0, 2.0], [0.0, 2.0, 5.0])
    );
    assert_eq!(read(gltf(|json| json["meshes"][0]["weights"] = json!([2])), "a.gltf").2, [3.0, 3.0, 0.0]);
    let pooled = gltf(|json| {
        json["meshes"][0]["primitives"] = json!(vec![json!({ "attributes": { "POSITION": 4 }, "indices": 5 }); 50_000])
    });
    assert_eq!(read(pooled, "a.gltf").0, 25_000.0);
    assert_refused(gltf(|json| json["scene"] = json!(3)), "a.gltf", "no entry 3 in its scenes");
    assert_refused(
        gltf(|json| json["extensionsRequired"] = json!(["KHR_materials_unlit", "EXT_folds"])),
        "a.gltf",
        "EXT_folds",
    );
    assert_refused(
        gltf(|json| json["meshes"][0]["primitives"] = json!(vec![json!({ "attributes": { "POSITION": 4 } }); 20_000])),
        "a.gltf",
        "over the limit",
    );
}

#[test]
fn a_gltf_opens_only_regular_files_beside_it_and_untrusted_bytes_open_none() {
    let folder = tempfile::tempdir().unwrap();
    let (path, buffer) = (folder.path().join("a.gltf"), folder.path().join("data.bin"));
    let refusal = |uri: &str| {
        std::fs::write(&path, gltf(|json| json["buffers"][0]["uri"] = json!(uri))).unwrap();
        read_mesh(&path).unwrap_err().to_string()
    };
    std::fs::write(&buffer, [0; 100]).unwrap();
    std::fs::create_dir(folder.path().join("folder")).unwrap();
    assert!(refusal(buffer.to_str().unwrap()).contains("absolute") && refusal("folder").contains("regular file"));
    assert!(refusal("data.bin").contains("data.bin is cut off"));
    std::fs::write(&buffer, vec![0; 120_003]).unwrap();
    assert!(read_mesh(&path).is_ok());
    assert!(matches!(parse_untrusted(&std::fs::read(&path).unwrap(), &path).unwrap_err().cause, Cause::Unsupported(_)));
}

#[test]
fn only_meshes_far_from_their_origin_keep_f64() {
    let obj = |y: f64| format!("v 500000.01 {y} 0\nv 500001.01 {y} 0\nv 500000.01 {y} 1\nf 1 2 3\n");
    let [a, b] = [5_400_000.01, 5_400_000.05].map(|y| parse_mesh(obj(y).as_bytes(), "a.obj").unwrap().tree().unwrap());
    let saved = parse_mesh(&b.to_bytes(), "b.obbt").unwrap().tree().unwrap();
    assert!((obbtree::distance(&a, &saved, &Xform::IDENTITY).distance - 0.04).abs() < 1e-8);
    assert_eq!(
        read(gltf(|json| json["nodes"][0]["translation"] = json!([0, 5_400_000.01, 0])), "a.gltf").2[1],
        5_400_001.01
    );
    assert_eq!(parse_mesh(b"v 0.1 0 0\nv 1.1 0 0\nv 0 1.1 0\nf 1 2 3\n", "a.obj").unwrap().precise_vertices, None);
}
