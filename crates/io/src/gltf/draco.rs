//! Primitives that Draco has packed.

use crate::Cause;
use crate::limits::Unpacking;
use serde_json::Value;

pub(super) const EXTENSION: &str = "KHR_draco_mesh_compression";

pub(super) fn not_built_in() -> Cause {
    Cause::Unsupported("Draco compression, without the feature `draco` of obbtree-io,".into())
}

/// The triangles of a primitive, and those of its attributes that shape it, by name. Each has a row for each vertex.
pub(super) struct Decoded {
    pub corners: Vec<u32>,
    pub attributes: foldhash::HashMap<String, (usize, Vec<f32>)>,
}

#[cfg(not(feature = "draco"))]
pub(super) fn decode(_: &Value, _: &[u8], _: &Unpacking) -> Result<Decoded, Cause> {
    Err(not_built_in())
}

#[cfg(feature = "draco")]
pub(super) fn decode(packed: &Value, source: &[u8], unpacking: &Unpacking) -> Result<Decoded, Cause> {
    use super::fields::size;
    use crate::error::malformed;
    use draco_core::{DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder, PointIndex};

    /// About what the decoder's tables take for each face and each point.
    const BYTES_EACH: u64 = 48;

    let (room, mut mesh) = (unpacking.room(), Mesh::new());
    let limits = DecodeLimits::default().with_max_points(room / BYTES_EACH).with_max_faces(room / BYTES_EACH);
    let mut source = DecoderBuffer::new(source).with_limits(limits.with_max_decoded_bytes(room));
    MeshDecoder::new().decode(&mut source, &mut mesh).map_err(|error| match error.kind() {
        ErrorKind::LimitExceeded => Cause::OverLimit(format!("{room} bytes that its Draco data may unpack to")),
        _ => malformed(format!("its Draco data is invalid: {error}")),
    })?;
    let count = mesh.num_points();
    let stored: usize = (0..mesh.num_attributes()).map(|id| mesh.attribute(id).buffer().data().len()).sum();
    unpacking.add(BYTES_EACH.saturating_mul(count.max(mesh.num_faces()) as u64).saturating_add(stored as u64))?;
    let mut decoded = Decoded {
        corners: mesh.faces().iter().flatten().map(|corner| corner.0).collect(),
        attributes: Default::default(),
    };
    let is_needed = |name: &str| name == "POSITION" || name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_");
    for (name, id) in packed["attributes"].as_object().into_iter().flatten().filter(|own| is_needed(own.0)) {
        // The decoder would give zeros for a point that has no value.
        let attribute = mesh
            .attribute_by_unique_id(size(id)? as u32)
            .filter(|own| (0..count as u32).all(|point| (own.mapped_index(PointIndex(point)).0 as usize) < own.size()));
        let attribute = attribute.ok_or_else(|| malformed(format!("its Draco data lacks {name}")))?;
        let width = usize::from(attribute.num_components());
        unpacking.add((size_of::<f32>() * width) as u64 * count as u64)?;
        decoded.attributes.insert(name.clone(), (width, attribute.read_f32s(count, width)));
    }
    Ok(decoded)
}
