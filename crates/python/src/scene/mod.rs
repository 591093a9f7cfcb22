//! Many bodies in one world.

mod mover;
mod pickle;

pub use mover::{Ground, Met, Mover};

use crate::copy_on_write::CopyOnWrite;
use crate::inputs::{Any, Rows, one_point, one_pose, value_error};
use crate::meshes::{ObbTree, Solid};
use crate::outputs::{Answers, Cell, Contacts, Distance, Impact, Object, RayHit, matrix_rows, table};
use crate::pairs::{Pose, at_poses};
use crate::rays::Ray;
use crate::shapes::Shape;
use crate::threads::{answer, pooled, shared};
use obbtree::bindings::{Exclusions, NumberedScene, footing_of, name_of};
use obbtree::{BodyId, BodyPair, CastOptions, Collider, Error, Groups, Snapshot, Xform};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// Bodies at poses in one world. Its contacts also cover gaps up to `margin`. A body is known by the number that
/// `insert` gave, which no later body gets. A query sees the members of `groups`, less the bodies in `excluded`.
#[pyclass(frozen, module = "obbtree")]
pub struct Scene {
    margin: f64,
    world: CopyOnWrite<World>,
}

crate::outputs::record!(
    /// What was put in a `Scene` for one body.
    Body { geometry, pose, groups, is_trigger, ignored, footing }
);

fn collider_of(object: Any<'_, '_>) -> PyResult<Collider> {
    if let Ok(tree) = object.cast::<ObbTree>() {
        Ok(Collider::surface(tree.get().0.clone()))
    } else if let Ok(solid) = object.cast::<Solid>() {
        solid.get().collider(object.py()).cloned()
    } else if let Ok(shape) = object.cast::<Shape>() {
        Ok(shape.get().0.clone().into())
    } else {
        Err(PyTypeError::new_err("a body must be an ObbTree, a Solid or a Shape"))
    }
}

#[derive(Clone)]
struct World {
    bodies: NumberedScene,
}

impl World {
    fn insert(&mut self, collider: Collider, pose: &Xform) -> Result<u64, Error> {
        self.bodies.add(|scene| scene.insert_collider(collider, pose))
    }

    fn snapshot(&self) -> Snapshot<'_> {
        self.bodies.scene.snapshot().expect("a query's world is up to date")
    }

    fn number(&self, id: BodyId) -> i64 {
        self.bodies.number(id).cast_signed()
    }

    fn pair(&self, pair: BodyPair) -> [i64; 2] {
        self.bodies.pair(pair).map(u64::cast_signed)
    }

    /// The numbers of the bodies that were found, and what was found on them.
    fn split<T>(
        &self,
        py: Python<'_>,
        answers: Answers<Option<(BodyId, T)>>,
    ) -> PyResult<(Py<PyAny>, Answers<Option<T>>)> {
        let bodies = answers.column(py, |found| found.as_ref().map_or(i64::MISSING, |found| self.number(found.0)))?;
        Ok((bodies, answers.map(|found| found.map(|found| found.1))))
    }

    fn with_gaps(&self, py: Python<'_>, answers: Answers<Option<(BodyId, obbtree::Distance)>>) -> Object {
        let (bodies, gaps) = self.split(py, answers)?;
        let gaps = match gaps {
            Answers::One(gap) => gap.map(Answers::One),
            Answers::Many(gaps, axes) => gaps.into_iter().collect::<Option<_>>().map(|gaps| Answers::Many(gaps, axes)),
        };
        gaps.map(|gaps| Distance::of(py, &gaps)).transpose()?.map(|gaps| (bodies, gaps)).into_py_any(py)
    }
}

/// No body has a negative number, so -1 from a miss is one that is not in the scene.
fn numbers(bodies: Vec<i64>) -> Vec<u64> {
    bodies.into_iter().map(i64::cast_unsigned).collect()
}

