//! Arguments that are one item or an array of them.

use numpy::{PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use obbtree::glam::{DMat4, DVec3};
use obbtree::{Error, Xform};
use obbtree_io::{Cause, FileError};
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use std::path::Path;

pub type Any<'a, 'py> = &'a Bound<'py, PyAny>;

pub fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn file_error(error: FileError) -> PyErr {
    match &error.cause {
        Cause::Io(cause) => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => PyOSError::new_err(error.to_string()),
    }
}

/// Passes on what reading a file has to say.
pub fn warn(py: Python<'_>, path: &Path, notes: &[String]) -> PyResult<()> {
    let warn = |note: &String| py.import("warnings")?.call_method1("warn", (format!("{}: {note}", path.display()),));
    notes.iter().try_for_each(|note| warn(note).map(drop))
}

/// Items of one shape, one after another.
pub struct Rows {
    pub numbers: Vec<f64>,
    /// The leading axes of the array. A single item has none, and goes with every item of the other arguments.
    pub axes: Vec<usize>,
    width: usize,
}

impl Rows {
    pub fn new(object: Any<'_, '_>, what: &str, shape: &[usize]) -> PyResult<Self> {
        // Most rays and vertices come in `f32`, and NumPy would make a copy to be copied again.
        if let Ok(array) = object.cast_exact::<PyArrayDyn<f32>>()
            && let Some(axes) = array.shape().strip_suffix(shape)
            && let Ok(numbers) = array.try_readonly()?.as_slice()
            && array.is_c_contiguous()
        {
            let numbers = numbers.iter().map(|&number| number.into()).collect();
            return Ok(Self { numbers, axes: axes.to_vec(), width: shape.iter().product() });
        }
        let array = match object.cast_exact::<PyArrayDyn<f64>>() {
            Ok(array) if array.is_c_contiguous() && array.is_aligned() => array.clone(),
            _ => {
                let numpy = object.py().import("numpy")?;
                let array = numpy.call_method1("asarray", (object,))?;
                if !"fiu".contains(array.getattr("dtype")?.getattr("kind")?.extract::<char>()?) {
                    let found = object.get_type().name()?;
                    return Err(PyTypeError::new_err(format!(
                        "{what} must be real numbers, not a {found} of {}",
                        array.getattr("dtype")?
                    )));
                }
                numpy.call_method1("require", (array, "float64", "CA"))?.cast_into()?
            }
        };
        let found = array.shape();
        let Some(axes) = found.strip_suffix(shape).or((found == [0]).then_some(found)) else {
            return Err(value_error(format!("{what} must have a shape that ends in {shape:?}, not {found:?}")));
        };
        Ok(Self { numbers: array.to_vec().map_err(value_error)?, axes: axes.to_vec(), width: shape.iter().product() })
    }

    pub fn points(object: Any<'_, '_>, what: &str) -> PyResult<Self> {
        Self::new(object, what, &[3])
    }

    /// Nothing stands for the identity.
    pub fn poses(object: Option<Any<'_, '_>>) -> PyResult<Self> {
        object.map_or(Ok(Self { numbers: Vec::new(), axes: Vec::new(), width: 16 }), |object| {
            Self::new(object, "a pose", &[4, 4])
        })
    }

    /// How many items there are, unless it is a single one.
    pub fn count(&self) -> Option<usize> {
        (!self.axes.is_empty()).then(|| self.axes.iter().product())
    }

    fn get<const N: usize>(&self, index: usize) -> Option<&[f64; N]> {
        self.numbers.as_chunks().0.get(if self.axes.is_empty() { 0 } else { index })
    }

    pub fn row(&self, index: usize) -> &[f64] {
        &self.numbers[if self.axes.is_empty() { 0 } else { index * self.width }..][..self.width]
    }

    #[inline]
    pub fn point(&self, index: usize) -> DVec3 {
        self.get(index).map_or(DVec3::NAN, |&point| point.into())
    }

    pub fn pose(&self, index: usize) -> Result<Xform, Error> {
        self.get(index).map_or(Ok(Xform::IDENTITY), |rows| DMat4::from_cols_array(rows).transpose().try_into())
    }

    pub fn all_points(&self) -> &[[f64; 3]] {
        self.numbers.as_chunks().0
    }

    fn single(self, what: &str) -> PyResult<Self> {
        if self.axes.is_empty() {
            Ok(self)
        } else {
            Err(value_error(format!("{what} must be a single one, not an array of them")))
        }
    }
}

pub fn one_point(object: Any<'_, '_>, what: &str) -> PyResult<DVec3> {
    Ok(Rows::points(object, what)?.single(what)?.point(0))
}

pub fn one_pose(object: Option<Any<'_, '_>>) -> PyResult<Xform> {
    Rows::poses(object)?.single("the pose")?.pose(0).map_err(value_error)
}

pub fn triangles(object: Any<'_, '_>) -> PyResult<Vec<[u32; 3]>> {
    obbtree::check::triangles_of(&Rows::points(object, "faces")?.numbers).map_err(value_error)
}

/// The leading axes that all arrays among the arguments have.
pub fn common_axes<'r>(arguments: &[&'r Rows]) -> PyResult<&'r [usize]> {
    let mut all = arguments.iter().map(|rows| &rows.axes[..]).filter(|axes| !axes.is_empty());
    let first = all.next().unwrap_or_default();
    match all.find(|&axes| axes != first) {
        Some(other) => Err(value_error(format!("the arrays differ in length: {first:?} and {other:?}"))),
        None => Ok(first),
    }
}
