//! Many bodies in one world.

use crate::inputs::{Any, Rows, one_pose, value_error};
use crate::meshes::ObbTree;
use crate::outputs::{Answers, Cell, Contacts, Distance, Object, RayHit, table};
use crate::pairs::Pose;
use crate::probes::Ray;
use crate::threads::{answer, shared};
use obbtree::{BodyId, BodyPair, Error, Groups};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::collections::HashMap;

/// Bodies at poses in one world. Its contacts also cover gaps up to `margin`. A body is known by the number that
/// `insert` gave, which no later body gets.
#[pyclass(module = "obbtree")]
pub struct Scene {
    scene: obbtree::Scene,
    names: Names,
}

#[derive(Default)]
struct Names {
    ids: HashMap<i64, BodyId>,
    numbers: HashMap<BodyId, i64>,
    next: i64,
}

impl Names {
    fn id(&self, body: i64) -> PyResult<BodyId> {
        self.ids.get(&body).copied().ok_or_else(|| value_error(Error::StaleHandle))
    }

    fn pair(&self, pair: BodyPair) -> [i64; 2] {
        [self.numbers[&pair.a], self.numbers[&pair.b]]
    }

    /// The numbers of the bodies that were found, and what was found on them.
    fn split<T>(
        &self,
        py: Python<'_>,
        answers: Answers<Option<(BodyId, T)>>,
    ) -> PyResult<(Py<PyAny>, Answers<Option<T>>)> {
        let bodies = answers.column(py, |found| found.as_ref().map_or(i64::MISSING, |found| self.numbers[&found.0]))?;
        Ok((bodies, answers.map(|found| found.map(|found| found.1))))
    }
}

#[pymethods]
impl Scene {
    #[new]
    #[pyo3(signature = (margin = 0.0))]
    fn new(margin: f64) -> PyResult<Self> {
        Ok(Self { scene: obbtree::Scene::with_margin(margin).map_err(value_error)?, names: Names::default() })
    }

    /// Adds a body, and gives its number.
    #[pyo3(signature = (tree, pose = None))]
    fn insert(&mut self, tree: &ObbTree, pose: Pose<'_, '_>) -> PyResult<i64> {
        let (id, body) =
            (self.scene.insert(tree.0.tree.clone(), &one_pose(pose)?).map_err(value_error)?, self.names.next);
        self.names.ids.insert(body, id);
        self.names.numbers.insert(id, body);
        self.names.next += 1;
        Ok(body)
    }

    /// Takes a body out.
    fn remove(&mut self, body: i64) -> PyResult<()> {
        let id = self.names.id(body)?;
        self.names.ids.remove(&body);
        self.names.numbers.remove(&id);
        self.scene.remove(id).map(drop).map_err(value_error)
    }

    /// Moves a body, or a sequence of bodies to an array of poses. If one is refused, none moves.
    fn set_pose(&mut self, body: Any<'_, '_>, pose: Any<'_, '_>) -> PyResult<()> {
        let poses = Rows::poses(Some(pose))?;
        let bodies: Vec<i64> = if poses.count.is_some() { body.extract()? } else { vec![body.extract()?] };
        obbtree::check::count("poses", bodies.len(), poses.count.unwrap_or(1)).map_err(value_error)?;
        let checked = |(at, &body): (usize, &i64)| {
            Ok((self.names.id(body)?, poses.pose(at).and_then(|pose| pose.moderate()).map_err(value_error)?))
        };
        let moves = bodies.iter().enumerate().map(checked).collect::<PyResult<Vec<_>>>()?;
        moves.iter().try_for_each(|(id, pose)| self.scene.set_pose(*id, pose)).map_err(value_error)
    }

    /// Two bodies may collide if each is a member of a group, by its bit, that the other collides with.
    fn set_groups(&mut self, body: i64, member_of: u32, collides_with: u32) -> PyResult<()> {
        self.scene.set_groups(self.names.id(body)?, Groups { member_of, collides_with }).map_err(value_error)
    }

