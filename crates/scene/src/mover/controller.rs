//! The public face of the character controller.

use super::capsule::Capsule;
use super::settings::{MoverOptions, Settings};
use super::slide::Slid;
use super::state::{Anchor, Ground, Met, MoverState};
use crate::{BodyId, Filter, Snapshot};
use glam::DVec3;
use obbtree_geom::{Error, check};
use obbtree_query::{Impact, Manifold, Shape};

/// The greatest ratio of a coordinate to the skin. Beyond it, the rounding of a cast could use the skin up.
const MAX_RANGE: f64 = 1e11;
/// With less of its normal along `up`, a face is a wall and no slope.
const UPRIGHT_FACE: f64 = 0.05;

/// A character controller: a kinematic capsule that slides along walls, climbs steps, keeps to the ground, rides
/// platforms and is pushed by doors. Gravity and jumps are the caller's.
///
/// From a free start among still bodies, it never ends in overlap and never passes through anything, at any speed. No
/// moving body sends it into a still one. A step takes a bounded number of casts, and has the same bits on every target.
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

    /// The capsule about the origin. To make it a body of a scene, use [`Scene::insert_mover`](crate::Scene::insert_mover).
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
        self.take_height(state)?;
        let capsule = Capsule::new(&self.settings, snapshot, filter);
        let ride = state.anchor.map(|anchor| capsule.ride(start, &anchor, state.clock)).transpose()?.flatten();
        let mut next = MoverState { height: Some(self.height()), clock: snapshot.state.clock, ..MoverState::at(start) };
        let (mut ground, mut anchor, mut wish) = (state.ground, state.anchor.map(|anchor| anchor.body), wish);
        if let Some(ride) = &ride {
            let shift = self.checked(ride.shift, "motion of the ground")?;
            let is_carried = |id: BodyId| capsule.rides_too(ride, id);
            if let Some(ground) = &mut ground {
                next.position = capsule.without(is_carried, |others| others.slide(start, shift).end);
                (ground.point, next.ground_motion) = (ride.motion.transform_point(ground.point), ride.motion);
            } else {
                // In the air it goes only where the caller says, but it meets a vehicle's walls in the vehicle's frame.
                let hit;
                (next.position, hit) = capsule.without(is_carried, |others| others.cast(start, shift));
                (wish, anchor) = (wish - (next.position - start), anchor.filter(|_| hit.is_none()));
            }
        }

        // Another mover on its head rides along, and would else be in its way for ever.
        let (up, head) = (self.settings.options.up, self.settings.ends(next.position)[1]);
        let is_on_head = |id: BodyId| {
            let is_over = |(ends, _): ([DVec3; 2], f64)| up.dot(ends[0] - head) > 0.5 * self.settings.radius;
            up.dot(wish) <= 0.0 && capsule.core_of_mover(id).is_some_and(is_over)
        };
        let is_unseen = |id: BodyId| is_on_head(id) || ride.as_ref().is_some_and(|ride| capsule.lags(ride, id));
        self.hits.clear();
        capsule.without(is_unseen, |capsule| {
            let recovered = capsule.recover(next.position, state, &mut self.contacts)?;
            (next.position, next.is_crushed) = (recovered.position, recovered.is_crushed);
            next.met.pusher = recovered.pusher;
            travel(capsule, &mut next, wish, ground, &mut self.hits);
            Ok::<(), Error>(())
        })?;
        let anchor = next.ground.map(|ground| ground.body).or(anchor).and_then(|id| snapshot.state.body(id).ok());
        next.anchor = anchor.map(|body| Anchor { body: body.id, pose: body.surface_pose(), teleports: body.teleports });
        *state = MoverState { motion: next.position - start, ..next };
        Ok(())
    }

    /// That of the whole capsule.
    pub fn height(&self) -> f64 {
        self.settings.height
    }

    /// That of the capsule.
    pub fn radius(&self) -> f64 {
        self.settings.radius
    }

    /// Those that it was made with.
    pub fn options(&self) -> &MoverOptions {
        &self.settings.options
    }

    /// A state that was rolled back may have another height.
    pub(crate) fn take_height(&mut self, state: &MoverState) -> Result<(), Error> {
        if let Some(height) = state.height.filter(|&height| height != self.height()) {
            self.settings = Settings::new(self.settings.radius, height, self.settings.options)?;
        }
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
        self.take_height(state)?;
        let MoverOptions { up, skin, .. } = self.settings.options;
        let resized = Settings::new(self.settings.radius, height, self.settings.options)?;
        let (position, growth) =
            (self.checked(state.position, "position")?, resized.half_length - self.settings.half_length);
        // The taller capsule is the present one, swept upward.
        let capsule = Capsule { gaps: [0.5 * skin, 0.0], ..Capsule::new(&self.settings, snapshot, filter) };
        let has_room = growth <= 0.0 || capsule.cast(position, up * 2.0 * growth).1.is_none();
        if has_room {
            (self.settings, state.position, state.height) = (resized, position + up * growth, Some(height));
        }
        Ok(has_room)
    }

    fn checked(&self, vector: DVec3, what: &'static str) -> Result<DVec3, Error> {
        let is_in_range = check::point(vector, what)?.abs().max_element() <= MAX_RANGE * self.settings.options.skin;
        if is_in_range { Ok(vector) } else { Err(Error::BadArgument { what }) }
    }
}

