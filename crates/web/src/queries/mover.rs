//! The character controller.

use super::scene::{Scene, number};
use super::values::{Answer, ToJs, object, point};
use obbtree::bindings::{Walker, mover_options};
use obbtree::glam::DMat4;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Mover(pub(super) Walker);

#[wasm_bindgen]
impl Mover {
    #[wasm_bindgen(constructor)]
    #[allow(clippy::too_many_arguments, reason = "only flat values cross into WebAssembly")]
    pub fn new(
        radius: f64,
        height: f64,
        position: &[f64],
        up: Option<Vec<f64>>,
        skin: Option<f64>,
        max_slope: Option<f64>,
        step_height: Option<f64>,
        snap_distance: Option<f64>,
    ) -> Answer<Self> {
        let up = up.map(|up| point(&up)).transpose()?;
        let options = mover_options(up, skin, max_slope, step_height, snap_distance);
        Ok(Self(Walker::new(radius, height, options, point(position)?)?))
    }

    pub fn step(&mut self, scene: &mut Scene, displacement: &[f64], groups: u32, excluded: &[f64]) -> Answer<()> {
        scene.ask((groups, excluded), |scene, _, filter| self.0.step(scene, point(displacement)?, filter))
    }

    pub fn set_height(&mut self, scene: &mut Scene, height: f64, groups: u32, excluded: &[f64]) -> Answer<bool> {
        let Walker { mover, state, .. } = &mut self.0;
        scene.ask((groups, excluded), |_, snapshot, filter| mover.set_height(snapshot, state, height, filter))
    }

    pub fn teleport(&mut self, position: &[f64]) -> Answer<()> {
        Ok(self.0.teleport(point(position)?)?)
    }

    pub fn position(&self) -> JsValue {
        self.0.state.position.to_js()
    }

    pub fn copy(&self) -> Self {
        Self(self.0.clone())
    }

    pub fn height(&self) -> f64 {
        self.0.mover.height()
    }

    pub fn motion(&self) -> JsValue {
        self.0.state.motion.to_js()
    }

    pub fn met(&self) -> JsValue {
        let [floor, slope, wall, ceiling, pusher] =
            self.0.met.map(|body| body.map_or(JsValue::NULL, |own| (own as f64).into()));
        object([("floor", floor), ("slope", slope), ("wall", wall), ("ceiling", ceiling), ("pusher", pusher)])
    }

    pub fn insert_into(&self, scene: &mut Scene) -> Answer<f64> {
        Ok(scene.0.insert_mover(&self.0)? as f64)
    }

    pub fn of_body(scene: &Scene, body: f64) -> Answer<Self> {
        Ok(Self(scene.0.mover(number(body)?)?))
    }

    pub fn give_state(&self, scene: &mut Scene, body: f64) -> Answer<()> {
        Ok(scene.0.edit(number(body)?, |scene, id| scene.set_mover_state(id, self.0.state))?)
    }

    pub fn ground(&self) -> JsValue {
        self.0.ground_body.zip(self.0.state.ground).to_js()
    }

    pub fn ground_motion(&self) -> Vec<f64> {
        let motion = self.0.state.ground_motion;
        DMat4::from_mat3_translation(motion.matrix(), motion.translation()).to_cols_array().into()
    }

    pub fn is_crushed(&self) -> bool {
        self.0.state.is_crushed
    }

    pub fn hits(&self) -> JsValue {
        self.0.hits.to_js()
    }
}

impl ToJs for obbtree::Ground {
    fn to_js(&self) -> JsValue {
        object([("triangle", self.triangle.into()), ("point", self.point.to_js()), ("normal", self.normal.to_js())])
    }
}