impl Scene {
    /// The world as it is now, up to date.
    fn now(&self, py: Python<'_>) -> PyResult<Arc<World>> {
        if self.world.get().bodies.scene.snapshot().is_err() {
            self.world.edit(|world| pooled(py, || _ = world.bodies.scene.update()))?;
        }
        Ok(self.world.get())
    }

    /// For a change that may prepare a mesh.
    fn edit_on_pool(
        &self,
        py: Python<'_>,
        body: i64,
        change: impl FnOnce(&mut obbtree::Scene, BodyId) -> Result<(), Error> + Send,
    ) -> PyResult<()> {
        self.world.edit(|world| pooled(py, || world.bodies.edit(body.cast_unsigned(), change)))?.map_err(value_error)
    }

    fn edit(&self, body: i64, change: impl FnOnce(&mut obbtree::Scene, BodyId) -> Result<(), Error>) -> PyResult<()> {
        self.world.edit(|world| world.bodies.edit(body.cast_unsigned(), change)).map_err(value_error)
    }
}

#[pymethods]
impl Scene {
    #[new]
    #[pyo3(signature = (margin = 0.0))]
    fn new(margin: f64) -> PyResult<Self> {
        let bodies = NumberedScene::with_margin(margin).map_err(value_error)?;
        Ok(Self { margin, world: CopyOnWrite::new(World { bodies }) })
    }

    /// Adds a body, and gives its number. An `ObbTree` is only a surface, while a `Solid` or a `Shape` has an inside.
    #[pyo3(signature = (tree, pose = None))]
    fn insert(&self, tree: Any<'_, '_>, pose: Pose<'_, '_>) -> PyResult<u64> {
        let (geometry, pose) = (collider_of(tree)?, one_pose(pose)?);
        self.world.edit(|world| world.insert(geometry, &pose)).map_err(value_error)
    }

    /// Takes a body out.
    fn remove(&self, body: i64) -> PyResult<()> {
        self.world.edit(|world| world.bodies.remove(body.cast_unsigned())).map_err(value_error)
    }

    /// Moves a body, or a sequence of bodies to an array of poses. If one is refused, none moves.
    fn set_pose(&self, body: Any<'_, '_>, pose: Any<'_, '_>) -> PyResult<()> {
        let poses = Rows::poses(Some(pose))?;
        let bodies = numbers(if poses.count().is_some() { body.extract()? } else { vec![body.extract()?] });
        let move_all = |world: &mut World| {
            obbtree::check::count("poses", bodies.len(), poses.count().unwrap_or(1))?;
            let checked = |(at, &body): (usize, &u64)| {
                let (id, pose) = (world.bodies.id(body)?, poses.pose(at)?);
                world.bodies.scene.collider(id)?.at(&pose).map(|_| (id, pose))
            };
            let moves = bodies.iter().enumerate().map(checked).collect::<Result<Vec<_>, Error>>()?;
            moves.iter().try_for_each(|(id, pose)| world.bodies.scene.set_pose(*id, pose))
        };
        self.world.edit(move_all).map_err(value_error)
    }

    /// Puts a body at a pose that it did not travel to, so it carries no `Mover` along.
    fn teleport(&self, body: i64, pose: Pose<'_, '_>) -> PyResult<()> {
        let pose = one_pose(pose)?;
        self.edit(body, |scene, id| scene.teleport(id, &pose))
    }

    /// Gives a body another mesh, as after a refit. A solid stays one.
    fn set_tree(&self, py: Python<'_>, body: i64, tree: &ObbTree) -> PyResult<()> {
        self.edit_on_pool(py, body, |scene, id| scene.set_tree(id, tree.0.clone()))
    }

    /// Two bodies may collide if each is a member of a group, by its bit, that the other collides with.
    fn set_groups(&self, body: i64, member_of: u32, collides_with: u32) -> PyResult<()> {
        self.edit(body, |scene, id| scene.set_groups(id, Groups { member_of, collides_with }))
    }

    /// A trigger overlaps and touches others, but stops no ray, cast or mover, and has no contacts. A closed mesh then
    /// has an inside.
    #[pyo3(signature = (body, is_trigger = true))]
    fn set_trigger(&self, py: Python<'_>, body: i64, is_trigger: bool) -> PyResult<()> {
        self.edit_on_pool(py, body, |scene, id| scene.set_trigger(id, is_trigger))
    }