/// Moves across `up` and then along it. `ground` is what it stood on.
fn travel(
    capsule: &Capsule<'_>,
    state: &mut MoverState,
    wish: DVec3,
    ground: Option<Ground>,
    hits: &mut Vec<(BodyId, Impact)>,
) {
    let (settings, from) = (capsule.settings, state.position);
    let MoverOptions { up, skin, snap_distance, .. } = settings.options;
    // With a slanted `up`, a level wish has a rounding along it.
    let rise = Some(up.dot(wish)).filter(|rise| rise.abs() > 1e-12 * wish.length()).unwrap_or(0.0);
    let ground = ground.filter(|_| rise <= 0.0);
    let mut base = ground.map(|ground| settings.sole(from).max(up.dot(ground.point)));
    let walked = capsule.walk(from, settings.level(wish), &mut base, ground.is_some_and(|ground| ground.is_crease));
    // While it stands, it keeps to the ground in place of falling.
    let reach = if ground.is_some() { up.dot(walked.end - from).max(0.0) + snap_distance + skin } else { 0.5 * skin };
    let snap_from =
        |end: DVec3| Some(capsule.fall(end, reach, base.unwrap_or(f64::MIN), true)).filter(|own| own.1.is_some());
    // A walk that ends over a steep slope may slide back past its start. It would then go to and fro.
    let goes_back = |own: &(Slid, _)| ground.is_some() && (own.0.end - from).dot(settings.level(wish)) < 0.0;
    let snap = || {
        snap_from(walked.end).and_then(|own| if goes_back(&own) { snap_from(from).or(Some(own)) } else { Some(own) })
    };
    let is_squeezed = state.is_crushed && state.met.pusher.is_some_and(|id| capsule.core_of_mover(id).is_none());
    let (fallen, ground) = match (!is_squeezed && (ground.is_some() || rise == 0.0)).then(snap).flatten() {
        Some((snapped, ground)) => (Slid::at(snapped.end), ground),
        // It would find a floor inside what is crushing it.
        None if is_squeezed => {
            (Slid::at(walked.end), ground.filter(|own| capsule.snapshot.state.body(own.body).is_ok()))
        }
        None if rise < 0.0 => capsule.fall(walked.end, -rise, f64::MIN, false),
        None => (capsule.slide(walked.end, up * rise), None),
    };
    (state.position, state.ground) = (fallen.end, ground);
    for hit in walked.hits.iter().chain(&fallen.hits) {
        hits.push((hit.body, hit.impact));
        let Met { floor, slope, wall, ceiling, .. } = &mut state.met;
        *match hit.normal() {
            _ if capsule.is_floor(hit) => floor,
            normal if settings.is_floor(-normal) => ceiling,
            normal if normal.dot(up) > UPRIGHT_FACE => slope,
            _ => wall,
        } = Some(hit.body);
    }
    state.met.floor = ground.map(|ground| ground.body).or(state.met.floor);
}
