//! The faces of a COLLADA `<geometry>`.

use super::document::Document;
use super::positions::Sources;
use crate::Cause;
use crate::error::malformed;
use crate::polygon::triangulate_with_holes;
use crate::soup::Soup;
use crate::text::whole_number;

/// The faces, and for each of their vertices the index that the file gives it.
pub(super) fn read(sources: &Sources<'_>, geometry: usize) -> Result<(Soup, Vec<u64>), Cause> {
    let (document, mut soup, mut indices) = (sources.document, Soup::default(), Vec::new());
    let Some(mesh) = document.find(geometry, &["mesh"]) else {
        return match document.find(geometry, &["brep"]).or(document.find(geometry, &["convex_mesh"])) {
            Some(other) => Err(Cause::Unsupported(format!("a <{}>", document.tag(other).name()))),
            None => Ok((soup, indices)),
        };
    };
    let is_faces = |&child: &usize| {
        matches!(document.tag(child).name(), "triangles" | "polylist" | "polygons" | "tristrips" | "trifans")
    };
    // Only the vertices that faces use are copied, each once. An empty mesh may have no sound source.
    let (mut positions, mut copied) = (None, foldhash::HashMap::<u64, u32>::default());
    for group in document.children(mesh).filter(is_faces) {
        read_group(document, group, &mut soup, &mut |index, soup| {
            if let Some(&known) = copied.get(&index) {
                return Ok(known);
            }
            let positions = match &mut positions {
                Some(known) => known,
                unread => unread.insert(sources.positions(geometry)?),
            };
            soup.vertices.push(positions.get(index)?);
            indices.push(index);
            Ok(*copied.entry(index).or_insert(soup.vertices.len() as u32 - 1))
        })?;
    }
    Ok((soup, indices))
}

/// Adds the faces of a `<triangles>` or its like. `vertex` turns one of the file's indices into the soup's.
fn read_group(
    document: &Document<'_>,
    group: usize,
    soup: &mut Soup,
    vertex: &mut dyn FnMut(u64, &mut Soup) -> Result<u32, Cause>,
) -> Result<(), Cause> {
    let (kind, stride) = (document.tag(group).name(), document.stride(group)?);
    let own = document.input(group, "VERTEX").map(|input| document.size(input, "offset", 0)).transpose()?;
    let mut corners_of = |list: usize, soup: &mut Soup| {
        let (mut corners, mut length) = (Vec::new(), 0);
        for word in document.elements[list].text.split_whitespace() {
            if length % stride == own.ok_or_else(|| malformed(format!("a <{kind}> has no VERTEX input")))? {
                corners.push(vertex(whole_number(word)?, soup)?);
            }
            length += 1;
        }
        if length % stride == 0 {
            Ok(corners)
        } else {
            Err(malformed(format!("a <{kind}> ends in the middle of a corner")))
        }
    };
    let mut corners = Vec::new();
    for list in document.children(group) {
        match (document.tag(list).name(), kind) {
            ("ph", _) => {
                let rings = document.named(list, "p").chain(document.named(list, "h"));
                let rings = rings.map(|ring| corners_of(ring, soup)).collect::<Result<Vec<_>, _>>()?;
                if !rings.iter().flatten().all(|&corner| soup.vertices[corner as usize].as_vec3().is_finite()) {
                    return Err(malformed("a corner of a polygon is not finite"));
                }
                triangulate_with_holes(&rings, &soup.vertices).iter().try_for_each(|face| soup.add_face(face))?;
            }
            ("p", "polygons") => corners_of(list, soup).and_then(|face| soup.add_face(&face))?,
            ("p", "tristrips") => corners_of(list, soup).and_then(|strip| soup.add_strip(&strip))?,
            ("p", "trifans") => {
                let fan = corners_of(list, soup)?;
                fan.windows(2).skip(1).try_for_each(|edge| soup.add_face(&[fan[0], edge[0], edge[1]]))?;
            }
            ("p", _) => corners.append(&mut corners_of(list, soup)?),
            _ => {}
        }
    }
    let mut rest = &corners[..];
    let mut add = |size: u64| {
        soup.add_face(usize::try_from(size).ok().and_then(|size| rest.split_off(..size)).ok_or(Cause::CutOff)?)
    };
    match document.find(group, &["vcount"]) {
        Some(sizes) => {
            document.elements[sizes].text.split_whitespace().try_for_each(|size| add(whole_number(size)?))?
        }
        None if kind == "triangles" => {
            (0..document.size(group, "count", 0)?.max(corners.len() as u64 / 3)).try_for_each(|_| add(3))?
        }
        None => {}
    }
    if rest.is_empty() { Ok(()) } else { Err(malformed(format!("a <{kind}> holds more corners than it counts"))) }
}
