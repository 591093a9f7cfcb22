//! What a URDF says of its links and joints.

use super::Geometry;
use super::element::{Element, read_robot};
use crate::Cause;
use crate::error::malformed;
use obbtree::glam::{DAffine3, DQuat, DVec3};
use obbtree::{Error, Shape, check};
use std::f64::consts::PI;

/// The list of pairs grows with the square of the links, and of their pieces.
const MAX_LINKS: usize = 2048;
const MAX_PIECES: usize = 4096;

pub(super) struct Urdf {
    pub links: Vec<Link>,
    pub joints: Vec<Joint>,
}

pub(super) struct Link {
    pub name: String,
    /// Those of the wanted kind of geometry, each at its pose in the link.
    pub pieces: Vec<(Piece, DAffine3)>,
    pub has_visuals: bool,
}

pub(super) enum Piece {
    Shape(Shape),
    Mesh { name: String, scale: DVec3 },
}

pub(super) struct Joint {
    pub name: String,
    pub parent: String,
    pub child: String,
    pub origin: DAffine3,
    /// A fixed joint has none.
    pub freedom: Option<Freedom>,
}

pub(super) struct Freedom {
    pub is_prismatic: bool,
    /// Of unit length.
    pub axis: DVec3,
    pub limits: [f64; 2],
    pub mimic: Option<Mimic>,
}

pub(super) struct Mimic {
    pub joint: String,
    pub factor: f64,
    pub offset: f64,
}

/// Says where a fault is.
pub(super) fn within(kind: &str, name: &str) -> impl Fn(Cause) -> Cause {
    move |cause| match cause {
        Cause::Malformed(what) => malformed(format!("in the {kind} {name:?}, {what}")),
        other => other,
    }
}

impl Urdf {
    pub fn read(text: &str, geometry: Geometry) -> Result<Self, Cause> {
        let (wanted, mut links, mut joints, mut pieces) = (geometry.tag(), 0, 0, 0);
        let root = read_robot(text, |path| {
            links += usize::from(path == ["link"]);
            joints += usize::from(path == ["joint"]);
            pieces += usize::from(path == ["link", wanted]);
            match *path {
                _ if links.max(joints) > MAX_LINKS => Err(malformed(format!("it has more than {MAX_LINKS} links"))),
                _ if pieces > MAX_PIECES => {
                    Err(malformed(format!("it has more than {MAX_PIECES} <{wanted}> elements")))
                }
                ["link" | "joint"] | ["link", "visual"] => Ok(true),
                ["joint", "origin" | "parent" | "child" | "axis" | "limit" | "mimic"] => Ok(true),
                ["link", kind] | ["link", kind, "origin" | "geometry"] | ["link", kind, "geometry", _] => {
                    Ok(kind == wanted)
                }
                _ => Ok(false),
            }
        })?;
        let links = root.all("link").map(|own| link(own, wanted).map_err(within("link", own.require("name")?)));
        let joints = root.all("joint").map(|own| joint(own).map_err(within("joint", own.require("name")?)));
        Ok(Self { links: links.collect::<Result<_, _>>()?, joints: joints.collect::<Result<_, _>>()? })
    }
}

/// Roll about x, pitch about y, and then yaw about z.
fn origin_of(owner: &Element) -> Result<DAffine3, Cause> {
    let Some(origin) = owner.child("origin") else { return Ok(DAffine3::IDENTITY) };
    let angles = origin.numbers("rpy", Some([0.0; 3]))?;
    let [roll, pitch, yaw] = [0, 1, 2].map(|axis| {
        let (sine, cosine) = libm::sincos(0.5 * angles[axis]);
        DQuat::from_vec4((DVec3::AXES[axis] * sine).extend(cosine))
    });
    Ok(DAffine3::from_rotation_translation(
        (yaw * pitch * roll).normalize(),
        origin.numbers("xyz", Some([0.0; 3]))?.into(),
    ))
}