    /// Sets whether a pair is left out of all answers.
    #[pyo3(signature = (a, b, is_ignored = true))]
    fn set_ignored(&mut self, a: i64, b: i64, is_ignored: bool) -> PyResult<()> {
        self.scene.set_ignored(self.names.id(a)?, self.names.id(b)?, is_ignored).map_err(value_error)
    }

    /// Every pair of bodies whose surfaces meet, as an array of shape (n, 2).
    fn colliding_pairs(&mut self, py: Python<'_>) -> Object {
        let pairs = shared(py, || self.scene.update().colliding_pairs())?;
        table(py, pairs.into_iter().map(|pair| self.names.pair(pair)).collect())
    }

    /// Some pair whose surfaces meet, or `None`.
    fn any_collision(&mut self, py: Python<'_>) -> PyResult<Option<(i64, i64)>> {
        Ok(shared(py, || self.scene.update().any_collision())?.map(|pair| self.names.pair(pair).into()))
    }

    /// For each pair within the margin: A, B, and their contacts in the world.
    fn contacts(&mut self, py: Python<'_>) -> PyResult<Vec<(i64, i64, Py<PyAny>)>> {
        let found = shared(py, || self.scene.update().contacts())?;
        let of_pair = |own: &[(BodyPair, obbtree::Manifold)]| {
            let ([a, b], manifolds) = (self.names.pair(own[0].0), own.iter().map(|found| found.1).collect::<Vec<_>>());
            Ok((a, b, Contacts::of(py, &manifolds)?))
        };
        found.chunk_by(|x, y| x.0 == y.0).map(of_pair).collect()
    }

    /// The first body that a ray hits, or -1, and the hit.
    #[pyo3(signature = (ray, groups = u32::MAX))]
    fn cast_ray(&mut self, py: Python<'_>, ray: &Ray, groups: u32) -> Object {
        let snapshot = shared(py, || self.scene.update())?;
        let answers = answer(py, &[&ray.ends[0], &ray.ends[1]], |at| Ok(snapshot.cast_ray(&ray.get(at)?, groups)))?;
        let (bodies, hits) = self.names.split(py, answers)?;
        (bodies, RayHit::of(py, &hits)?).into_py_any(py)
    }

    /// The body nearest to a point, and the gap; `None` if the groups have no body.
    #[pyo3(signature = (point, groups = u32::MAX))]
    fn nearest_to_point(&mut self, py: Python<'_>, point: Any<'_, '_>, groups: u32) -> Object {
        let (points, snapshot) = (Rows::points(point, "a point")?, shared(py, || self.scene.update())?);
        let answers = answer(py, &[&points], |at| snapshot.nearest_to_point(points.point(at), groups))?;
        self.with_gaps(py, answers)
    }

    /// The body nearest to this one, among those that it may collide with, and the gap; or `None`.
    fn nearest_to_body(&mut self, py: Python<'_>, body: i64) -> Object {
        let id = self.names.id(body)?;
        let found = shared(py, || self.scene.update().nearest_to_body(id))?.map_err(value_error)?;
        self.with_gaps(py, Answers::One(found))
    }

    fn __len__(&self) -> usize {
        self.scene.body_count()
    }
}

impl Scene {
    fn with_gaps(&self, py: Python<'_>, answers: Answers<Option<(BodyId, obbtree::Distance)>>) -> Object {
        let (bodies, gaps) = self.names.split(py, answers)?;
        let gaps = match gaps {
            Answers::One(gap) => gap.map(Answers::One),
            Answers::Many(gaps) => gaps.into_iter().collect::<Option<_>>().map(Answers::Many),
        };
        gaps.map(|gaps| Distance::of(py, &gaps)).transpose()?.map(|gaps| (bodies, gaps)).into_py_any(py)
    }
}