    /// Sets whether a pair is left out of all answers.
    #[pyo3(signature = (a, b, is_ignored = true))]
    fn set_ignored(&self, a: i64, b: i64, is_ignored: bool) -> PyResult<()> {
        let other = self.world.get().bodies.id(b.cast_unsigned()).map_err(value_error)?;
        self.edit(a, |scene, id| scene.set_ignored(id, other, is_ignored))
    }

    /// What a body is to movers: `"firm"`, `"one_way"` or `"slippery"`.
    fn set_footing(&self, body: i64, footing: &str) -> PyResult<()> {
        self.edit(body, |scene, id| scene.set_footing(id, footing_of(footing)?))
    }

    /// Runs a body's surface on by a shift in its own frame, as a conveyor's belt does. Call it in each frame.
    fn convey(&self, body: i64, shift: Any<'_, '_>) -> PyResult<()> {
        let shift = one_point(shift, "the shift")?;
        self.edit(body, |scene, id| scene.convey(id, shift))
    }

    /// The numbers of all bodies.
    fn bodies(&self) -> Vec<u64> {
        self.world.get().bodies.bodies().map(|own| own.0).collect()
    }

    /// All that was put in for a body.
    fn body(&self, py: Python<'_>, body: i64) -> PyResult<Body> {
        let (world, number) = (self.world.get(), body.cast_unsigned());
        let (scene, id) = (&world.bodies.scene, world.bodies.id(number).map_err(value_error)?);
        let (groups, is_trigger, ignored) = world.bodies.rules(number).map_err(value_error)?;
        Ok(Body {
            geometry: pickle::object_of(py, scene.collider(id).map_err(value_error)?)?.unbind(),
            pose: table(py, matrix_rows(&scene.pose(id).map_err(value_error)?).into())?,
            groups: (groups.member_of, groups.collides_with).into_py_any(py)?,
            is_trigger: is_trigger.into_py_any(py)?,
            ignored: ignored.into_py_any(py)?,
            footing: name_of(scene.footing(id).map_err(value_error)?).into_py_any(py)?,
        })
    }

    /// Adds a copy of a mover as a body, which the scene keeps at the mover's position and height.
    fn insert_mover(&self, mover: &Mover) -> PyResult<u64> {
        self.world.edit(|world| world.bodies.insert_mover(&mover.0.get())).map_err(value_error)
    }

    /// A copy of the mover that a body is.
    fn mover(&self, body: i64) -> PyResult<Mover> {
        Ok(Mover(CopyOnWrite::new(self.world.get().bodies.mover(body.cast_unsigned()).map_err(value_error)?)))
    }

    /// Gives a body the state of a mover, as after its `teleport` or `set_height`.
    fn set_mover(&self, body: i64, mover: &Mover) -> PyResult<()> {
        self.edit(body, |scene, id| scene.set_mover_state(id, mover.0.get().state))
    }

    /// Steps each mover in turn, by its row of `displacements`.
    fn step_movers(&self, bodies: Vec<i64>, displacements: Any<'_, '_>) -> PyResult<()> {
        let (rows, bodies) = (Rows::points(displacements, "displacements")?, numbers(bodies));
        let wishes: Vec<_> = rows.all_points().iter().map(|&row| row.into()).collect();
        let step = |world: &mut World| pooled(displacements.py(), || world.bodies.step_movers(&bodies, &wishes));
        self.world.edit(step)?.map_err(value_error)
    }

    /// Each pair that began (`True`) or ceased to touch since the last call, in order. The first call gives all that touch.
    fn take_touches(&self, py: Python<'_>) -> PyResult<Vec<(u64, u64, bool)>> {
        let touches = self.world.edit(|world| pooled(py, || world.bodies.take_touches()))?;
        Ok(touches.into_iter().map(|([a, b], began)| (a, b, began)).collect())
    }

