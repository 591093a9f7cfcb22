//! Draco and meshopt, on a grid of 8 by 8 squares.

use crate::common::*;
use draco_core::{DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, Mesh, MeshEncoder, PointAttribute};
use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{self, IndexEncoding, VertexEncoding};
use serde_json::{Value, json};

const GRID: (f64, [f64; 3], [f64; 3]) = (64.0, [0.0, 0.0, 64.0], [8.0, 8.0, 0.0]);

fn grid() -> (Vec<f32>, Vec<u32>) {
    let corners = (0..64).map(|cell| cell + cell / 8).flat_map(|at| [at, at + 1, at + 10, at, at + 10, at + 9]);
    ((0..81_u8).flat_map(|at| [at % 9, at / 9, 0].map(f32::from)).collect(), corners.collect())
}

fn grid_file(extension: &str, change: impl FnOnce(&mut Value)) -> String {
    gltf(|json| {
        let positions = push(&mut json["accessors"], json!({ "componentType": 5126, "count": 81, "type": "VEC3" }));
        let indices = push(&mut json["accessors"], json!({ "componentType": 5125, "count": 384, "type": "SCALAR" }));
        json["meshes"][0]["primitives"] = json!([{ "attributes": { "POSITION": positions }, "indices": indices }]);
        json["extensionsRequired"] = json!([extension]);
        change(json);
    })
}

fn draco(method: i32) -> Vec<u8> {
    let ((positions, corners), mut mesh, mut attribute) = (grid(), Mesh::new(), PointAttribute::new());
    attribute.init(GeometryAttributeType::Position, 3, DataType::Float32, false, 81);
    attribute.buffer_mut().update_f32s_le(0, &positions);
    mesh.set_num_points(81);
    mesh.add_attribute(attribute);
    mesh.set_num_faces(128);
    mesh.set_faces_from_flat_indices(&corners);
    let (mut encoder, mut options, mut packed) = (MeshEncoder::new(), EncoderOptions::new(), EncoderBuffer::new());
    options.set_encoding_method(method);
    encoder.set_mesh(mesh);
    encoder.encode(&options, &mut packed).unwrap();
    packed.data().to_vec()
}

#[test]
fn draco_gives_the_grid_by_either_method() {
    let file = |bytes: &[u8], id: u32| {
        grid_file("KHR_draco_mesh_compression", |json| {
            let packed = json!({ "bufferView": add_view(json, bytes), "attributes": { "POSITION": id } });
            json["meshes"][0]["primitives"][0]["extensions"] = json!({ "KHR_draco_mesh_compression": packed });
        })
    };
    for bytes in [0, 1].map(draco) {
        assert_eq!(read(file(&bytes, 0), "a.gltf"), GRID);
        assert_refused(file(&bytes, 5), "a.gltf", "lacks POSITION");
        assert_refused(file(&bytes[..bytes.len() / 2], 0), "a.gltf", "Draco data is invalid");
    }
    // No attributes, and so many points that their size in bytes overflows.
    let countless = [&b"DRACO\x02\x02\x01\x48\x02\0\0"[..], &[0xff; 9], &[0; 5]].concat();
    assert_refused(file(&countless, 0), "a.gltf", "unpack");
}

#[test]
fn meshopt_gives_the_grid_in_either_version() {
    let ((positions, corners), workspace) = (grid(), &mut Workspace::default());
    let indices = codec::encode_index_buffer(&corners, IndexEncoding::DEFAULT, workspace).unwrap();
    for (extension, version) in [("EXT_meshopt_compression", 0), ("KHR_meshopt_compression", 1)] {
        let encoding = VertexEncoding::new(version, 2).unwrap();
        let vertices =
            codec::encode_vertex_buffer(bytemuck::cast_slice(&positions), 81, 12, encoding, workspace).unwrap();
        let file = |vertex_count: u32| {
            grid_file(extension, |json| {
                let views = [(6, &vertices, "ATTRIBUTES", vertex_count, 12), (7, &indices, "TRIANGLES", 384, 4)];
                for (accessor, bytes, mode, count, stride) in views {
                    let view = add_view(json, bytes);
                    let mut packed = json["bufferViews"][view].clone();
                    (packed["mode"], packed["count"], packed["byteStride"]) =
                        (json!(mode), json!(count), json!(stride));
                    let fallback = push(&mut json["buffers"], json!({ "byteLength": 1536 }));
                    json["bufferViews"][view] =
                        json!({ "buffer": fallback, "byteLength": 1536, "extensions": { extension: packed } });
                    json["accessors"][accessor]["bufferView"] = json!(view);
                }
            })
        };
        assert_eq!(read(file(81), "a.gltf"), GRID);
        assert_refused(file(3000), "a.gltf", "meshopt data is invalid");
        assert_refused(file(300_000_000), "a.gltf", "over the limit");
    }
}
