//! One tetrahedron in each format, as it is really saved, and as it is broken.

use base64::Engine;
use obbtree::glam::Vec3;
use obbtree::{ObbTree, Ray, Solid, Xform};
use obbtree_io::{Mesh, parse_mesh, read_mesh, read_skin, read_tree, save_tree};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use serde_json::{Value, json};

const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, -2.5]];
const FACES: [[u32; 3]; 4] = [[0, 1, 2], [0, 3, 1], [1, 3, 2], [0, 2, 3]];
const OBJ: &str = "# tetra\nmtllib gone.mtl\nv 0 0 0\nv 1.5 0 0 1 1 1\nv 0 2 0\nvn 0 0 1\nf 1/1/1 2//1 -1\nf 1 4 \\\n 2\nv 0 0 -2.5\nf 2 4 3 # last but one\nf 1 3 4";
const OFF: &str = "COFF\n# tetra\n4 4 0\n0 0 0 9 9 9\n1.5 0 0 9 9 9\n0 2 0 9 9 9\n0 0 -2.5 9 9 9\n3 0 1 2 255 0 0\n3 0 3 1\n3 1 3 2\n3 0 2 3\n";

fn expected() -> Vec<[[f32; 3]; 3]> {
    FACES.map(|face| face.map(|index| CORNERS[index as usize])).to_vec()
}

fn corners(mesh: &Mesh) -> Vec<[[f32; 3]; 3]> {
    mesh.triangles.iter().map(|triangle| triangle.map(|index| mesh.vertices[index as usize])).collect()
}

fn text_stl() -> String {
    let vertex = |[x, y, z]: [f32; 3]| format!("  vertex {x:e} {y} {z}\n");
    let facet = |face: &[[f32; 3]; 3]| {
        format!("facet normal nan 0 0\n outer loop\n{} endloop\nendfacet\n", face.map(vertex).concat())
    };
    expected()
        .chunks(2)
        .map(|solid| format!("solid a vertex part\n{}endsolid part\n", solid.iter().map(facet).collect::<String>()))
        .collect()
}

fn binary_stl(order: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let facet = |face: &[[f32; 3]; 3]| {
        [vec![0; 12], face.as_flattened().iter().flat_map(|x| order(x.to_bits())).collect(), vec![0; 2]].concat()
    };
    [format!("{:80}", "solid but binary").into_bytes(), order(4).into(), expected().iter().flat_map(facet).collect()]
        .concat()
}

fn ply_header(encoding: &str) -> String {
    format!(
        "ply\nformat {encoding} 1.0\ncomment no end_header here\nelement vertex 4\nproperty uchar red\nproperty float x\nproperty float y\n\
         property float z\nelement face 4\nproperty list uchar int vertex_indices\nproperty list uchar float uv\nend_header\n"
    )
}

fn text_ply() -> String {
    let (vertices, faces) =
        (CORNERS.map(|[x, y, z]| format!("10 {x} {y} {z}\n")), FACES.map(|[a, b, c]| format!("3 {a} {b} {c} 1 0.5\n")));
    ply_header("ascii") + &vertices.concat() + &faces.concat()
}

/// Its first byte of data is a line feed.
fn binary_ply(header: String, order: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let vertices = CORNERS.map(|corner| [&[10][..], corner.map(|x| order(x.to_bits())).as_flattened()].concat());
    [
        header.into_bytes(),
        vertices.concat(),
        FACES.map(|face| [&[3][..], face.map(order).as_flattened(), &[0]].concat()).concat(),
    ]
    .concat()
}

fn gltf_buffer() -> Vec<u8> {
    let (positions, weights) = (CORNERS.as_flattened().iter().flat_map(|x| x.to_le_bytes()), [255, 0, 0, 0].repeat(4));
    positions.chain(FACES.as_flattened().iter().map(|&index| index as u8)).chain([0; 16]).chain(weights).collect()
}

/// The two nodes' transforms cancel.
fn gltf() -> Value {
    let accessor = |offset: u32, component: u32, count: u32, kind: &str| json!({ "bufferView": 0, "byteOffset": offset, "componentType": component, "count": count, "type": kind, "normalized": offset == 76 });
    let uri =
        format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(gltf_buffer()));
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [
            { "children": [1], "scale": [2, 2, 2], "translation": [4, 0, 0], "name": "root" },
            { "mesh": 0, "matrix": [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, -2, 0, 0, 1] },
        ],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3 }, "indices": 1, "material": 7 }] }],
        "skins": [{ "joints": [0] }],
        "accessors": [accessor(0, 5126, 4, "VEC3"), accessor(48, 5121, 12, "SCALAR"), accessor(60, 5121, 4, "VEC4"), accessor(76, 5121, 4, "VEC4")],
        "bufferViews": [{ "buffer": 0, "byteLength": 92 }],
        "buffers": [{ "byteLength": 92, "uri": uri }],
    })
}