    /// The first hit on each body that a shape meets as it moves from `pose` by `shift`, the earliest first. Triggers count.
    #[pyo3(signature = (shape, shift, pose = None, *, groups = u32::MAX, excluded = Vec::new()))]
    fn cast_shape_all(
        &self,
        shape: &Shape,
        shift: Any<'_, '_>,
        pose: Pose<'_, '_>,
        groups: u32,
        excluded: Vec<i64>,
    ) -> PyResult<Vec<(i64, Py<PyAny>)>> {
        let (py, shift, pose) = (shift.py(), one_point(shift, "the shift")?, one_pose(pose)?);
        let (world, mut hits) = (self.now(py)?, Vec::new());
        let cast = world.bodies.ask((groups, &numbers(excluded)), |snapshot, filter| {
            snapshot.cast_shape_all(&shape.0.transformed(&pose)?, shift, &CastOptions::default(), filter, &mut hits)
        });
        cast.map_err(value_error)?;
        hits.into_iter().map(|(id, hit)| Ok((world.number(id), Impact::of(py, &Answers::One(Some(hit)))?))).collect()
    }

    /// With the same numbers, movers and waiting touches, so it can roll a game back.
    fn __copy__(&self) -> Self {
        Self { margin: self.margin, world: CopyOnWrite::new(World::clone(&self.world.get())) }
    }

    /// Every pair of bodies that touch, as an array of shape (n, 2).
    fn colliding_pairs(&self, py: Python<'_>) -> Object {
        let world = self.now(py)?;
        let pairs = shared(py, || world.snapshot().colliding_pairs())?;
        table(py, pairs.into_iter().map(|pair| world.pair(pair)).collect())
    }

    /// Some pair that touches, or `None`.
    fn any_collision(&self, py: Python<'_>) -> PyResult<Option<(i64, i64)>> {
        let world = self.now(py)?;
        Ok(shared(py, || world.snapshot().any_collision())?.map(|pair| world.pair(pair).into()))
    }

    /// For each pair within the margin: A, B, and their contacts in the world.
    fn contacts(&self, py: Python<'_>) -> PyResult<Vec<(i64, i64, Py<PyAny>)>> {
        let world = self.now(py)?;
        let found = shared(py, || world.snapshot().contacts())?;
        let of_pair = |own: &[(BodyPair, obbtree::Manifold)]| {
            let ([a, b], manifolds) = (world.pair(own[0].0), own.iter().map(|found| found.1).collect::<Vec<_>>());
            Ok((a, b, Contacts::of(py, &manifolds)?))
        };
        found.chunk_by(|x, y| x.0 == y.0).map(of_pair).collect()
    }

    /// The first body that a ray hits, or -1, and the hit.
    #[pyo3(signature = (ray, groups = u32::MAX, *, excluded = Vec::new()))]
    fn cast_ray(&self, py: Python<'_>, ray: &Ray, groups: u32, excluded: Vec<i64>) -> Object {
        let (world, excluded) = (self.now(py)?, numbers(excluded));
        let cast = |snapshot: &Snapshot<'_>, filter: &obbtree::Filter<'_>| {
            if ray.is_batch() {
                let cast = |rays: &[obbtree::Ray]| snapshot.cast_batch(rays, filter);
                return ray.cast_batch(py, cast, |found| &found.1, Some(&|found| world.number(found.0)));
            }
            let answers =
                answer(py, &[&ray.ends[0], &ray.ends[1]], |at| Ok(snapshot.first_hit(&ray.get(at)?, filter)))?;
            let (bodies, hits) = world.split(py, answers)?;
            Ok((bodies, RayHit::of(py, &hits)?))
        };
        let exclusions: Exclusions<'_> = (groups, &excluded);
        world
            .bodies
            .ask(exclusions, |snapshot, filter| Ok(cast(snapshot, filter)))
            .map_err(value_error)??
            .into_py_any(py)
    }

