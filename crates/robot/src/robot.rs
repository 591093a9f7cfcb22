//! A robot with its world, and the calls that change them.

use crate::RobotError;
use crate::body::Body;
use crate::kinematics::{Kinematics, Link};
use crate::pairs::{Ignored, Pair};
use obbtree::glam::{DAffine3, DMat3, DQuat};
use obbtree::{Collider, Error, Xform};
use std::sync::{Arc, OnceLock};

/// The most that an entry of `R^T R` may differ from the identity's: after rounding in `f64`, and in a matrix that was
/// typed with four digits.
const EXACT_ROTATION: f64 = 1e-14;
const ROUGH_ROTATION: f64 = 1e-3;

/// A robot, the obstacles around it and the objects that it holds. Clones share their meshes.
///
/// Every two links that can move against each other are tested, less those that the SRDF disables. Without an SRDF,
/// neighbours are left out. What is fixed to the base is tested against obstacles once the base has been given a pose.
#[derive(Clone, Debug)]
pub struct Robot {
    pub(crate) kinematics: Arc<Kinematics>,
    pub(crate) base: DAffine3,
    has_base_moved: bool,
    /// Those of links come first.
    pub(crate) bodies: Vec<Body>,
    pub(crate) link_bodies: usize,
    ignored: Ignored,
    self_margin: Option<f64>,
    pub(crate) notes: Vec<String>,
    pub(crate) pairs: OnceLock<Vec<Pair>>,
}

pub(crate) fn rigid(pose: &Xform) -> Result<DAffine3, Error> {
    let matrix = pose.matrix();
    let is_within = |error: f64| (matrix.transpose() * matrix).abs_diff_eq(DMat3::IDENTITY, error);
    if !is_within(ROUGH_ROTATION) || matrix.determinant() < 0.0 {
        return Err(Error::Unsupported { why: "a pose in a robot's world must not scale or mirror" });
    }
    let matrix =
        if is_within(EXACT_ROTATION) { matrix } else { DMat3::from_quat(DQuat::from_mat3(&matrix).normalize()) };
    Ok(DAffine3::from_mat3_translation(matrix, pose.translation()))
}

impl Robot {
    pub(crate) fn new(kinematics: Kinematics, bodies: Vec<Body>, ignored: Ignored, notes: Vec<String>) -> Self {
        let (kinematics, link_bodies) = (Arc::new(kinematics), bodies.len());
        Self {
            kinematics,
            base: DAffine3::IDENTITY,
            has_base_moved: false,
            bodies,
            link_bodies,
            ignored,
            self_margin: None,
            notes,
            pairs: OnceLock::new(),
        }
    }

    /// What a user should be told about the URDF, such as that a link has no geometry to collide with.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The joints that a configuration sets, depth first from the base. Those that mimic another are not among them.
    pub fn joint_names(&self) -> &[String] {
        &self.kinematics.names
    }

    /// The lower and upper limit of each. A continuous joint has -pi and pi. No query holds a value to them.
    pub fn limits(&self) -> &[[f64; 2]] {
        &self.kinematics.limits
    }

    /// The links, in the order of [`Robot::link_poses`].
    pub fn link_names(&self) -> impl Iterator<Item = &str> {
        self.kinematics.links.iter().map(|link| &*link.name)
    }

    /// Puts the root link at a pose in the world. Obstacles stay where they are, and from now on the base meets them too.
    ///
    /// # Errors
    /// A pose that is not rigid.
    pub fn set_base_pose(&mut self, pose: &Xform) -> Result<(), RobotError> {
        self.base = rigid(pose)?;
        if !std::mem::replace(&mut self.has_base_moved, true) {
            self.pairs.take();
        }
        Ok(())
    }

    /// Adds an obstacle at a pose in the world.
    ///
    /// # Errors
    /// A name that is taken, or a pose that is not rigid.
    pub fn add(&mut self, name: &str, object: impl Into<Collider>, pose: &Xform) -> Result<(), RobotError> {
        self.insert(Body::new(name.into(), object.into(), None, rigid(pose)?)?)
    }

    /// Fixes an object to a link, at a pose in the link's frame. It is tested as a link is, so name the fingers that
    /// hold it in [`Robot::set_touching`].
    ///
    /// # Errors
    /// As for [`Robot::add`], a link that does not exist, or a plane.
    pub fn attach(
        &mut self,
        name: &str,
        link: &str,
        object: impl Into<Collider>,
        pose: &Xform,
    ) -> Result<(), RobotError> {
        let link = self.link(link)?;
        let body = Body::new(name.into(), object.into(), Some(link.frame), link.offset * rigid(pose)?)?;
        self.insert(Body { holder: Some(link.name.clone()), ..body })
    }