fn gltf_with(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let mut json = gltf();
    change(&mut json);
    json.to_string().into_bytes()
}

fn glb() -> Vec<u8> {
    let (json, word) =
        (gltf_with(|json| json["buffers"][0]["uri"] = Value::Null), |value: usize| (value as u32).to_le_bytes());
    [
        &b"glTF"[..],
        &word(2),
        &word(120 + json.len()),
        &word(json.len()),
        b"JSON",
        &json,
        &word(92),
        b"BIN\0",
        &gltf_buffer(),
    ]
    .concat()
}

fn text_samples() -> [(&'static str, String); 4] {
    [("t.obj", OBJ.to_owned()), ("t.off", OFF.to_owned()), ("t.stl", text_stl()), ("t.ply", text_ply())]
}

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let binary = [
        ("t.stl", binary_stl(u32::to_le_bytes)),
        ("t.stl", binary_stl(u32::to_be_bytes)),
        ("t.stl", [binary_stl(u32::to_le_bytes), vec![0; 70]].concat()),
        ("t.ply", binary_ply(ply_header("binary_little_endian"), u32::to_le_bytes)),
        ("t.ply", binary_ply(ply_header("binary_big_endian").replace('\n', "\r\n"), u32::to_be_bytes)),
        ("t.gltf", gltf_with(|_| ())),
        ("t.glb", glb()),
        ("t.obbt", ObbTree::new(&CORNERS, &FACES).unwrap().to_bytes()),
    ];
    text_samples().map(|(name, text)| (name, text.into_bytes())).into_iter().chain(binary).collect()
}

#[test]
fn every_format_gives_the_same_closed_mesh_under_any_name() {
    for (name, bytes) in samples() {
        for name in [name, &name.to_uppercase(), if name == "t.stl" { name } else { "nameless" }] {
            let mesh = parse_mesh(&bytes, name).unwrap();
            assert_eq!((corners(&mesh), mesh.vertices.len()), (expected(), 4), "{name}");
            assert!(Solid::new(ObbTree::new(&mesh.vertices, &mesh.triangles).unwrap()).is_ok());
        }
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    for (name, text) in text_samples() {
        let marked = format!("\u{feff}{text}");
        let latin_1 = text.replacen("tetra", "\0", 1).replacen("part", "\0", 1).replacen("here", "\0", 1);
        let variants: [Vec<u8>; 8] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            latin_1.bytes().map(|byte| if byte == 0 { 0xE9 } else { byte }).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', " \t").into(),
            text.to_uppercase().into(),
        ];
        for (index, bytes) in variants.iter().enumerate() {
            assert_eq!(
                parse_mesh(bytes, name).map(|mesh| corners(&mesh)).map_err(|error| error.to_string()),
                Ok(expected()),
                "{name} {index}"
            );
        }
    }
}

