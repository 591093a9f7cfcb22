//! Messages for colliders that start and cease to touch.

use crate::bodies::Colliders;
use bevy_ecs::prelude::*;
use std::collections::HashMap;

/// Two entities with a [`Collider`](crate::Collider) or a [`Mover`](crate::Mover) have come to touch, in no particular
/// order. A mover keeps a gap to what blocks it, so it touches only triggers; see [`Mover::hits`](crate::Mover::hits).
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub struct TouchStarted(pub Entity, pub Entity);

/// They touch no longer. Either may have been despawned.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub struct TouchEnded(pub Entity, pub Entity);

/// `counts` has, for each pair of colliders, how many pairs of their meshes touch.
pub(crate) fn report(
    mut colliders: ResMut<Colliders>,
    mut counts: Local<HashMap<[Entity; 2], usize>>,
    mut started: MessageWriter<TouchStarted>,
    mut ended: MessageWriter<TouchEnded>,
) {
    let bodies = &mut colliders.bodies;
    let mut touches = bodies.scene.take_touches();
    // One mesh of a collider may take over from another, which is no new touch.
    touches.sort_by_key(|&(_, has_begun)| !has_begun);
    for (pair, has_begun) in touches {
        let [a, b] = [pair.a, pair.b].map(|body| bodies.hit((body, ())).entity);
        let key @ [a, b] = [a.min(b), a.max(b)];
        if a == b {
            continue;
        }
        let count = counts.entry(key).or_default();
        *count = if has_begun { *count + 1 } else { count.saturating_sub(1) };
        if *count == 0 {
            counts.remove(&key);
            ended.write(TouchEnded(a, b));
        } else if has_begun && *count == 1 {
            started.write(TouchStarted(a, b));
        }
    }
    bodies.forget_removed();
}
