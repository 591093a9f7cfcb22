//! Many bodies in one world. A query updates it first, if that is needed.

use super::rays::{columns, ray, rays};
use super::shape::Shape;
use super::tree::ObbTree;
use super::values::{Answer, Matrix, ToJs, extended, object, point, points, pose};
use js_sys::Array;
use obbtree::bindings::{NumberedScene, footing_of, name_of};
use obbtree::glam::DMat4;
use obbtree::{BodyId, CastOptions, Collider, Error, Filter, Groups, Snapshot};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Scene(pub(super) NumberedScene);

/// A cast would turn NaN, or the -1 of a miss, into body 0.
pub(super) fn number(body: f64) -> Result<u64, Error> {
    if body >= 0.0 && body.fract() == 0.0 { Ok(body as u64) } else { Err(Error::StaleHandle) }
}

impl Scene {
    pub fn ask<T>(
        &mut self,
        (groups, excluded): (u32, &[f64]),
        query: impl FnOnce(&NumberedScene, &Snapshot<'_>, &Filter<'_>) -> Result<T, Error>,
    ) -> Answer<T> {
        self.0.scene.update();
        let excluded: Vec<u64> = excluded.iter().filter_map(|&body| number(body).ok()).collect();
        Ok(self.0.ask((groups, &excluded), |snapshot, filter| query(&self.0, snapshot, filter))?)
    }

    fn edit(&mut self, body: f64, change: impl FnOnce(&mut obbtree::Scene, BodyId) -> Result<(), Error>) -> Answer<()> {
        Ok(self.0.edit(number(body)?, change)?)
    }
}

fn with_body<T: ToJs>(scene: &NumberedScene, found: Option<(BodyId, T)>) -> JsValue {
    found.map(|(id, answer)| (scene.number(id), answer)).to_js()
}

#[wasm_bindgen]
impl Scene {
    #[wasm_bindgen(constructor)]
    pub fn new(margin: f64) -> Answer<Self> {
        Ok(Self(NumberedScene::with_margin(margin)?))
    }

    pub fn insert(&mut self, tree: &ObbTree, matrix: Matrix) -> Answer<f64> {
        Ok(self.0.add(|scene| scene.insert(tree.0.clone(), &pose(matrix)?))? as f64)
    }

    pub fn insert_solid(&mut self, tree: &ObbTree, matrix: Matrix) -> Answer<f64> {
        Ok(self.0.add(|scene| scene.insert_collider(Collider::solid(tree.0.clone()), &pose(matrix)?))? as f64)
    }

    pub fn insert_shape(&mut self, shape: &Shape, place: Matrix, matrix: Matrix) -> Answer<f64> {
        Ok(self.0.add(|scene| scene.insert_shape(shape.at(place)?, &pose(matrix)?))? as f64)
    }

    pub fn remove(&mut self, body: f64) -> Answer<()> {
        Ok(self.0.remove(number(body)?)?)
    }

    pub fn set_pose(&mut self, body: f64, matrix: Matrix) -> Answer<()> {
        self.edit(body, |scene, id| scene.set_pose(id, &pose(matrix)?))
    }

    pub fn teleport(&mut self, body: f64, matrix: Matrix) -> Answer<()> {
        self.edit(body, |scene, id| scene.teleport(id, &pose(matrix)?))
    }

    pub fn set_tree(&mut self, body: f64, tree: &ObbTree) -> Answer<()> {
        self.edit(body, |scene, id| scene.set_tree(id, tree.0.clone()))
    }

    pub fn set_groups(&mut self, body: f64, member_of: u32, collides_with: u32) -> Answer<()> {
        self.edit(body, |scene, id| scene.set_groups(id, Groups { member_of, collides_with }))
    }

    pub fn set_trigger(&mut self, body: f64, is_trigger: bool) -> Answer<()> {
        self.edit(body, |scene, id| scene.set_trigger(id, is_trigger))
    }

    pub fn set_ignored(&mut self, a: f64, b: f64, is_ignored: bool) -> Answer<()> {
        let other = self.0.id(number(b)?)?;
        self.edit(a, |scene, id| scene.set_ignored(id, other, is_ignored))
    }

    pub fn set_footing(&mut self, body: f64, footing: &str) -> Answer<()> {
        self.edit(body, |scene, id| scene.set_footing(id, footing_of(footing)?))
    }

    pub fn convey(&mut self, body: f64, shift: &[f64]) -> Answer<()> {
        self.edit(body, |scene, id| scene.convey(id, point(shift)?))
    }

    pub fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    pub fn bodies(&self) -> Array {
        self.0.bodies().map(|own| JsValue::from(own.0 as f64)).collect()
    }