fn link(element: &Element, wanted: &str) -> Result<Link, Cause> {
    let pieces = element.all(wanted).map(|own| Ok((piece(own)?, origin_of(own)?))).collect::<Result<_, Cause>>()?;
    Ok(Link { name: element.require("name")?.into(), pieces, has_visuals: element.child("visual").is_some() })
}

fn piece(element: &Element) -> Result<Piece, Cause> {
    let is_known = |form: &&Element| {
        let name = form.name.strip_prefix("drake:").unwrap_or(&form.name);
        matches!(name, "box" | "sphere" | "capsule" | "cylinder" | "mesh")
    };
    let Some(form) = element.child("geometry").and_then(|geometry| geometry.children.iter().find(is_known)) else {
        return Err(malformed(format!("a <{}> has no box, sphere, capsule, cylinder or mesh", element.name)));
    };
    let length = |name: &'static str| check::length(form.numbers::<1>(name, None)?[0], name).map_err(malformed);
    let shape: Result<Shape, Error> = match form.name.trim_start_matches("drake:") {
        "box" => Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, 0.5 * DVec3::from(form.numbers("size", None)?)),
        "sphere" => Shape::sphere(DVec3::ZERO, length("radius")?),
        "mesh" => {
            let scale = form.numbers("scale", Some([1.0; 3]))?.into();
            return Ok(Piece::Mesh { name: form.require("filename")?.trim().into(), scale });
        }
        rod => {
            let (end, radius) = (DVec3::Z * 0.5 * length("length")?, length("radius")?);
            // A disc has a direction too.
            let top = end + DVec3::Z * f64::EPSILON * radius;
            if rod == "capsule" { Shape::capsule(-end, end, radius) } else { Shape::cylinder(-end, top, radius) }
        }
    };
    shape.map(Piece::Shape).map_err(malformed)
}

fn joint(element: &Element) -> Result<Joint, Cause> {
    let name = element.require("name")?.to_owned();
    let [parent, child] = ["parent", "child"].map(|end| {
        element.child(end).ok_or_else(|| malformed(format!("there is no <{end}>")))?.require("link").map(str::to_owned)
    });
    let freedom = match element.require("type")? {
        "fixed" => None,
        kind @ ("revolute" | "continuous" | "prismatic") => Some(freedom(element, kind)?),
        other => {
            let kind = ["floating", "planar", "spherical"].into_iter().find(|kind| *kind == other);
            let unknown = || malformed(format!("{other:?} is no type of joint"));
            return Err(kind.map_or_else(unknown, |kind| Cause::UnsupportedJoint { joint: name, kind }));
        }
    };
    Ok(Joint { name, parent: parent?, child: child?, origin: origin_of(element)?, freedom })
}

fn freedom(joint: &Element, kind: &str) -> Result<Freedom, Cause> {
    let axis = joint.child("axis").map_or(Ok([1.0, 0.0, 0.0]), |axis| axis.numbers("xyz", None))?;
    let axis = DVec3::from(axis).try_normalize().ok_or_else(|| malformed("the axis is zero"))?;
    // Exporters write limits such as 1e16 or inf for a joint that has none.
    let limit = |end: &str| {
        let text = joint.child("limit").map(|limit| limit.get(end)).transpose()?.flatten().unwrap_or("0");
        let number = text.trim().parse().ok().filter(|value: &f64| !value.is_nan());
        number.ok_or_else(|| malformed(format!("the {end} limit is no number")))
    };
    let limits = if kind == "continuous" { [-PI, PI] } else { [limit("lower")?, limit("upper")?] };
    let mimic = joint.child("mimic").map(|own| {
        let ([factor], [offset]) = (own.numbers("multiplier", Some([1.0]))?, own.numbers("offset", Some([0.0]))?);
        Ok(Mimic { joint: own.require("joint")?.into(), factor, offset })
    });
    Ok(Freedom { is_prismatic: kind == "prismatic", axis, limits, mimic: mimic.transpose()? })
}
