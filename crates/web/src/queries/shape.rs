//! Convex shapes. Each query first takes the shape's own place.

use super::tree::ObbTree;
use super::values::{Answer, Matrix, ToJs, point, points, pose};
use obbtree::bindings::with_manifolds;
use obbtree::glam::DQuat;
use obbtree::{AnyShape, CastOptions, Error, Motion};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Shape(AnyShape);

impl Shape {
    pub fn at(&self, place: Matrix) -> Result<AnyShape, Error> {
        if place.is_none() { Ok(self.0.clone()) } else { self.0.transformed(&pose(place)?) }
    }
}

#[wasm_bindgen]
impl Shape {
    pub fn sphere(center: &[f64], radius: f64) -> Answer<Self> {
        Ok(Self(obbtree::Shape::sphere(point(center)?, radius)?.into()))
    }

    pub fn capsule(from: &[f64], to: &[f64], radius: f64) -> Answer<Self> {
        Ok(Self(obbtree::Shape::capsule(point(from)?, point(to)?, radius)?.into()))
    }

    pub fn cuboid(center: &[f64], half_extents: &[f64]) -> Answer<Self> {
        Ok(Self(obbtree::Shape::cuboid(point(center)?, DQuat::IDENTITY, point(half_extents)?)?.into()))
    }

    pub fn plane(through: &[f64], normal: &[f64]) -> Answer<Self> {
        Ok(Self(obbtree::Shape::plane(point(through)?, point(normal)?)?.into()))
    }

    pub fn cylinder(from: &[f64], to: &[f64], radius: f64) -> Answer<Self> {
        Ok(Self(obbtree::Shape::cylinder(point(from)?, point(to)?, radius)?.into()))
    }

    pub fn cone(base: &[f64], apex: &[f64], radius: f64) -> Answer<Self> {
        Ok(Self(obbtree::Shape::cone(point(base)?, point(apex)?, radius)?.into()))
    }

    pub fn convex_hull(positions: &[f64]) -> Answer<Self> {
        Ok(Self(obbtree::Shape::convex_hull(points(positions)?)?.into()))
    }

    pub fn rounded(&self, place: Matrix, radius: f64) -> Answer<Self> {
        Ok(Self(self.at(place)?.rounded(radius)?))
    }

    pub fn collide(&self, place: Matrix, mesh: &ObbTree, matrix: Matrix) -> Answer<bool> {
        Ok(self.at(place)?.collide(&mesh.0, &pose(matrix)?))
    }

    pub fn distance(&self, place: Matrix, mesh: &ObbTree, matrix: Matrix) -> Answer {
        Ok(self.at(place)?.distance(&mesh.0, &pose(matrix)?).to_js())
    }

    pub fn contacts(&self, place: Matrix, mesh: &ObbTree, matrix: Matrix, margin: f64) -> Answer {
        let (shape, xform) = (self.at(place)?, pose(matrix)?);
        Ok(with_manifolds(|found| shape.contacts(&mesh.0, &xform, margin, found).map(|()| found.to_js()))?)
    }

    pub fn cast(&self, place: Matrix, mesh: &ObbTree, matrix: Matrix, shift: &[f64], skin: f64, culls: bool) -> Answer {
        Ok(self
            .at(place)?
            .cast(
                point(shift)?,
                &mesh.0,
                &pose(matrix)?,
                &CastOptions::default().with_skin(skin).with_cull_back_faces(culls),
            )?
            .to_js())
    }

    pub fn sweep(
        &self,
        place: Matrix,
        mesh: &ObbTree,
        matrix: Matrix,
        from: Matrix,
        to: Matrix,
        tolerance: f64,
    ) -> Answer {
        let motion = Motion::new(&pose(from)?, &pose(to)?)?;
        Ok(self.at(place)?.sweep(&mesh.0, &pose(matrix)?, &motion, tolerance)?.to_js())
    }
}
