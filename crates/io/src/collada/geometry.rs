//! The faces of a COLLADA `<geometry>`.

use super::document::Document;
use crate::Cause;
use crate::error::malformed;
use crate::soup::{Soup, vertex_index};
use crate::text::{numbers, whole_number};
use obbtree::glam::DVec3;
use std::collections::hash_map::Entry;

/// Where a source's positions lie in its array.
struct Positions<'p> {
    array: &'p [f64],
    count: u64,
    stride: usize,
    /// The places of x, y and z in the first item.
    places: [usize; 3],
}

/// Reads geometries. Arrays and accessors may be shared, so each is read once.
pub(super) struct Geometries<'g> {
    pub document: &'g Document<'g>,
    pub arrays: foldhash::HashMap<usize, Vec<f64>>,
}

impl Geometries<'_> {
    pub fn read(&mut self, geometry: usize) -> Result<Soup, Cause> {
        let (document, mut soup) = (self.document, Soup::default());
        let Some(mesh) = document.find(geometry, &["mesh"]) else {
            return match document.find(geometry, &["brep"]).or(document.find(geometry, &["convex_mesh"])) {
                Some(other) => Err(Cause::Unsupported(format!("a <{}>", document.tag(other).name()))),
                None => Ok(soup),
            };
        };
        let is_faces = |&child: &usize| {
            matches!(document.tag(child).name(), "triangles" | "polylist" | "polygons" | "tristrips" | "trifans")
        };
        let mut groups = document.children(mesh).filter(is_faces).peekable();
        if groups.peek().is_none() {
            return Ok(soup);
        }
        // Only the vertices that faces use are copied, each once.
        let (positions, mut copied) = (self.positions(mesh)?, foldhash::HashMap::<u32, u32>::default());
        for group in groups {
            read_group(document, group, &mut soup, &mut |index, soup| {
                let index = vertex_index(index as f64, positions.count)?;
                Ok(*copied.entry(index).or_insert_with(|| {
                    soup.vertices.push(DVec3::from(
                        positions.places.map(|place| positions.array[index as usize * positions.stride + place]),
                    ));
                    soup.vertices.len() as u32 - 1
                }))
            })?;
        }
        Ok(soup)
    }

    fn positions(&mut self, mesh: usize) -> Result<Positions<'_>, Cause> {
        let document = self.document;
        let input = document.find(mesh, &["vertices"]).and_then(|vertices| input(document, vertices, "POSITION"));
        let source =
            document.follow(input.ok_or_else(|| malformed("a mesh has no positions"))?, "source", &["source"])?;
        let accessor = document
            .find(source, &["technique_common", "accessor"])
            .ok_or_else(|| malformed("a source has no accessor"))?;
        let array = document
            .find(source, &["float_array"])
            .map_or_else(|| document.follow(accessor, "source", &["float_array", "int_array"]), Ok)?;
        if let Entry::Vacant(unread) = self.arrays.entry(array) {
            unread.insert(numbers(&document.elements[array].text)?);
        }
        let (array, size) =
            (&self.arrays[&array], |name: &str, absent: u64| attribute(document, accessor, name, absent));
        let (count, stride, offset) = (size("count", 0)?, size("stride", 3)?, size("offset", 0)?);
        // A param without a name is passed over.
        let named =
            document.named(accessor, "param").zip(0..).filter(|&(param, _)| document.tag(param).get("name").is_some());
        let places: [u64; 3] =
            named.take(3).map(|(_, place)| place).collect::<Vec<_>>().try_into().unwrap_or([0, 1, 2]);
        if stride <= places[2] {
            return Err(malformed("its positions have fewer than three coordinates"));
        } else if count > 0
            && (count - 1).saturating_mul(stride).saturating_add(offset).saturating_add(places[2]) >= array.len() as u64
        {
            return Err(Cause::CutOff);
        }
        Ok(Positions {
            array,
            count,
            stride: stride as usize,
            places: places.map(|place| place.saturating_add(offset) as usize),
        })
    }
}

fn attribute(document: &Document<'_>, element: usize, name: &str, absent: u64) -> Result<u64, Cause> {
    document.tag(element).get(name).map_or(Ok(absent), |value| whole_number(value.trim()))
}

fn input(document: &Document<'_>, parent: usize, semantic: &str) -> Option<usize> {
    document.named(parent, "input").find(|&input| document.tag(input).get("semantic").as_deref() == Some(semantic))
}

/// Adds the faces of a `<triangles>` or its like. `vertex` turns one of the file's indices into the soup's.
fn read_group(
    document: &Document<'_>,
    group: usize,
    soup: &mut Soup,
    vertex: &mut dyn FnMut(u64, &mut Soup) -> Result<u32, Cause>,
) -> Result<(), Cause> {
    if document.find(group, &["ph"]).is_some() {
        return Err(Cause::Unsupported("a polygon with holes".into()));
    }
    let offset = |input: usize| attribute(document, input, "offset", 0);
    let stride = document
        .named(group, "input")
        .try_fold(1, |most, input| offset(input).map(|offset| offset.saturating_add(1).max(most)))?;
    let own = input(document, group, "VERTEX").map(offset).transpose()?;
    let (kind, mut corners) = (document.tag(group).name(), Vec::new());
    for list in document.named(group, "p") {
        let mut length = 0;
        for word in document.elements[list].text.split_whitespace() {
            if length % stride == own.ok_or_else(|| malformed(format!("a <{kind}> has no VERTEX input")))? {
                corners.push(vertex(whole_number(word)?, soup)?);
            }
            length += 1;
        }
        match kind {
            _ if length % stride != 0 => return Err(malformed(format!("a <{kind}> ends in the middle of a corner"))),
            "polygons" => soup.add_face(&std::mem::take(&mut corners))?,
            "tristrips" => soup.add_strip(&std::mem::take(&mut corners))?,
            "trifans" => {
                let fan = std::mem::take(&mut corners);
                fan.windows(2).skip(1).try_for_each(|edge| soup.add_face(&[fan[0], edge[0], edge[1]]))?;
            }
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
            (0..attribute(document, group, "count", 0)?.max(corners.len() as u64 / 3)).try_for_each(|_| add(3))?
        }
        None => {}
    }
    if rest.is_empty() { Ok(()) } else { Err(malformed(format!("a <{kind}> holds more corners than it counts"))) }
}
