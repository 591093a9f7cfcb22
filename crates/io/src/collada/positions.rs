//! The positions of a mesh.

use super::document::Document;
use crate::Cause;
use crate::error::malformed;
use crate::soup::vertex_index;
use obbtree::glam::DVec3;
use std::cell::RefCell;
use std::rc::Rc;

/// Arrays of numbers may be shared, so each is read once.
pub(super) struct Sources<'s> {
    pub document: &'s Document<'s>,
    arrays: RefCell<foldhash::HashMap<usize, Rc<[f64]>>>,
}

/// Where a source's positions lie in its array.
pub(super) struct Positions {
    array: Rc<[f64]>,
    count: u64,
    stride: usize,
    /// The places of x, y and z in the first item.
    places: [usize; 3],
    scale: f64,
}

impl Positions {
    /// In the unit of the root.
    pub fn get(&self, index: u64) -> Result<DVec3, Cause> {
        let first = vertex_index(index as f64, self.count)? as usize * self.stride;
        Ok(DVec3::from(self.places.map(|place| self.array[first + place])) * self.scale)
    }
}

impl<'s> Sources<'s> {
    pub fn new(document: &'s Document<'s>) -> Self {
        Self { document, arrays: RefCell::default() }
    }

    /// The numbers in an element's text.
    pub fn numbers(&self, element: usize) -> Result<Rc<[f64]>, Cause> {
        let mut arrays = self.arrays.borrow_mut();
        let array = arrays.get(&element).cloned().map_or_else(|| self.document.numbers(element).map(Rc::from), Ok)?;
        Ok(arrays.entry(element).or_insert(array).clone())
    }

    /// The `<source>` of the input with a semantic.
    pub fn source(&self, parent: usize, semantic: &str) -> Result<usize, Cause> {
        let missing = || malformed(format!("a <{}> has no {semantic} input", self.document.tag(parent).name()));
        self.document.follow(self.document.input(parent, semantic).ok_or_else(missing)?, "source", &["source"])
    }

    /// A source's accessor, and the numbers that it reads.
    pub fn array(&self, source: usize) -> Result<(usize, Rc<[f64]>), Cause> {
        let document = self.document;
        let accessor = document
            .find(source, &["technique_common", "accessor"])
            .ok_or_else(|| malformed("a source has no accessor"))?;
        let array = document
            .find(source, &["float_array"])
            .map_or_else(|| document.follow(accessor, "source", &["float_array", "int_array"]), Ok)?;
        Ok((accessor, self.numbers(array)?))
    }

    pub fn positions(&self, geometry: usize) -> Result<Positions, Cause> {
        let document = self.document;
        let vertices =
            document.find(geometry, &["mesh", "vertices"]).ok_or_else(|| malformed("a mesh has no positions"))?;
        let source = self.source(vertices, "POSITION")?;
        let (accessor, array) = self.array(source)?;
        let size = |name: &str, absent: u64| document.size(accessor, name, absent);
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
            scale: document.scale(source),
        })
    }
}
