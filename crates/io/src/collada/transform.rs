//! The transforms of nodes.

use super::document::Document;
use crate::Cause;
use obbtree::glam::{DMat3, DMat4, DVec3};

/// From a node to its parent.
pub(super) fn local(document: &Document<'_>, node: usize) -> Result<DMat4, Cause> {
    document.children(node).try_fold(DMat4::IDENTITY, |sum, child| Ok(sum * step(document, child)?))
}

/// One of a node's transforms, in the unit of the root. Any other element changes nothing.
pub(super) fn step(document: &Document<'_>, element: usize) -> Result<DMat4, Cause> {
    let step = match document.tag(element).name() {
        "matrix" | "bind_shape_matrix" => DMat4::from_cols_array(&document.exactly(element)?).transpose(),
        "translate" => DMat4::from_translation(document.exactly(element)?.into()),
        "scale" => DMat4::from_scale(document.exactly(element)?.into()),
        "rotate" => {
            let [x, y, z, degrees] = document.exactly(element)?;
            let turn = DVec3::new(x, y, z).try_normalize().map(|axis| obbtree::turn_by_degrees(axis, degrees));
            DMat4::from_mat3(turn.unwrap_or(DMat3::IDENTITY))
        }
        "lookat" => {
            let numbers: [f64; 9] = document.exactly(element)?;
            let [eye, target, up] = [0, 3, 6].map(|at| DVec3::from_slice(&numbers[at..]));
            let back = (eye - target).normalize();
            let right = up.cross(back).normalize();
            DMat4::from_translation(eye) * DMat4::from_mat3(DMat3::from_cols(right, back.cross(right), back))
        }
        "skew" if document.exactly::<7>(element)?[0] != 0.0 => return Err(Cause::Unsupported("a <skew>".into())),
        _ => DMat4::IDENTITY,
    };
    Ok(DMat4 { w_axis: (step.w_axis * document.scale(element)).with_w(step.w_axis.w), ..step })
}