#[test]
fn what_cannot_be_read_is_named_with_its_file_and_line() {
    let mut boastful = binary_stl(u32::to_le_bytes);
    boastful[80..84].fill(255);
    let cases: [(&str, Vec<u8>, &str); 15] = [
        ("a.obj", OBJ.replace("1.5", "1,5").into(), "a.obj: line 4: \"1,5\" has a decimal comma"),
        ("a.ply", text_ply().replace("1.5", "1,5").into(), "a.ply: line 14: \"1,5\" has a decimal comma"),
        ("a.obj", OBJ.replace("f 1 3 4", "f 1 3 9").into(), "line 12: a face names vertex 9"),
        ("a.obj", OBJ.replace("-2.5", "nan").into(), "line 10: the coordinate \"nan\" is not finite"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\n".into(), "point cloud"),
        ("a.stl", text_stl().as_bytes()[..300].into(), "cut off"),
        ("a.stl", binary_stl(u32::to_le_bytes)[..200].into(), "cut off"),
        ("a.stl", boastful, "claims more than it holds"),
        ("a.ply", text_ply().replace("face 4", "face 4000000000").into(), "claims more than it holds"),
        ("a.off", OFF.replace("4 4 0", "4 9000000000 0").into(), "line 3: the file is cut off"),
        ("a.glb", glb()[..200].into(), "cut off"),
        ("a.gltf", gltf_with(|json| json["accessors"][0]["count"] = json!(3e9)), "claims more than it holds"),
        ("a.gltf", gltf_with(|json| json["extensionsRequired"] = json!(["KHR_draco_mesh_compression"])), "Draco"),
        ("a.gltf", gltf_with(|json| json["nodes"][1]["children"] = json!([0])), "its own ancestor"),
        ("a.txt", b"dear diary".into(), "not an OBJ"),
    ];
    for (name, bytes, message) in cases {
        let error = parse_mesh(&bytes, name).unwrap_err().to_string();
        assert!(error.starts_with(name) && error.contains(message), "{error:?} lacks {message:?}");
    }
}

fn areas(mesh: &Mesh) -> Vec<Vec3> {
    corners(mesh).iter().map(|face| face.map(Vec3::from)).map(|[a, b, c]| (b - a).cross(c - a) / 2.0).collect()
}

#[test]
fn a_concave_polygon_keeps_its_area_and_winding() {
    let rim = "v 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\n";
    for (face, sign) in [("f 1 2 3 4 5 6 7 8", 1.0), ("f 8 7 6 5 4 3 2 1", -1.0)] {
        let areas = areas(&parse_mesh(format!("{rim}{face}").as_bytes(), "u.obj").unwrap());
        assert!(areas.iter().all(|area| area.z * sign > 0.0) && areas.iter().sum::<Vec3>().z == 7.0 * sign);
    }
}

#[test]
fn strips_fans_and_mirrors_keep_their_winding() {
    let with_mode = |mode: u32| {
        let bytes = gltf_with(|json| {
            json["meshes"][0]["primitives"][0] = json!({ "attributes": { "POSITION": 0 }, "mode": mode })
        });
        parse_mesh(&bytes, "t.gltf").unwrap().triangles
    };
    assert_eq!((with_mode(5), with_mode(6)), (vec![[0, 1, 2], [1, 3, 2]], vec![[1, 2, 0], [2, 3, 0]]));
    let mirrored = parse_mesh(&gltf_with(|json| json["nodes"][0]["scale"] = json!([-2, 2, 2])), "t.gltf").unwrap();
    assert_eq!(areas(&mirrored)[0], Vec3::Z * 1.5);
}

#[test]
fn a_skin_is_read_with_its_buffer_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("skin.gltf");
    std::fs::write(
        &path,
        gltf_with(|json| (json["nodes"][1]["skin"], json["buffers"][0]["uri"]) = (json!(0), json!("my%20data.bin"))),
    )
    .unwrap();
    assert!(read_skin(&path).unwrap_err().to_string().contains("my data.bin"));
    std::fs::write(folder.path().join("my data.bin"), gltf_buffer()).unwrap();
    let skin = read_skin(&path).unwrap();
    assert_eq!((&skin.names[..], skin.weights[3]), (&["root".to_owned()][..], [1.0, 0.0, 0.0, 0.0]));
    let hits = |x: f64| {
        Ray::new([x, 0.5, 9.0], [0.0, 0.0, -1.0])
            .unwrap()
            .cast_character(&skin.character().unwrap(), &Xform::IDENTITY)
            .is_some()
    };
    assert_eq!([hits(0.5), hits(4.5)], [false, true]);
}

#[test]
fn saving_replaces_a_file_whole_and_leaves_nothing_else() {
    let (folder, tree) = (tempfile::tempdir().unwrap(), ObbTree::new(&CORNERS, &FACES).unwrap());
    let (path, link) = (folder.path().join("t.obbt"), folder.path().join("old"));
    std::fs::write(&path, "old").unwrap();
    std::fs::hard_link(&path, &link).unwrap();
    save_tree(&tree, &path).unwrap();
    assert_eq!(std::fs::read(&link).unwrap(), b"old", "the old file was never written into");
    assert_eq!(
        (read_tree(&path).unwrap().to_bytes(), corners(&read_mesh(&path).unwrap())),
        (tree.to_bytes(), expected())
    );
    assert!(save_tree(&tree, folder.path().join("no/such/folder.obbt")).is_err());
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn mutated_files_give_a_usable_mesh_or_an_error() {
    let (mut rng, mut opened) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    let tangle = (0..40)
        .map(|at| format!("v {} {} 0\n", at * 7 % 5, at * 11 % 7))
        .chain(["f".into()])
        .chain((1..=40).map(|at| format!(" {at}")));
    for (name, sample) in samples().into_iter().chain([("t.obj", tangle.collect::<String>().into_bytes())]) {
        for _ in 0..4000 {
            let mut bytes = sample.clone();
            for _ in 0..rng.random_range(1..4) {
                let at = rng.random_range(0..=bytes.len());
                let end = bytes.len().min(at + [0, 1, 1, 4, 9999][rng.random_range(0..5)]);
                let inserts: [&[u8]; 8] = [
                    b"",
                    &[rng.random()],
                    &[rng.random_range(b'0'..=b'9')],
                    b"-",
                    b"999999999",
                    b"1e38",
                    b"\n",
                    &[255; 4],
                ];
                bytes.splice(at..end, inserts[rng.random_range(0..8)].iter().copied());
            }
            if let Ok(mesh) = parse_mesh(&bytes, name) {
                opened += 1;
                assert!(matches!(
                    ObbTree::new(&mesh.vertices, &mesh.triangles),
                    Ok(_) | Err(obbtree::Error::VertexTooLarge { .. })
                ));
            }
        }
    }
    assert!(opened > 2000, "{opened} opened");
}
