//! Which side of a triangle is out, for contacts that need to know.

use super::survey::Survey;
use obbtree_bvh::ObbTree;

#[derive(Clone, Copy)]
pub(crate) struct Outward {
    /// 1 if the triangle winds outward, -1 if inward, and 0 if it is a repeat or a wall between flush parts.
    pub sign: f64,
    /// Whether it bounds a body, so that the sign does not rest on how the mesh was wound.
    pub is_sure: bool,
}

impl Outward {
    pub fn of(mesh: &ObbTree, triangle: u32) -> Self {
        let survey = Survey::of(mesh);
        let sign = survey.interior.signs[triangle as usize];
        Self { sign: sign.into(), is_sure: sign != 0 && survey.condition.has_inside }
    }
}
