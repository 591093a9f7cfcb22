//! Picking objects up and putting them down, and clouds from a camera.

use crate::body::Body;
use crate::robot::rigid;
use crate::{Robot, RobotError};
use obbtree::glam::DVec3;
use obbtree::{Collider, Error, Shape, Xform, check};

impl Robot {
    /// The obstacles and the attached objects, each with the link that holds it, if one does.
    pub fn object_names(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.bodies[self.link_bodies..].iter().map(|body| (&*body.name, body.holder.as_deref()))
    }

    /// The pairs of links and objects that queries test, sorted.
    pub fn tested_pairs(&self) -> Vec<[&str; 2]> {
        let mut names: Vec<_> = self.pairs().iter().map(|pair| self.names_of(pair)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn object_mut(&mut self, name: &str) -> Result<&mut Body, RobotError> {
        self.pairs.take();
        let found = self.bodies[self.link_bodies..].iter_mut().find(|body| *body.name == *name);
        found.ok_or_else(|| RobotError::UnknownName(name.into()))
    }

    /// Fixes an object that is in the world to a link, where it is at the configuration `q`. It is no longer tested against
    /// that link, nor against those in `touching`. This gives its pose in the link's frame.
    ///
    /// # Errors
    /// A name that does not exist, a bad configuration, or a plane.
    pub fn attach_obstacle(
        &mut self,
        name: &str,
        link: &str,
        q: &[f64],
        touching: &[&str],
    ) -> Result<Xform, RobotError> {
        let (frames, link) = (self.frames(q)?, self.link(link)?.clone());
        touching.iter().try_for_each(|other| self.link(other).map(drop))?;
        let body = self.object_mut(name)?;
        let pose = frames[link.frame].inverse() * body.world_pose(&frames);
        let held = Body::new(body.name.clone(), body.collider.clone(), Some(link.frame), pose)?;
        *body = Body { holder: Some(link.name.clone()), is_empty: body.is_empty, ..held };
        self.set_touching(name, touching)?;
        Ok((link.offset.inverse() * pose).try_into()?)
    }

    /// Sets the links that an attached object may touch, until it is detached.
    ///
    /// # Errors
    /// A name that does not exist.
    pub fn set_touching(&mut self, name: &str, links: &[&str]) -> Result<(), RobotError> {
        let links = links.iter().map(|link| Ok(self.link(link)?.name.clone())).collect::<Result<_, RobotError>>()?;
        self.object_mut(name).map(|body| body.touching = links)
    }

    /// Leaves an attached object where it is at the configuration `q`, as an obstacle. This gives its pose in the world.
    ///
    /// # Errors
    /// A name that is no object's, or a bad configuration.
    pub fn detach(&mut self, name: &str, q: &[f64]) -> Result<Xform, RobotError> {
        let frames = self.frames(q)?;
        let body = self.object_mut(name)?;
        body.set_pose(body.world_pose(&frames));
        (body.carrier, body.holder, body.touching) = (None, None, Vec::new());
        Ok(body.pose.try_into()?)
    }

    /// Adds a camera's frame as an obstacle, or replaces the one of that name. Each point is a ball of `radius`, and those
    /// that are not finite are dropped. With `own`, a configuration and a padding, so are those whose balls come within the
    /// padding of the robot or of what it holds. None need be left.
    ///
    /// # Errors
    /// A radius that is not positive, since nothing ever touches a point. The name of a link or of an attached object, a
    /// pose that is not rigid, or a bad configuration.
    pub fn set_cloud(
        &mut self,
        name: &str,
        points: &[impl Copy + Into<DVec3>],
        radius: f64,
        pose: &Xform,
        own: Option<(&[f64], f64)>,
    ) -> Result<Option<Collider>, RobotError> {
        let (place, radius) = (rigid(pose)?, check::length(radius, "radius")?);
        let mut points: Vec<DVec3> =
            points.iter().map(|&point| point.into()).filter(|point| point.is_finite()).collect();
        if let Some((q, padding)) = own {
            self.drop_own(&mut points, pose, q, radius + check::length(padding, "padding")?)?;
        }
        let collider = Collider::cloud(if points.is_empty() { &[DVec3::ZERO][..] } else { &points }, radius)?;
        let body = Body { is_empty: points.is_empty(), ..Body::new(name.into(), collider.clone(), None, place)? };
        match self.bodies.iter().position(|body| body.carrier.is_none() && *body.name == *name) {
            Some(known) => (self.bodies[known], _) = (body, self.pairs.take()),
            None => self.insert(body)?,
        }
        Ok((!points.is_empty()).then_some(collider))
    }

    fn drop_own(&self, points: &mut Vec<DVec3>, pose: &Xform, q: &[f64], reach: f64) -> Result<(), Error> {
        let (frames, ball) = (self.frames(q)?, Collider::from(Shape::sphere(DVec3::ZERO, reach)?));
        let own = self.bodies.iter().filter(|body| body.carrier.is_some());
        let own = own
            .map(|body| Ok((body.world_bounds(&frames).aabb(), body.posed(&frames)?)))
            .collect::<Result<Vec<_>, Error>>()?;
        let all = own.iter().fold(obbtree::Aabb::around([]), |all, body| all.union(&body.0));
        points.retain(|&point| {
            let point = pose.transform_point(point);
            let is_near = |bounds: &obbtree::Aabb| (bounds.min - point).max(point - bounds.max).max_element() <= reach;
            let touches =
                |body| Xform::from_translation(point).and_then(|at| ball.at(&at)).is_ok_and(|ball| ball.collide(body));
            !(is_near(&all) && own.iter().any(|(bounds, body)| is_near(bounds) && touches(body)))
        });
        Ok(())
    }
}
