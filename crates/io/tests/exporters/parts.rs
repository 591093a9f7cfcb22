//! Named parts, instances, what hangs on bones, and the formats that are only named.

use crate::common::*;
use obbtree::glam::DVec3;
use obbtree::{Scene, Xform};
use obbtree_io::{Parts, parse_mesh, read_skin};
use serde_json::json;

/// Each part's name, its mesh, and the far corner of its box.
fn listed(file: &Parts) -> Vec<(&str, usize, [f64; 3])> {
    let far_corner = |mesh: usize, pose: &Xform| {
        let points =
            file.meshes[mesh].vertices.iter().map(|vertex| pose.transform_point(DVec3::from(vertex.map(f64::from))));
        points.fold(DVec3::MIN, DVec3::max).to_array().map(|own| (own * 1e6).round() / 1e6)
    };
    file.parts.iter().map(|part| (&*part.name, part.mesh, far_corner(part.mesh, &part.pose))).collect()
}

#[test]
fn gltf_nodes_and_their_gpu_instances_share_a_mesh() {
    let file = gltf(|json| {
        let (translations, scales) =
            (add_floats(json, &[[0.0; 3], [5.0, 0.0, 0.0]]), add_floats(json, &[[1.0; 3], [2.0; 3]]));
        let rotations = add_floats(json, &[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 0.0]]);
        let attributes = json!({ "TRANSLATION": translations, "ROTATION": rotations, "SCALE": scales });
        json["nodes"] = json!([
            { "name": "trees", "mesh": 0, "scale": [1, 3, 1], "extensions": { "EXT_mesh_gpu_instancing": { "attributes": attributes } } },
            { "name": "hidden", "mesh": 0, "translation": [0, 0, 7], "extensions": { "KHR_node_visibility": { "visible": false } } },
            { "name": "flat", "mesh": 0, "scale": [1, 1, 0] },
        ]);
        json["scenes"][0]["nodes"] = json!([0, 1, 2]);
        json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing", "KHR_node_visibility"]);
    });
    let (level, mut scene) = (parts(&file, "a.gltf"), Scene::new());
    assert_eq!(
        listed(&level),
        [
            ("trees", 0, [1.0, 3.0, 0.0]),
            ("trees", 0, [5.0, 0.0, 0.0]),
            ("hidden", 0, [1.0, 1.0, 7.0]),
            ("flat", 1, [1.0, 1.0, 0.0])
        ]
    );
    assert_eq!(read(&file, "a.gltf").0, 1.5 + 6.0 + 0.5 + 0.5);
    let bodies = level.insert_into(&mut scene).unwrap();
    assert!(std::sync::Arc::ptr_eq(scene.tree(bodies[0]).unwrap(), scene.tree(bodies[2]).unwrap()));
    let pairs = scene.update().colliding_pairs();
    assert_eq!(pairs.iter().map(|pair| [pair.a, pair.b]).collect::<Vec<_>>(), [[bodies[0], bodies[3]]]);
}

#[test]
fn each_format_names_its_parts() {
    let place = |name: &str, z: u32| {
        format!(r##"<node name="{name}"><translate>0 0 {z}</translate><instance_node url="#tile"/></node>"##)
    };
    let dae = plate_in(&format!(r#"<node id="tile">{PLATE}</node>"#), &(place("floor", 0) + &place("roof", 6)));
    assert_eq!(listed(&parts(dae, "a.dae")), [("floor", 0, [1.0, 1.0, 0.0]), ("roof", 0, [1.0, 1.0, 3.0])]);

    let items = r#"<item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 2"/>"#;
    let plates = three_mf(&[(MAIN, model(&TRIANGLE.replace("id=", "name=\"fin\" id="), items).into())]);
    assert_eq!(listed(&parts(plates, "a.3mf")), [("fin", 0, [1.0, 1.0, 0.0]), ("fin", 0, [1.0, 1.0, 2.0])]);

    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 2\nv 3 0 0\no none\no left wall\ng brick\nf 1 2 3\no door\nf 1 2 4\no left wall\nf 1 5 3\n";
    assert_eq!(
        listed(&parts(obj, "a.obj")),
        [("left wall", 0, [1.0, 1.0, 0.0]), ("door", 1, [1.0, 0.0, 2.0]), ("left wall", 2, [3.0, 1.0, 0.0])]
    );
    assert_eq!(listed(&parts(obj.replace("o ", "# "), "a.obj")), [("brick", 0, [3.0, 1.0, 2.0])]);
    let saved = parse_mesh(obj.as_bytes(), "a.obj").unwrap().tree().unwrap().to_bytes();
    assert_eq!(listed(&parts(saved, "a.obbt")), [("", 0, [3.0, 1.0, 2.0])]);
}

#[test]
fn a_skin_has_its_morph_weights_and_what_hangs_on_its_bones() {
    let file = gltf(|json| {
        (json["nodes"][0]["skin"], json["nodes"][0]["weights"], json["nodes"][1]["children"]) =
            (json!(0), json!([2]), json!([2]));
        push(&mut json["nodes"], json!({ "translation": [0, 10, 0], "children": [3] }));
        push(&mut json["nodes"], json!({ "name": "sword", "mesh": 0 }));
        push(&mut json["nodes"], json!({ "name": "rock", "mesh": 0 }));
        json["scenes"][0]["nodes"] = json!([0, 1, 4]);
    });
    // The bone's inverse bind matrix moves by -1 along x.
    let skin = on_disk(file, "a.gltf", read_skin).unwrap();
    let (body, sword) =
        ([[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 3.0, 0.0]], [[1.0, 10.0, 0.0], [2.0, 10.0, 0.0], [1.0, 11.0, 0.0]]);
    assert_eq!((skin.vertices, skin.bones[5], skin.weights[5]), ([body, sword].concat(), [0; 4], [1.0, 0.0, 0.0, 0.0]));
}

#[test]
fn other_formats_are_named_with_what_to_export() {
    for (bytes, name, words) in [
        (&b"Kaydara FBX Binary  \0\x1a\0"[..], "a", "FBX is not supported; export glTF 2"),
        (b"; FBX 7.4.0 project file\n", "a.obj", "FBX is"),
        (b"#usda 1.0\n", "a", "USD is not supported; export glTF 2"),
        (b"PXR-USDC\0\x08", "a", "USD is"),
        (&zipped(&[("a.usdc", "PXR-USDC".into())]), "a", "USD is"),
        (b"ISO-10303-21;\nHEADER;\n", "a", "export STL or 3MF"),
        (b"/* a comment */\nISO-10303-21;\n", "a.STP", "STEP"),
        (b"glTF\x01\0\0\0\x14\0\0\0\0\0\0\0\0\0\0\0", "a.glb", "glTF 1 is not supported; export glTF 2"),
        (br#"{ "asset": { "version": "1.0" } }"#, "a.gltf", "glTF 1 is"),
        (br#"{ "meshes": { "box": {} } }"#, "a.gltf", "glTF 1 is"),
    ] {
        assert_refused(bytes, name, words);
    }
}
