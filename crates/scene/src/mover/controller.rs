//! The public face of the character controller.

use super::capsule::Capsule;
use super::settings::{MoverOptions, Settings};
use super::state::{Ground, MoverState};
use super::walk::Slide;
use crate::{BodyId, Filter, Snapshot};
use glam::DVec3;
use obbtree_geom::{Error, Xform, check};
use obbtree_query::{Impact, Manifold, Shape};

/// The greatest ratio of a coordinate to the skin. Beyond it, the rounding of a cast could use the skin up.
const MAX_RANGE: f64 = 1e11;

/// A character controller: a kinematic capsule that slides along walls, climbs steps, keeps to the ground, rides
/// platforms and is pushed by doors. Gravity and jumps are the caller's.
///
/// From a free start among still bodies, it never ends in overlap and never passes through anything, at any speed. A
/// step takes a bounded number of casts, and has the same bits on every target.
///
/// ```
/// # use obbtree::{Filter, Mover, MoverOptions, MoverState, Scene, Shape, Xform};
/// let mut scene = Scene::new();
/// scene.insert_shape(Shape::plane([0.0; 3], [0.0, 1.0, 0.0])?, &Xform::IDENTITY)?;
/// let mut mover = Mover::capsule(0.3, 1.8, MoverOptions::default())?;
/// let mut state = MoverState::at([0.0, 3.0, 0.0]);
/// mover.step(&scene.update(), &mut state, [1.0, -100.0, 0.0], &Filter::default())?;
/// assert!(state.ground.is_some() && state.position.distance([1.0, 0.92, 0.0].into()) < 1e-9);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mover {
    settings: Settings,
    hits: Vec<(BodyId, Impact)>,
    contacts: Vec<(BodyId, Manifold)>,
}

impl Mover {
    /// `height` is that of the whole capsule.
    ///
    /// # Errors
    /// A radius or skin that is not positive, a height below twice the radius, or an option out of range.
    pub fn capsule(radius: f64, height: f64, options: MoverOptions) -> Result<Self, Error> {
        Ok(Self { settings: Settings::new(radius, height, options)?, hits: Vec::new(), contacts: Vec::new() })
    }

    /// The capsule about the origin. As a body of the scene, at the mover's position, it blocks other movers. The
    /// mover's own filter must then leave that body out.
    pub fn shape(&self) -> Shape {
        let [from, to] = self.settings.ends(DVec3::ZERO);
        Shape::capsule(from, to, self.settings.radius).expect("the measures were checked")
    }

    /// What the last step ran into, in order: walls, ceilings, and the floor that a fall ends on. Normals point from
    /// the capsule to the body.
    pub fn hits(&self) -> &[(BodyId, Impact)] {
        &self.hits
    }

    /// Rides the ground, gets out of what overlaps it, and then moves by as much of `displacement` as it can. While it
    /// stands, a downward part keeps it on the ground, and an upward part leaves that.
    ///
    /// # Errors
    /// A position or displacement that is not finite, or is over 1e11 skins long. The state is then as it was.
    pub fn step(
        &mut self,
        snapshot: &Snapshot<'_>,
        state: &mut MoverState,
        displacement: impl Into<DVec3>,
        filter: &Filter<'_>,
    ) -> Result<(), Error> {
        let (start, wish) =
            (self.checked(state.position, "position")?, self.checked(displacement.into(), "displacement")?);
        let capsule = Capsule { settings: &self.settings, snapshot, filter };
        let (mut position, mut ground, mut ground_motion) = (start, state.ground, Xform::IDENTITY);
        if let Some(ground) = &mut ground
            && let Some(motion) = motion_of(ground, snapshot)?
        {
            let sole = self.settings.ends(start)[0] - self.settings.options.up * self.settings.radius;
            let carry = self.checked(motion.transform_point(sole) - sole, "motion of the ground")?;
            position =
                capsule.without(|body| body == ground.body, |others| others.slide(start, carry, Slide::Free).end);
            (ground.point, ground_motion) = (motion.transform_point(ground.point), motion);
        }
        let (position, is_crushed) = capsule.recover(position, &mut self.contacts)?;
        self.hits.clear();
        let (position, ground) = capsule.walk(position, wish, ground.as_ref(), &mut self.hits);
        *state = MoverState { position, ground, is_crushed, ground_motion };
        Ok(())
    }

    /// Crouches or stands up, with the feet where they are. Where there is no room for that, it changes nothing and
    /// gives `false`.
    ///
    /// # Errors
    /// A height below twice the radius, or a position that [`Mover::step`] would refuse.
    pub fn set_height(
        &mut self,
        snapshot: &Snapshot<'_>,
        state: &mut MoverState,
        height: f64,
        filter: &Filter<'_>,
    ) -> Result<bool, Error> {
        let MoverOptions { up, skin, .. } = self.settings.options;
        let resized = Settings::new(self.settings.radius, height, self.settings.options)?;
        let (position, growth) =
            (self.checked(state.position, "position")?, resized.half_length - self.settings.half_length);
        // The taller capsule is the present one, swept upward.
        let capsule = Capsule { settings: &self.settings, snapshot, filter };
        let has_room = growth <= 0.0 || capsule.cast_with(position, up * 2.0 * growth, [0.5 * skin, 0.0]).1.is_none();
        if has_room {
            (self.settings.half_length, state.position) = (resized.half_length, position + up * growth);
        }
        Ok(has_room)
    }

    fn checked(&self, vector: DVec3, what: &'static str) -> Result<DVec3, Error> {
        let is_in_range = check::point(vector, what)?.abs().max_element() <= MAX_RANGE * self.settings.options.skin;
        if is_in_range { Ok(vector) } else { Err(Error::BadArgument { what }) }
    }
}

/// How the ground has moved since it was stood on, unless it is still, gone or teleported.
fn motion_of(ground: &Ground, snapshot: &Snapshot<'_>) -> Result<Option<Xform>, Error> {
    let (before, teleports) = &ground.whereabouts;
    let now = snapshot.whereabouts(ground.body).filter(|now| now.1 == *teleports && now.0 != *before);
    now.map(|(pose, _)| pose.compose(&before.inverse()?)).transpose()
}
