//! What MuJoCo asks of a collision function, answered for concave meshes. It knows nothing of MuJoCo's memory: the
//! Python package reads that, and calls [`Model::collide`]. `docs/mujoco.md` is the guide.

mod geom;
mod memory;
mod model;
mod reduce;

pub use geom::{Geom, GeomKind};
pub use memory::Step;
pub use model::{Mesh, Model, Question};
pub use reduce::PreContact;
