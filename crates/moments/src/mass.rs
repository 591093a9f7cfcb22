//! Mass properties of triangle meshes.

use crate::{Measure, Moments, MomentsError, Primitive, VolumeSums};
use glam::{DMat3, DVec3, Vec3};
use obbtree_geom::topology::{Topology, Weld};

/// What a physics engine asks of a body, at unit density. Multiply `mass` and `inertia` by the real one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MassProperties {
    /// The volume of a solid, or the area of a shell.
    pub mass: f64,
    /// The centre of mass.
    pub center_of_mass: DVec3,
    /// The inertia tensor about the centre of mass, in the mesh's axes.
    pub inertia: DMat3,
}

impl MassProperties {
    /// The solid that a closed mesh bounds. The mesh may wind inward or outward, and a cavity winds the other way.
    /// A repeated face counts once. Holes, mixed winding and overlapping parts need `Solid::mass_properties`.
    pub fn solid<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Self, MomentsError> {
        let corners = gather(vertices, triangles)?;
        let positions: Vec<DVec3> = vertices.iter().map(|&vertex| vertex.into().as_dvec3()).collect();
        let weights = Topology::new(&positions, triangles, Weld::Equal).closed_weights();
        let mut sums = VolumeSums::about(corners[0][0]);
        for (triangle, weight) in corners.iter().zip(weights.ok_or(MomentsError::NotClosed)?) {
            sums.add_cone(triangle, weight.into());
        }
        sums.properties()
    }

    /// The mesh as a thin sheet, open or closed.
    pub fn shell<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Self, MomentsError> {
        Self::of(Moments::of(gather(vertices, triangles)?.into_iter().map(Primitive::Triangle), Measure::Area)?)
    }

    pub(crate) fn of(moments: Moments) -> Result<Self, MomentsError> {
        Ok(Self { mass: moments.mass(), center_of_mass: moments.centroid()?, inertia: moments.inertia() })
    }
}

fn gather<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Vec<[DVec3; 3]>, MomentsError> {
    if triangles.is_empty() {
        return Err(MomentsError::Empty);
    }
    let corners = |(index, triangle): (usize, &[u32; 3])| {
        let corner = |k: usize| match vertices.get(triangle[k] as usize).map(|&vertex| vertex.into()) {
            Some(vertex) if Vec3::is_finite(vertex) => Ok(vertex.as_dvec3()),
            Some(_) => Err(MomentsError::BadNumber { index }),
            None => Err(MomentsError::IndexOutOfRange { index }),
        };
        Ok([corner(0)?, corner(1)?, corner(2)?])
    };
    triangles.iter().enumerate().map(corners).collect()
}
