//! Mass properties of triangle meshes.

use crate::sum::outer;
use crate::{Measure, Moments, MomentsError, Primitive};
use glam::{DMat3, DVec3, Vec3};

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
    pub fn solid<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Self, MomentsError> {
        let corners = gather(vertices, triangles)?;
        if !edges_cancel(&corners) {
            return Err(MomentsError::NotClosed);
        }
        // Signed tetrahedra from a point of the mesh, so that the terms are no larger than the mesh.
        let origin = corners[0][0];
        let (mut volume, mut unsigned, mut first, mut second) = (0.0, 0.0, DVec3::ZERO, DMat3::ZERO);
        for triangle in &corners {
            let [a, b, c] = triangle.map(|corner| corner - origin);
            let (signed, sum) = (a.dot(b.cross(c)) / 6.0, a + b + c);
            volume += signed;
            unsigned += a.length() * b.length() * c.length();
            first += sum * (signed / 4.0);
            second += (outer(sum) + outer(a) + outer(b) + outer(c)) * (signed / 20.0);
        }
        if volume.abs() <= unsigned * 1e-16 {
            return Err(MomentsError::Massless);
        }
        let mean = first / volume;
        Self::of(Moments::new(volume.abs(), origin + mean, second * (1.0 / volume) - outer(mean)))
    }

    /// The mesh as a thin sheet, open or closed.
    pub fn shell<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Self, MomentsError> {
        Self::of(Moments::of(gather(vertices, triangles)?.into_iter().map(Primitive::Triangle), Measure::Area)?)
    }

    fn of(moments: Moments) -> Result<Self, MomentsError> {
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

/// Whether each edge, known by the positions of its ends, is walked as often one way as the other.
fn edges_cancel(triangles: &[[DVec3; 3]]) -> bool {
    let (mut rising, mut falling) = (Vec::new(), Vec::new());
    for triangle in triangles {
        let keys = triangle.map(|corner| (corner.as_vec3() + 0.0).to_array().map(f32::to_bits));
        for (from, to) in [(keys[0], keys[1]), (keys[1], keys[2]), (keys[2], keys[0])] {
            match from.cmp(&to) {
                std::cmp::Ordering::Less => rising.push((from, to)),
                std::cmp::Ordering::Greater => falling.push((to, from)),
                std::cmp::Ordering::Equal => {}
            }
        }
    }
    rising.sort_unstable();
    falling.sort_unstable();
    rising == falling
}