    pub(crate) fn link(&self, name: &str) -> Result<&Link, RobotError> {
        self.kinematics.links.iter().find(|own| *own.name == *name).ok_or_else(|| RobotError::UnknownName(name.into()))
    }

    pub(crate) fn insert(&mut self, body: Body) -> Result<(), RobotError> {
        if self.known_name(&body.name).is_ok() {
            return Err(RobotError::NameTaken((*body.name).into()));
        }
        self.bodies.push(body);
        self.pairs.take();
        Ok(())
    }

    /// Moves an obstacle.
    ///
    /// # Errors
    /// A name that is no obstacle's, or a pose that is not rigid.
    pub fn set_pose(&mut self, name: &str, pose: &Xform) -> Result<(), RobotError> {
        let found = self.bodies.iter_mut().find(|body| body.carrier.is_none() && *body.name == *name);
        found.ok_or_else(|| RobotError::UnknownName(name.into()))?.set_pose(rigid(pose)?);
        Ok(())
    }

    /// Takes out an obstacle or an attached object, and forgets what it was ignored against.
    ///
    /// # Errors
    /// A name that is neither's.
    pub fn remove(&mut self, name: &str) -> Result<Collider, RobotError> {
        let found = (self.link_bodies..self.bodies.len()).find(|&index| *self.bodies[index].name == *name);
        let body = self.bodies.remove(found.ok_or_else(|| RobotError::UnknownName(name.into()))?);
        self.ignored.forget(name);
        self.pairs.take();
        Ok(body.collider)
    }

    /// Sets whether two links or objects are left out of all answers. `false` has them tested, whatever the default is.
    ///
    /// # Errors
    /// A name that does not exist.
    pub fn set_ignored(&mut self, a: &str, b: &str, is_ignored: bool) -> Result<(), RobotError> {
        let (a, b) = (self.known_name(a)?, self.known_name(b)?);
        self.ignored.set(&a, &b, is_ignored);
        self.pairs.take();
        Ok(())
    }

    /// Sets the margin between the robot's own links and what they hold. That of a query is then the world's alone. With
    /// `None`, which is the default, a query's margin holds for all pairs.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn set_self_margin(&mut self, margin: Option<f64>) -> Result<(), RobotError> {
        self.self_margin = margin.map(|margin| obbtree::check::length(margin, "margin")).transpose()?;
        Ok(())
    }

    /// A pair's, where the query's is `margin`.
    #[inline]
    pub(crate) fn margin_of(&self, pair: &Pair, margin: f64) -> f64 {
        self.self_margin.filter(|_| pair.is_own).unwrap_or(margin)
    }

    pub(crate) fn widest_margin(&self, margin: f64) -> f64 {
        margin.max(self.self_margin.unwrap_or(0.0))
    }

    fn known_name(&self, name: &str) -> Result<Arc<str>, RobotError> {
        let of_links = self.kinematics.links.iter().map(|link| &link.name);
        let found = of_links.chain(self.bodies.iter().map(|body| &body.name)).find(|own| ***own == *name);
        found.cloned().ok_or_else(|| RobotError::UnknownName(name.into()))
    }

    /// No lock is held while they are listed, so a fork cannot inherit one.
    pub(crate) fn pairs(&self) -> &[Pair] {
        self.pairs.get().unwrap_or_else(|| {
            let pairs = self.ignored.tested_pairs(&self.kinematics, &self.bodies, self.has_base_moved);
            self.pairs.get_or_init(|| pairs)
        })
    }

    pub(crate) fn bodies_of(&self, pair: &Pair) -> [&Body; 2] {
        pair.bodies.map(|index| &self.bodies[index])
    }

    #[inline]
    pub(crate) fn is_within(&self, pair: &Pair, frames: &[DAffine3], margin: f64) -> Result<bool, Error> {
        let [a, b] = self.bodies_of(pair);
        a.posed(frames)?.within(&b.posed(frames)?, margin.min(obbtree::MAX_COORDINATE))
    }

    pub(crate) fn names_of(&self, pair: &Pair) -> [&str; 2] {
        self.bodies_of(pair).map(|body| &*body.name)
    }
}