    pub fn body(&self, body: f64) -> Answer {
        let (scene, id) = (&self.0.scene, self.0.id(number(body)?)?);
        let (pose, groups) = (scene.pose(id)?, scene.groups(id)?);
        Ok(object([
            ("matrix", DMat4::from_mat3_translation(pose.matrix(), pose.translation()).to_cols_array().to_vec().into()),
            ("memberOf", groups.member_of.into()),
            ("collidesWith", groups.collides_with.into()),
            ("isTrigger", scene.is_trigger(id)?.into()),
            ("footing", name_of(scene.footing(id)?).into()),
        ]))
    }

    pub fn step_movers(&mut self, bodies: &[f64], displacements: &[f64]) -> Answer<()> {
        let bodies = bodies.iter().map(|&body| number(body)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.0.step_movers(&bodies, &points(displacements)?.iter().map(|&own| own.into()).collect::<Vec<_>>())?)
    }

    pub fn take_touches(&mut self) -> Array {
        let touch = |([a, b], began): ([u64; 2], bool)| {
            object([("bodyA", (a as f64).into()), ("bodyB", (b as f64).into()), ("began", began.into())])
        };
        self.0.take_touches().into_iter().map(touch).collect()
    }

    pub fn cast_shape_all(
        &mut self,
        shape: &Shape,
        place: Matrix,
        shift: &[f64],
        groups: u32,
        excluded: &[f64],
    ) -> Answer<Array> {
        let (shape, shift, mut hits) = (shape.at(place)?, point(shift)?, Vec::new());
        self.ask((groups, excluded), |scene, snapshot, filter| {
            snapshot.cast_shape_all(&shape, shift, &CastOptions::default(), filter, &mut hits)?;
            Ok(hits.iter().map(|&hit| with_body(scene, Some(hit))).collect())
        })
    }

    pub fn cast_ray(&mut self, origin: &[f64], direction: &[f64], max_t: f64, groups: u32, excluded: &[f64]) -> Answer {
        let ray = ray(origin, direction, max_t)?;
        self.ask((groups, excluded), |scene, snapshot, filter| Ok(with_body(scene, snapshot.first_hit(&ray, filter))))
    }

    pub fn cast_rays(
        &mut self,
        origins: &[f64],
        directions: &[f64],
        max_t: f64,
        groups: u32,
        excluded: &[f64],
    ) -> Answer {
        let rays = rays(origins, directions, max_t)?;
        self.ask((groups, excluded), |scene, snapshot, filter| {
            let split = |found: Option<_>| found.map_or((-1.0, None), |(id, hit)| (scene.number(id) as f64, Some(hit)));
            let (bodies, hits): (Vec<f64>, Vec<_>) = snapshot.cast_batch(&rays, filter).into_iter().map(split).unzip();
            Ok(extended(columns(&hits), &[("body", bodies.into())]))
        })
    }

    #[allow(clippy::too_many_arguments, reason = "only flat values cross into WebAssembly")]
    pub fn cast_shape(
        &mut self,
        shape: &Shape,
        place: Matrix,
        shift: &[f64],
        skin: f64,
        culls: bool,
        groups: u32,
        excluded: &[f64],
    ) -> Answer {
        let (shape, shift, options) =
            (shape.at(place)?, point(shift)?, CastOptions::default().with_skin(skin).with_cull_back_faces(culls));
        self.ask((groups, excluded), |scene, snapshot, filter| {
            Ok(with_body(scene, snapshot.cast_shape(&shape, shift, &options, filter)?))
        })
    }

    pub fn overlaps(&mut self, shape: &Shape, place: Matrix, groups: u32, excluded: &[f64]) -> Answer<Array> {
        let (shape, mut found) = (shape.at(place)?, Vec::new());
        self.ask((groups, excluded), |scene, snapshot, filter| {
            snapshot.overlaps(&shape, filter, &mut found);
            Ok(found.iter().map(|&id| JsValue::from(scene.number(id) as f64)).collect())
        })
    }

    pub fn nearest_to_point(&mut self, place: &[f64], groups: u32, excluded: &[f64]) -> Answer {
        let point = obbtree::AnyShape::from(obbtree::Shape::sphere(point(place)?, 0.0)?);
        self.ask((groups, excluded), |scene, snapshot, filter| {
            Ok(with_body(scene, snapshot.nearest_to_shape(&point, f64::INFINITY, filter)?))
        })
    }

    pub fn colliding_pairs(&mut self) -> Array {
        let pairs = self.0.scene.update().colliding_pairs();
        pairs
            .into_iter()
            .map(|pair| self.0.pair(pair).map(|body| JsValue::from(body as f64)).iter().collect::<Array>())
            .collect()
    }

    pub fn contacts(&mut self) -> Array {
        let found = self.0.scene.update().contacts();
        let with_bodies = |(pair, manifold): &(_, obbtree::Manifold)| {
            let [a, b] = self.0.pair(*pair).map(|body| JsValue::from(body as f64));
            extended(manifold.to_js(), &[("bodyA", a), ("bodyB", b)])
        };
        found.iter().map(with_bodies).collect()
    }
}