    /// The first body that a shape hits as it moves from `pose` by `shift`, or -1, and the hit; see `Shape.cast`.
    #[pyo3(signature = (
        shape, shift, pose = None, *, skin = 0.0, cull_back_faces = false, groups = u32::MAX, excluded = Vec::new()
    ))]
    #[allow(clippy::too_many_arguments, reason = "most are keywords")]
    fn cast_shape(
        &self,
        shape: &Shape,
        shift: Any<'_, '_>,
        pose: Pose<'_, '_>,
        skin: f64,
        cull_back_faces: bool,
        groups: u32,
        excluded: Vec<i64>,
    ) -> Object {
        let (py, options, excluded) = (
            shift.py(),
            CastOptions::default().with_skin(skin).with_cull_back_faces(cull_back_faces),
            numbers(excluded),
        );
        let (shifts, poses) = (Rows::points(shift, "a shift")?, Rows::poses(pose)?);
        let world = self.now(py)?;
        let cast = |at: usize| {
            let shape = shape.0.transformed(&poses.pose(at)?)?;
            world.bodies.ask((groups, &excluded), |snapshot, filter| {
                snapshot.cast_shape(&shape, shifts.point(at), &options, filter)
            })
        };
        let (bodies, hits) = world.split(py, answer(py, &[&shifts, &poses], cast)?)?;
        (bodies, Impact::of(py, &hits)?).into_py_any(py)
    }

    /// The bodies that a shape at `pose` touches; for many poses, a list of those arrays.
    #[pyo3(signature = (shape, pose = None, *, groups = u32::MAX, excluded = Vec::new()))]
    fn overlaps(&self, py: Python<'_>, shape: &Shape, pose: Pose<'_, '_>, groups: u32, excluded: Vec<i64>) -> Object {
        let (world, excluded) = (self.now(py)?, numbers(excluded));
        let overlaps = |pose: &Xform| {
            let (shape, mut found) = (shape.0.transformed(pose)?, Vec::new());
            world.bodies.ask((groups, &excluded), |snapshot, filter| {
                snapshot.overlaps(&shape, filter, &mut found);
                Ok(found.iter().map(|&id| world.number(id)).collect())
            })
        };
        at_poses(py, pose, overlaps)?.each(py, |bodies| Cell::many(bodies, py))
    }

    /// The body nearest to a point, and the gap; `None` if there is no body.
    #[pyo3(signature = (point, groups = u32::MAX, *, excluded = Vec::new()))]
    fn nearest_to_point(&self, py: Python<'_>, point: Any<'_, '_>, groups: u32, excluded: Vec<i64>) -> Object {
        let (points, excluded) = (Rows::points(point, "a point")?, numbers(excluded));
        let world = self.now(py)?;
        let nearest = |at: usize| {
            let point = obbtree::Shape::sphere(points.point(at), 0.0)?;
            world
                .bodies
                .ask((groups, &excluded), |snapshot, filter| snapshot.nearest_to_shape(&point, f64::INFINITY, filter))
        };
        world.with_gaps(py, answer(py, &[&points], nearest)?)
    }

    /// The body nearest to this one, among those that it may collide with, and the gap; or `None`.
    fn nearest_to_body(&self, py: Python<'_>, body: i64) -> Object {
        let world = self.now(py)?;
        let found = shared(py, || world.snapshot().nearest_to_body(world.bodies.id(body.cast_unsigned())?))?;
        world.with_gaps(py, Answers::One(found.map_err(value_error)?))
    }

    fn __len__(&self) -> usize {
        self.world.get().bodies.scene.body_count()
    }

    fn __reduce__(&self, py: Python<'_>) -> Object {
        (py.get_type::<Self>().getattr("_restore")?, self.saved(py)?).into_py_any(py)
    }

    #[staticmethod]
    #[pyo3(signature = (margin, next, bodies, roles = HashMap::new()))]
    fn _restore(margin: f64, next: u64, bodies: Vec<pickle::Body<'_>>, roles: pickle::Roles) -> PyResult<Self> {
        Self::new(margin)?.restored(next, bodies, &roles)
    }
}
