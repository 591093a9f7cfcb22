//! The files that a verb reads and writes.

use crate::answer::Outcome;
use crate::args::{Collide, Drawing, Robot, Single, Verb};
use std::path::PathBuf;

/// Refuses to write over a file that is read, and lets a picture's up follow the first mesh's format.
pub fn prepare(verb: &mut Verb) -> Outcome<()> {
    let (inputs, output) = match verb {
        Verb::Collide(Collide { pair, drawing, .. })
        | Verb::Distance { pair, drawing, .. }
        | Verb::Penetration { pair, drawing }
        | Verb::Contacts { pair, drawing, .. } => (vec![&pair.a, &pair.b], picture(drawing, &pair.a)),
        Verb::SelfIntersections(Single { file, drawing }) | Verb::Info(Single { file, drawing }) => {
            (vec![&*file], picture(drawing, file))
        }
        Verb::Robot(Robot { urdf, srdf, obstacle, drawing, .. }) => {
            ([&*urdf].into_iter().chain(&*srdf).chain(&*obstacle).collect(), drawing.picture.as_ref())
        }
        Verb::Build { file, output } => (vec![&*file], Some(&*output)),
        Verb::Inside { .. }
        | Verb::Sweep { .. }
        | Verb::Ray { .. }
        | Verb::Fit { .. }
        | Verb::Compare(_)
        | Verb::Clash(_) => {
            return Ok(());
        }
    };
    let Some((output, target)) = output.and_then(|output| Some((output, output.canonicalize().ok()?))) else {
        return Ok(());
    };
    let mut read = inputs.into_iter().flat_map(|input| obbtree_io::files_read_for(input));
    match read.any(|file| file.canonicalize().is_ok_and(|file| file == target)) {
        true => Err(format!("{}: the output would replace the input", output.display()).into()),
        false => Ok(()),
    }
}

fn picture<'d>(drawing: &'d mut Drawing, first: &std::path::Path) -> Option<&'d PathBuf> {
    let is_gltf = first
        .extension()
        .is_some_and(|extension| ["gltf", "glb"].iter().any(|own| extension.eq_ignore_ascii_case(own)));
    drawing.up = drawing.up.or(is_gltf.then_some([0.0, 1.0, 0.0]));
    drawing.picture.as_ref()
}
