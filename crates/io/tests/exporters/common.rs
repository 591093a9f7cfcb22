//! Small files, and their measures.

use base64::Engine;
use obbtree::Aabb;
use obbtree::glam::DVec3;
use obbtree_io::{Mesh, Parts, parse_mesh, read_parts};
use serde_json::{Value, json};
use std::io::{Cursor, Write};

/// The area, the vector area and the far corner of the box.
pub fn measures(mesh: &Mesh) -> (f64, [f64; 3], [f64; 3]) {
    let tree = mesh.tree().unwrap();
    let areas = (0..mesh.triangles.len() as u32).map(|at| tree.corners(at)).map(|[a, b, c]| (b - a).cross(c - a) / 2.0);
    let (area, vector) = areas.fold((0.0, DVec3::ZERO), |(area, vector), own| (area + own.length(), vector + own));
    (area, vector.into(), Aabb::around(tree.positions()).max.into())
}

pub fn read(bytes: impl AsRef<[u8]>, name: &str) -> (f64, [f64; 3], [f64; 3]) {
    measures(&parse_mesh(bytes.as_ref(), name).unwrap())
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, name: &str, words: &str) {
    let error = parse_mesh(bytes.as_ref(), name).unwrap_err().to_string();
    assert!(error.contains(words), "{error:?} lacks {words:?}");
}

pub const INPUTS: &str =
    r##"<input semantic="NORMAL" source="#n" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>"##;
pub const PLATE: &str = r##"<instance_geometry url="#plate"/>"##;

/// A plate of 2 by 2 units, which are half a metre each.
pub fn collada(kind: &str, faces: &str, library: &str, scene: &str) -> String {
    format!(
        r##"<?xml version="1.0"?>
<!-- café --><COLLADA version="1.4.1"><asset><unit meter="0.5"/><up_axis>Y_UP</up_axis></asset>
<library_geometries><geometry id="plate"><mesh><source id="p"><float_array id="a">0 0 0 9 2 0 0 9
2 2 0 9 0 2 0 9</float_array><technique_common><accessor source="#a" count="4" stride="4"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices><{kind}>{INPUTS}{faces}</{kind}></mesh></geometry>
</library_geometries><library_nodes>{library}</library_nodes><library_visual_scenes><visual_scene id="s">{scene}
</visual_scene></library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>"##
    )
}

pub fn plate_in(library: &str, scene: &str) -> String {
    collada("polygons", "<p>0 0 0 1 0 2 0 3</p>", library, scene)
}

pub fn three_mf(parts: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let start = r#"<Relationships><Relationship Target="/3d/Main%20Part.model" Type="urn:x/3dmodel"/></Relationships>"#;
    zipped(&[&[("_rels/.rels", start.into())], parts].concat())
}

pub const MAIN: &str = "3D/main part.model";
pub const TRIANGLE: &str = r#"<object id="1"><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
<vertex z="0" y="1" x="0"/></vertices><triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object>"#;

pub fn model(objects: &str, items: &str) -> String {
    let spaces = r#"xmlns:p="urn:x/production/2015" xmlns:b="urn:x/beamlattice/2017" requiredextensions="p""#;
    format!("<model unit=\"inch\" {spaces}>\n<resources>{objects}</resources>\n<build>{items}</build></model>")
}

pub fn savings(text: &str) -> [Vec<u8>; 6] {
    let marked = format!("\u{feff}{text}");
    [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        text.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
    ]
}

/// One triangle at the front of a pool of vertices, and then the weights of a vertex and a matrix.
pub fn gltf(change: impl FnOnce(&mut Value)) -> String {
    let mut numbers = vec![0.0_f32; 30_000];
    (numbers[3], numbers[7], numbers[12], numbers[16], numbers[20]) = (1.0, 1.0, 1.0, 1.0, 1.0);
    numbers[24..40].copy_from_slice(&obbtree::glam::Mat4::from_translation([-1.0, 0.0, 0.0].into()).to_cols_array());
    let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.to_le_bytes()).chain([0, 1, 2]).collect();
    let accessor = |offset: u32, component: u32, count: u32, kind: &str| json!({ "bufferView": 0, "byteOffset": offset, "componentType": component, "count": count, "type": kind });
    let mut json = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }, { "scale": [2, 2, 2], "translation": [0, 0, 5] }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "JOINTS_0": 1, "WEIGHTS_0": 2 }, "targets": [{ "POSITION": 0 }] }] }],
        "skins": [{ "joints": [1], "inverseBindMatrices": 3 }],
        "accessors": [
            accessor(0, 5126, 3, "VEC3"), accessor(0, 5121, 3, "VEC4"), accessor(48, 5126, 3, "VEC4"), accessor(96, 5126, 1, "MAT4"),
            accessor(0, 5126, 9999, "VEC3"), accessor(120_000, 5121, 3, "SCALAR"),
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": bytes.len() }],
        "buffers": [{ "byteLength": bytes.len(), "uri": format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes)) }],
    });
    change(&mut json);
    json.to_string()
}

pub fn zipped(parts: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn on_disk<T>(bytes: impl AsRef<[u8]>, name: &str, read: impl FnOnce(std::path::PathBuf) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read(folder.path().join(name))
}

pub fn parts(bytes: impl AsRef<[u8]>, name: &str) -> Parts {
    on_disk(bytes, name, read_parts).unwrap()
}

/// Adds a buffer with a view of it, and gives the view's index.
pub fn add_view(json: &mut Value, bytes: &[u8]) -> usize {
    let uri = format!("data:;base64,{}", base64::prelude::BASE64_STANDARD.encode(bytes));
    let buffer = push(&mut json["buffers"], json!({ "byteLength": bytes.len(), "uri": uri }));
    push(&mut json["bufferViews"], json!({ "buffer": buffer, "byteLength": bytes.len() }))
}

pub fn add_floats<const N: usize>(json: &mut Value, rows: &[[f32; N]]) -> usize {
    let view = add_view(json, bytemuck::cast_slice(rows.as_flattened()));
    let accessor = json!({ "bufferView": view, "componentType": 5126, "count": rows.len(), "type": format!("VEC{N}") });
    push(&mut json["accessors"], accessor)
}

pub fn push(list: &mut Value, item: Value) -> usize {
    list.as_array_mut().unwrap().push(item);
    list.as_array().unwrap().len() - 1
}
