//! Answers as Python has them: plain values for one query, and arrays for many.

use crate::inputs::value_error;
use numpy::ndarray::ArrayD;
use numpy::{Element, PyArray, PyArray1, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use obbtree::glam::{DMat4, DVec3};
use obbtree::{Manifold, TrianglePair, Xform};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

pub type Object = PyResult<Py<PyAny>>;

pub enum Answers<T> {
    One(T),
    /// With the leading axes of the arguments.
    Many(Vec<T>, Vec<usize>),
}

/// A value of an answer.
pub trait Cell: Sized {
    /// What an array has where there is no answer.
    const MISSING: Self;
    fn one(self, py: Python<'_>) -> Object;
    fn many(cells: Vec<Self>, py: Python<'_>) -> Object;
}

macro_rules! scalar_cells {
    ($($scalar:ty = $missing:expr),*) => {$(
        impl Cell for $scalar {
            const MISSING: Self = $missing;

            fn one(self, py: Python<'_>) -> Object {
                self.into_py_any(py)
            }

            fn many(cells: Vec<Self>, py: Python<'_>) -> Object {
                PyArray1::from_vec(py, cells).into_py_any(py)
            }
        }
    )*};
}

scalar_cells!(bool = false, i64 = -1, f64 = f64::NAN);

impl Cell for DVec3 {
    const MISSING: Self = Self::NAN;

    fn one(self, py: Python<'_>) -> Object {
        PyArray1::from_slice(py, &self.to_array()).into_py_any(py)
    }

    fn many(cells: Vec<Self>, py: Python<'_>) -> Object {
        table(py, cells.into_iter().map(|point| point.to_array()).collect())
    }
}

pub fn table<T: Element, const N: usize>(py: Python<'_>, rows: Vec<[T; N]>) -> Object {
    let count = rows.len();
    PyArray1::from_vec(py, rows.into_flattened()).reshape([count, N])?.into_py_any(py)
}

/// An array of this shape for each answer.
pub fn shaped<T>(py: Python<'_>, answers: &Answers<T>, shape: &[usize], numbers: impl Fn(&T) -> Vec<f64>) -> Object {
    let (numbers, shape) = match answers {
        Answers::One(answer) => (numbers(answer), shape.to_vec()),
        Answers::Many(all, axes) => (all.iter().flat_map(numbers).collect(), [axes, shape].concat()),
    };
    PyArray::from_owned_array(py, ArrayD::from_shape_vec(shape, numbers).map_err(value_error)?).into_py_any(py)
}

/// Splits an array's first axis into these.
pub fn with_axes(py: Python<'_>, array: Py<PyAny>, axes: &[usize]) -> Object {
    if axes.len() == 1 {
        return Ok(array);
    }
    let shape = [axes, &array.cast_bound::<PyUntypedArray>(py)?.shape()[1..]].concat();
    array.call_method1(py, "reshape", (shape,))
}

fn nested(py: Python<'_>, objects: &mut dyn Iterator<Item = Object>, axes: &[usize]) -> Object {
    match axes {
        [] => objects.next().expect("the axes count the objects"),
        [count, inner @ ..] => {
            (0..*count).map(|_| nested(py, objects, inner)).collect::<PyResult<Vec<_>>>()?.into_py_any(py)
        }
    }
}

pub fn matrix_rows(pose: &Xform) -> [[f64; 4]; 4] {
    DMat4::from_mat3_translation(pose.matrix(), pose.translation()).transpose().to_cols_array_2d()
}

pub fn sorted_pairs(mut pairs: Vec<TrianglePair>) -> Vec<[i64; 2]> {
    pairs.sort_unstable();
    pairs.iter().map(|pair| [pair.a.into(), pair.b.into()]).collect()
}

impl<T> Answers<T> {
    pub fn map<U>(self, change: impl Fn(T) -> U) -> Answers<U> {
        match self {
            Self::One(answer) => Answers::One(change(answer)),
            Self::Many(answers, axes) => Answers::Many(answers.into_iter().map(change).collect(), axes),
        }
    }

    pub fn column<C: Cell>(&self, py: Python<'_>, cell: impl Fn(&T) -> C) -> Object {
        match self {
            Self::One(answer) => cell(answer).one(py),
            Self::Many(answers, axes) => with_axes(py, C::many(answers.iter().map(cell).collect(), py)?, axes),
        }
    }

    /// For answers of varying length: one object, or lists of them.
    pub fn each(self, py: Python<'_>, object: impl Fn(T) -> Object) -> Object {
        match self {
            Self::One(answer) => object(answer),
            Self::Many(answers, axes) => nested(py, &mut answers.into_iter().map(object), &axes),
        }
    }
}

impl Answers<bool> {
    pub fn verdicts(&self, py: Python<'_>) -> Object {
        self.column(py, |&verdict| verdict)
    }
}

/// A class of read-only fields, which prints and pickles.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($field:ident),* }) => {
        $(#[$doc])*
        #[pyclass(frozen, get_all, module = "obbtree")]
        pub struct $name {
            $(pub $field: Py<PyAny>),*
        }

        #[pymethods]
        impl $name {
            #[new]
            #[allow(clippy::too_many_arguments, reason = "it has one for each field")]
            fn new($($field: Py<PyAny>),*) -> Self {
                Self { $($field),* }
            }

            fn __getnewargs__(&self) -> ($(&$crate::outputs::field_type!($field),)*) {
                ($(&self.$field,)*)
            }

            fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
                let fields = [$(format!("{}={}", stringify!($field), self.$field.bind(py).repr()?)),*];
                Ok(format!("{}({})", stringify!($name), fields.join(", ")))
            }
        }
    };
}

macro_rules! field_type {
    ($field:ident) => { Py<PyAny> };
}
pub(crate) use {field_type, record};

/// A record with the fields of one of the library's answers, which a query may fail to find.
macro_rules! finding {
    ($(#[$doc:meta])* $name:ident of $answer:ident { $($field:ident: $cell:ty),* }) => {
        record!($(#[$doc])* $name { hit, $($field),* });

        impl $name {
            pub fn of(py: Python<'_>, answers: &Answers<Option<obbtree::$answer>>) -> Object {
                if matches!(answers, Answers::One(None)) {
                    return Ok(py.None());
                }
                let hit = answers.column(py, Option::is_some)?;
                Self { hit, $($field: answers.column(py, |found| found.map_or(<$cell>::MISSING, |found| found.$field.into()))?),* }.into_py_any(py)
            }
        }
    };
}

finding!(
    /// Where a sweep or a cast first brings two bodies together, at the share `time` of the motion. Normals point from A
    /// to B, and `face_normal` differs from `normal` on an edge. In arrays, `hit` is false where nothing is hit.
    Impact of Impact {
        time: f64, point: DVec3, normal: DVec3, face_normal: DVec3, triangle_a: i64, triangle_b: i64,
        started_in_overlap: bool, ran_out: bool
    }
);
finding!(
    /// Moving B by `direction * depth` frees it. In arrays, `hit` is false where the solids are apart.
    Penetration of Penetration { depth: f64, direction: DVec3, point_a: DVec3, point_b: DVec3, triangle_a: i64, triangle_b: i64 }
);
finding!(
    /// Where a ray meets a triangle, at `origin + t * direction`. In arrays, `hit` is false where it misses.
    RayHit of RayHit { t: f64, point: DVec3, triangle: i64, barycentrics: DVec3, normal: DVec3 }
);
record!(
    /// A gap, its nearest points in A's frame, and their triangles.
    Distance { distance, point_a, point_b, triangle_a, triangle_b }
);
record!(
    /// Contact points, a row for each. Those with the same `manifold` share a normal, from A to B. If the query
    /// `is_capped`, a deeper contact may have been missed.
    Contacts { manifold, normal, point_a, point_b, depth, triangle_a, triangle_b, is_local, is_capped }
);
record!(
    /// The state of a mesh. Its `winding` is "outward", "inward" or "mixed".
    Condition { is_closed, has_inside, open_edges, repeated_faces, parts, winding }
);
record!(
    /// At unit density, with the inertia about the centre of mass.
    MassProperties { mass, center_of_mass, inertia }
);

impl Distance {
    pub fn of(py: Python<'_>, answers: &Answers<obbtree::Distance>) -> PyResult<Self> {
        Ok(Self {
            distance: answers.column(py, |gap| gap.distance)?,
            point_a: answers.column(py, |gap| gap.point_a)?,
            point_b: answers.column(py, |gap| gap.point_b)?,
            triangle_a: answers.column(py, |gap| i64::from(gap.triangle_a))?,
            triangle_b: answers.column(py, |gap| i64::from(gap.triangle_b))?,
        })
    }
}

impl Contacts {
    pub fn of(py: Python<'_>, manifolds: &[Manifold]) -> Object {
        let rows = (0_i64..)
            .zip(manifolds)
            .flat_map(|(index, manifold)| manifold.points().iter().map(move |point| (index, manifold, point)));
        let rows: Vec<_> = rows.collect();
        let axes = vec![rows.len()];
        let rows = Answers::Many(rows, axes);
        Self {
            manifold: rows.column(py, |row| row.0)?,
            normal: rows.column(py, |row| row.1.normal())?,
            point_a: rows.column(py, |row| row.2.point_a)?,
            point_b: rows.column(py, |row| row.2.point_b)?,
            depth: rows.column(py, |row| row.2.depth)?,
            triangle_a: rows.column(py, |row| i64::from(row.2.triangle_a))?,
            triangle_b: rows.column(py, |row| i64::from(row.2.triangle_b))?,
            is_local: manifolds.iter().any(Manifold::is_local).one(py)?,
            is_capped: manifolds.iter().any(Manifold::is_capped).one(py)?,
        }
        .into_py_any(py)
    }
}
