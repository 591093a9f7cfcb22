//! The flags that pose B.

use clap::Args;
use obbtree::glam::{DMat3, DVec3};
use obbtree::{Error, Xform, turn_by_degrees};
use std::path::PathBuf;

#[derive(Args)]
pub struct Pair {
    /// The mesh that stays in place
    pub a: PathBuf,
    /// The mesh that is posed: scaled, then rotated, then translated
    pub b: PathBuf,
    /// Move B
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    translate: Option<[f64; 3]>,
    /// Turn B, by degrees about x, then y, then z
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    rotate: Option<[f64; 3]>,
    /// Scale B, by one factor or by three
    #[arg(long, value_name = "S|X,Y,Z", value_parser = scale, allow_hyphen_values = true)]
    scale: Option<[f64; 3]>,
    /// B's whole pose: the 12 numbers of [M | t], or the 16 of a 4x4 matrix, by rows
    #[arg(long, value_parser = rows, allow_hyphen_values = true, conflicts_with_all = ["translate", "rotate", "scale"])]
    matrix: Option<[f64; 12]>,
}

/// Where a sweep ends.
#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct Destination {
    /// B's last pose: the 12 numbers of [M | t], or the 16 of a 4x4 matrix, by rows
    #[arg(long, value_name = "MATRIX", value_parser = rows, allow_hyphen_values = true, conflicts_with_all = ["to_translate", "to_rotate"])]
    to: Option<[f64; 12]>,
    /// B's last place, as --translate [default: its first]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    to_translate: Option<[f64; 3]>,
    /// B's last turn, as --rotate; it keeps its scale [default: its first]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    to_rotate: Option<[f64; 3]>,
}

impl Pair {
    pub fn xform(&self) -> Result<Xform, Error> {
        match &self.matrix {
            Some(rows) => from_rows(rows),
            None => Xform::new(
                turn(self.rotate.unwrap_or_default()) * self.stretch()?,
                self.translate.unwrap_or_default().into(),
            ),
        }
    }

    /// What is left of the pose's matrix without its turn.
    fn stretch(&self) -> Result<DMat3, Error> {
        let Some(rows) = &self.matrix else { return Ok(DMat3::from_diagonal(self.scale.unwrap_or([1.0; 3]).into())) };
        let matrix = from_rows(rows)?.matrix();
        let (x, z) = (matrix.x_axis.normalize(), matrix.x_axis.cross(matrix.y_axis).normalize());
        Ok(DMat3::from_cols(x, z.cross(x), z).transpose() * matrix)
    }
}

impl Destination {
    pub fn xform(&self, pair: &Pair) -> Result<Xform, Error> {
        let start = pair.xform()?;
        let matrix = self
            .to_rotate
            .map_or(Ok(start.matrix()), |degrees| pair.stretch().map(|stretch| turn(degrees) * stretch))?;
        self.to
            .as_ref()
            .map_or_else(|| Xform::new(matrix, self.to_translate.map_or(start.translation(), DVec3::from)), from_rows)
    }
}

/// About x, then y, then z.
fn turn(degrees: [f64; 3]) -> DMat3 {
    let [x, y, z] = [0, 1, 2].map(|axis| turn_by_degrees(DVec3::AXES[axis], degrees[axis]));
    z * y * x
}

fn rows(text: &str) -> Result<[f64; 12], String> {
    if text.split(',').count() != 16 {
        return numbers(text).map_err(|problem| problem.replace("12 numbers", "12 numbers, or 16,"));
    }
    match numbers::<16>(text)? {
        [rows @ .., 0.0, 0.0, 0.0, 1.0] => Ok(rows),
        _ => Err("the last row of a 4x4 matrix must be 0,0,0,1; is it by columns?".to_owned()),
    }
}

fn from_rows(rows: &[f64; 12]) -> Result<Xform, Error> {
    Xform::from_cols_array(&std::array::from_fn(|index| rows[index % 3 * 4 + index / 3]))
}

pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let number = |word: &str| word.trim().parse().map_err(|_| format!("{word:?} is not a number"));
    let numbers = text.split(',').map(number).collect::<Result<Vec<f64>, _>>()?;
    numbers
        .try_into()
        .map_err(|found: Vec<f64>| format!("expected {N} numbers with commas between them, found {}", found.len()))
}

fn scale(text: &str) -> Result<[f64; 3], String> {
    if text.contains(',') { numbers(text) } else { numbers(text).map(|[factor]| [factor; 3]) }
}

/// Three numbers, or the name of an axis.
pub fn direction(text: &str) -> Result<[f64; 3], String> {
    let named = ["x", "y", "z", "-x", "-y", "-z"].iter().position(|name| text.eq_ignore_ascii_case(name));
    let direction =
        named.map_or_else(|| numbers(text), |at| Ok((DVec3::AXES[at % 3] * if at < 3 { 1.0 } else { -1.0 }).into()))?;
    DVec3::from(direction)
        .try_normalize()
        .map(|_| direction)
        .ok_or_else(|| "the direction is zero or not finite".to_owned())
}
