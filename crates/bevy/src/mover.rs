//! A character controller as a component.

use crate::bodies::{Bodies, Colliders};
use crate::{Hit, Layers, MeshTrees};
use bevy_ecs::prelude::*;
use bevy_time::Time;
use bevy_transform::components::{GlobalTransform, Transform};
use obbtree::glam::{Affine3A, DVec3, Vec3};
use obbtree::{BodyId, Error, Ground, Impact, MoverOptions, MoverState};

/// In seconds: the speed of the ground is averaged over about this long.
const SMOOTHING: f32 = 0.1;

/// A capsule that walks, climbs steps, slides along walls and rides platforms. It needs no [`Collider`](crate::Collider).
///
/// Each `FixedUpdate` moves it by its velocity, and sets the translation of its `Transform`, which is the capsule's
/// centre. Set that yourself to teleport it. Its first step waits until no tree is being built, so that it does not fall
/// through a level that is not there yet.
#[derive(Component, Clone, Debug)]
#[require(Transform)]
pub struct Mover {
    /// Per second. Set its level part to walk, and its upward part to jump. Floors and ceilings stop the latter.
    pub velocity: Vec3,
    /// Its downward acceleration. The default is 9.81.
    pub gravity: f32,
    controller: obbtree::Mover,
    /// The translation that the last step gave it.
    placed_at: Option<Vec3>,
    /// The velocity that its last ground gave it, which it keeps in the air.
    carried: DVec3,
    ground: Option<Hit<Ground>>,
    hits: Vec<Hit<Impact>>,
    is_crushed: bool,
}

impl Mover {
    /// `height` is that of the whole capsule.
    ///
    /// # Errors
    /// As [`obbtree::Mover::capsule`].
    pub fn capsule(radius: f32, height: f32, options: MoverOptions) -> Result<Self, Error> {
        let controller = obbtree::Mover::capsule(radius.into(), height.into(), options)?;
        let (velocity, hits) = (Vec3::ZERO, Vec::new());
        Ok(Self {
            velocity,
            gravity: 9.81,
            controller,
            placed_at: None,
            carried: DVec3::ZERO,
            ground: None,
            hits,
            is_crushed: false,
        })
    }

    /// What it stands on.
    pub fn ground(&self) -> Option<&Hit<Ground>> {
        self.ground.as_ref()
    }

    /// What the last step ran into.
    pub fn hits(&self) -> &[Hit<Impact>] {
        &self.hits
    }

    /// Whether colliders overlap it and leave it no way out.
    pub fn is_crushed(&self) -> bool {
        self.is_crushed
    }

    /// Takes a step of so many seconds, and gives its new place in the world.
    fn step(&mut self, bodies: &mut Bodies, body: BodyId, seconds: f32) -> Result<DVec3, Error> {
        let up = self.controller.options().up.as_vec3();
        self.velocity -= up * (self.gravity * seconds);
        let was_in_air = bodies.scene.mover(body)?.1.ground.is_none();
        let velocity = self.velocity.as_dvec3() + if was_in_air { self.carried } else { DVec3::ZERO };
        bodies.scene.step_movers(&[(body, velocity * f64::from(seconds))])?;
        let (controller, state) = bodies.scene.mover(body)?;
        if !was_in_air {
            // Platforms move once a frame, and a frame may have any number of steps. So their speed is a running mean.
            let shift = state.ground_motion.transform_point(state.position) - state.position;
            let speed = shift.reject_from_normalized(up.into()) / f64::from(seconds);
            self.carried = self.carried.lerp(speed, f64::from(seconds / SMOOTHING).min(1.0));
        }
        let rise = self.velocity.dot(up);
        if if rise > 0.0 { state.met.ceiling.is_some() } else { state.ground.is_some() } {
            self.velocity -= up * rise;
        }
        self.ground = state.ground.map(|ground| bodies.hit((ground.body, ground)));
        self.hits.clear();
        self.hits.extend(controller.hits().iter().map(|&found| bodies.hit(found)));
        self.is_crushed = state.is_crushed;
        Ok(state.position)
    }
}

/// Takes out the bodies of movers that are gone.
pub(crate) fn follow(mut colliders: ResMut<Colliders>, mut removed: RemovedComponents<Mover>) {
    for entity in removed.read() {
        colliders.movers.remove(&entity).into_iter().for_each(|body| colliders.bodies.remove_body(body));
    }
}

type Stepped<'s> = (Entity, &'s mut Mover, &'s mut Transform, Option<&'s Layers>, Option<&'s ChildOf>);

pub(crate) fn step(
    mut colliders: ResMut<Colliders>,
    trees: Res<MeshTrees>,
    time: Res<Time>,
    mut movers: Query<Stepped<'_>>,
    parents: Query<&GlobalTransform>,
) {
    let Colliders { bodies, movers: known, has_started } = &mut *colliders;
    for (entity, mut mover, mut transform, layers, parent) in &mut movers {
        if mover.placed_at.is_none() && (trees.is_building() || !*has_started) {
            continue;
        }
        let frame =
            parent.and_then(|own| parents.get(own.parent()).ok()).map_or(Affine3A::IDENTITY, |own| own.affine());
        let mut step = || {
            let start = MoverState::at(frame.transform_point3(transform.translation));
            let body = match (known.get(&entity), mover.placed_at) {
                (Some(&body), Some(last)) if last == transform.translation => body,
                (Some(&body), Some(_)) => {
                    mover.carried = DVec3::ZERO;
                    bodies.scene.set_mover_state(body, start).map(|()| body)?
                }
                _ => {
                    let body = bodies.scene.insert_mover(mover.controller.clone(), start)?;
                    bodies.name(body, [entity; 2]);
                    known.insert(entity, body).into_iter().for_each(|replaced| bodies.remove_body(replaced));
                    body
                }
            };
            bodies.scene.set_groups(body, layers.copied().unwrap_or_default().into())?;
            let place = frame.inverse().transform_point3(mover.step(bodies, body, time.delta_secs())?.as_vec3());
            mover.placed_at = Some(place);
            transform.reborrow().map_unchanged(|own| &mut own.translation).set_if_neq(place);
            Ok::<(), Error>(())
        };
        if let Err(error) = step() {
            log::warn!("the mover {entity} stays where it is: {error}");
            mover.velocity = Vec3::ZERO;
        }
    }
    bodies.scene.update();
}
