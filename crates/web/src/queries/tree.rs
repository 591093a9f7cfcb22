//! Trees, and points against them.

use super::values::{Answer, Matrix, ToJs, point, points, pose};
use obbtree::{BuildOptions, Solid, check};
use std::sync::Arc;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct ObbTree(pub(super) Arc<obbtree::ObbTree>);

impl ObbTree {
    /// The tree keeps its inside, so only the first call takes time.
    pub(super) fn solid(&self) -> Solid<&obbtree::ObbTree> {
        Solid::from_tree(&self.0)
    }
}

#[wasm_bindgen]
impl ObbTree {
    #[wasm_bindgen(constructor)]
    pub fn new(positions: &[f64], indices: Option<Vec<f64>>) -> Answer<Self> {
        let vertices = points(positions)?;
        let indices = indices.unwrap_or_else(|| (0..vertices.len() as u32).map(f64::from).collect());
        let tree = obbtree::ObbTree::from_f64(vertices, &check::triangles_of(&indices)?, BuildOptions::default())?;
        Ok(Self(Arc::new(tree)))
    }

    pub fn from_bytes(bytes: &[u8]) -> Answer<Self> {
        Ok(Self(Arc::new(obbtree::ObbTree::from_bytes(bytes)?)))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    pub fn refit(&mut self, positions: &[f64]) -> Answer<()> {
        Ok(Arc::make_mut(&mut self.0).refit_f64(points(positions)?)?)
    }

    pub fn positions(&self) -> Vec<f64> {
        self.0.positions().iter().flat_map(|position| position.to_array()).collect()
    }

    pub fn indices(&self) -> Vec<u32> {
        self.0.triangles().as_flattened().to_vec()
    }

    pub fn triangle_count(&self) -> usize {
        self.0.triangle_count()
    }

    pub fn depth(&self) -> usize {
        self.0.depth()
    }

    pub fn boxes_at_level(&self, level: usize) -> Vec<f64> {
        let boxes = self.0.boxes_at_level(level);
        boxes.iter().flat_map(|obb| (0..8).flat_map(|corner| obb.corner(corner).to_array())).collect()
    }

    pub fn nearest_point(&self, place: &[f64], matrix: Matrix) -> Answer {
        Ok(obbtree::nearest_point(point(place)?, &self.0, &pose(matrix)?)?.to_js())
    }

    pub fn contains(&self, place: &[f64], matrix: Matrix) -> Answer<bool> {
        Ok(self.solid().contains(point(place)?, &pose(matrix)?)?)
    }

    pub fn signed_distance(&self, place: &[f64], matrix: Matrix) -> Answer {
        Ok(self.solid().signed_distance(point(place)?, &pose(matrix)?)?.to_js())
    }
}
