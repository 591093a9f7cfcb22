//! What the fuzz targets do with their bytes. Any error is fine; a panic, a hang or a flood of memory is a fault.

use obbtree::{ObbTree, Ray, Xform};
use obbtree_robot::Source;
use std::io::{Cursor, Write};

/// Larger meshes are only read, since building their trees would take the fuzzer's time.
const MAX_BUILT: usize = 64;

/// A mesh that is read must be one that names only its own vertices.
pub fn read(bytes: &[u8], name: &str) {
    let Ok(mesh) = obbtree_io::parse_untrusted(bytes, name) else { return };
    assert!(mesh.triangles.as_flattened().iter().all(|&corner| (corner as usize) < mesh.vertices.len()));
    assert!(mesh.vertices.as_flattened().iter().all(|coordinate| coordinate.is_finite()));
    if mesh.triangles.len() <= MAX_BUILT {
        _ = mesh.tree();
    }
}

/// Reads a GLB of one primitive, whose data are the bytes. `view` is added to their buffer view.
fn read_glb(primitive: &str, accessor: &str, view: &str, bytes: &[u8]) {
    let json = format!(
        r#"{{"asset":{{"version":"2.0"}},"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}{primitive}}}]}}],
        "accessors":[{{"componentType":5126,"type":"VEC3"{accessor}}}],"buffers":[{{}}],
        "bufferViews":[{{"buffer":0,"byteLength":{}{view}}}]}}"#,
        bytes.len()
    );
    let [whole, first, second] =
        [28 + json.len() + bytes.len(), json.len(), bytes.len()].map(|length| (length as u32).to_le_bytes());
    read(
        &[b"glTF\x02\0\0\0", &whole[..], &first, b"JSON", json.as_bytes(), &second, b"BIN\0", bytes].concat(),
        "a.glb",
    );
}

/// The bytes are a Draco stream.
pub fn draco(bytes: &[u8]) {
    let packed = r#","extensions":{"KHR_draco_mesh_compression":{"bufferView":0,"attributes":{"POSITION":0}}}"#;
    read_glb(packed, r#","count":3"#, "", bytes);
}

/// The bytes are a mode, a filter, a stride, a count of 16 bits, and then a meshopt stream.
pub fn meshopt(bytes: &[u8]) {
    let Some((&[mode, filter, stride, low, high], stream)) = bytes.split_first_chunk() else { return };
    let mode = ["ATTRIBUTES", "TRIANGLES", "INDICES"][usize::from(mode) % 3];
    let filter = ["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"][usize::from(filter) % 4];
    let (count, length) = (u16::from_le_bytes([low, high]), stream.len());
    let view = format!(
        r#","extensions":{{"KHR_meshopt_compression":{{"buffer":0,"byteLength":{length},"byteStride":{stride},
        "count":{count},"mode":"{mode}","filter":"{filter}"}}}}"#
    );
    read_glb("", r#","count":3,"bufferView":0"#, &view, stream);
}

/// The bytes are an archive, or else the names and contents of its parts in turn, with a `|` between each two.
pub fn three_mf(bytes: &[u8]) {
    if bytes.starts_with(b"PK") {
        return read(bytes, "a.3mf");
    }
    let (mut archive, mut pieces) = (zip::ZipWriter::new(Cursor::new(Vec::new())), bytes.split(|&byte| byte == b'|'));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    while let Some((name, contents)) = pieces.next().zip(pieces.next()) {
        if archive.start_file(String::from_utf8_lossy(name).trim(), stored).is_ok() {
            archive.write_all(contents).expect("memory takes any bytes");
        }
    }
    archive.finish().into_iter().for_each(|packed| read(packed.get_ref(), "a.3mf"));
}

/// The bytes are a URDF, and after a `|` an SRDF. A mesh named `m` is a triangle.
pub fn urdf(bytes: &[u8]) {
    let Ok(text) = obbtree_io::xml::decode(bytes) else { return };
    let (urdf, srdf) = text.split_once('|').map_or((&*text, None), |(urdf, srdf)| (urdf, Some(srdf)));
    let triangle =
        ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]]).expect("it is sound");
    let mut source = Source {
        urdf: ("none/a.urdf".into(), urdf.to_owned()),
        srdf: srdf.map(|text| ("none/a.srdf".into(), text.to_owned())),
        options: Default::default(),
        meshes: [("m".to_owned(), triangle.into())].into(),
    };
    if let Ok(robot) = source.robot(&Default::default()) {
        _ = robot.collide(&vec![0.3; robot.joint_names().len()], 0.0);
    }
}

/// The bytes are a saved tree. It is also tried with its checksum mended, which a fuzzer would never guess.
pub fn saved_tree(bytes: &[u8]) {
    let body = &bytes[..bytes.len().saturating_sub(4)];
    for bytes in [bytes, &[body, &crc32fast::hash(body).to_le_bytes()].concat()] {
        let Ok(tree) = ObbTree::from_bytes(bytes) else { continue };
        assert!(obbtree::collide(&tree, &tree, &Xform::IDENTITY));
        _ = Ray::new(tree.position(0), [1.0, 2.0, 3.0]).map(|ray| ray.cast(&tree, &Xform::IDENTITY));
    }
}
