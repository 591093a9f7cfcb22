//! Every number that the contacts of meshes are tuned by. Lengths are shares of the pair's size: the radius of the
//! smaller body, or less if that is thin.

/// The size is at most so many times the body's mean thickness, so that a [`SKIN`] stays inside a plate or a needle. The
/// skin keeps to the larger body's thickness too, or a contact could lead through it.
pub(super) const THICKNESSES: f64 = 25.0;
/// Of the radius: the least size, which bounds the steps that a foil takes to leave an overlap.
pub(super) const LEAST_SIZE: f64 = 1e-3;

/// Within this ratio of radii, the smaller body is the one of less area. Of a peg and its socket that is the peg, whose
/// edges the socket's samples would miss.
pub(super) const LIKE_RADII: f64 = 1.5;
/// The first mesh is the smaller only below this share of the second, so that rounding never swaps twins.
pub(super) const CLEARLY_SMALLER: f64 = 0.99;

/// Of the root of a mesh's area: the radius of a cell of samples. That makes about a hundred.
pub(super) const CELL: f64 = 0.1;
/// Of the mean thickness: the largest cell, down to half of that above. A wider one holds both sides of a chain's link.
pub(super) const THICKEST_CELL: f64 = 0.7;
/// Of the radius: the least cell, so that a wire has no more than that.
pub(super) const LEAST_CELL: f64 = 0.02;
/// Along a cell's radius a large triangle gets so many samples. Fewer leave cells without one in their middle.
pub(super) const SAMPLES_PER_CELL: f64 = 3.0;
/// The slope by which outer samples beat inner ones, so that a flat face gives its corners in every frame.
pub(super) const OUTWARD_BIAS: f64 = 0.02;

/// Samples ask from so far under their surface, so that bodies which touch have a clear normal.
pub(super) const SKIN: f64 = 0.01;
/// Shorter lengths are rounding.
pub(super) const NOISE: f64 = 1e-7;
/// The cosine beyond which two computed normals are the same one.
pub(super) const EQUAL: f64 = 1.0 - 1e-10;
/// The cosine by which a sample's surface must face the other body. It keeps out walls that only lie beside a contact.
pub(super) const FACING: f64 = 0.3;
/// The cosine beyond which a point is behind a sheet, and not beside its edge.
pub(super) const BEHIND: f64 = 0.7;
/// A contact moves on to neighbouring triangles so many times. The check finds one that has farther to go.
pub(super) const MAX_REFINEMENTS: usize = 3;

/// The cosine within which a contact on a face of A may turn as it is refined. Farther off, it has met another wall.
pub(super) const SAME_WALL: f64 = 0.9;
/// Of a skin: the radius of the ball that tells whether anything rises above a point of contact.
pub(super) const BALL: f64 = 0.1;

/// The widest and the narrowest gap that the check asks the contacts to leave. A wide one is proved soonest, but contacts
/// that are measured across it are off by as much at a corner.
pub(super) const CLEARANCES: [f64; 2] = [5e-3, 2e-4];
/// The wide gap may take B so many times its width from where the narrow one does. Farther, it leads out of a fit.
pub(super) const DETOUR: f64 = 2.0;
/// The check lets a contact pass that is deeper by this much. At zero, all pairs of two flat faces would tie.
pub(super) const SLACK: f64 = 1e-4;
/// Contacts oppose each other if the move that meets them is so many times their depth.
pub(super) const WEDGE: f64 = 8.0;
/// A guess is repaired so many times. What is left then is a deep overlap.
pub(super) const MAX_CHECKS: usize = 5;

/// So many contacts, whose mean normal is shorter than [`DISAGREEMENT`], are a tight fit. It gets no check, which would
/// cost as much as the surfaces conform.
pub(super) const TIGHT_CONTACTS: usize = 32;
pub(super) const DISAGREEMENT: f64 = 0.5;
/// Cosines in a tight fit: of normals that share a manifold, and of those too alike to keep both. On a screw, a shared
/// normal that is a degree off acts as a brake.
pub(super) const SAME_IN_FIT: f64 = 1.0 - 1e-5;
pub(super) const ALIKE_IN_FIT: f64 = 0.97;
/// The points of a local contact are at most this far off the surfaces.
pub(super) const ON_SURFACE: f64 = 2e-6;
/// So many patches are formed. Of those, the ones kept first differ by these cosines, so that all sides are held.
pub(super) const MOST_FORMED: usize = 64;
pub(super) const SPREADS: [f64; 2] = [0.5, 0.9];

/// Contours of more segments than this cost more than a way out does.
pub(super) const MAX_SEGMENTS: usize = 1024;
/// So many segments may tell the way out or the side of a sheet. Flush faces can cross in millions.
pub(super) const MAX_DEEP_SEGMENTS: usize = 8192;
/// Contours are taken at this skew shift, which keeps flush faces out of one plane, so that they close.
pub(super) const SKEW: [f64; 3] = [0.53e-8, 0.71e-8, 0.45e-8];
/// Of its length squared: a contour with less area has no normal.
pub(super) const LEAST_AREA: f64 = 1e-6;
/// A ray that measures a depth passes so many faces: buried walls, and the surface that it enters by.
pub(super) const MAX_FACES: usize = 3;

/// Of the greatest depth: in a shallow overlap, a way out must agree with all contacts that are deeper.
pub(super) const WEIGHTY: f64 = 0.25;
/// In a shallower overlap, contacts that no translation meets are those of a fit. No far way out replaces them.
pub(super) const FIT: f64 = 0.05;
/// A deeper overlap has no use for nearest points, and gets a way out.
pub(super) const DEEP: f64 = 0.15;
/// A way out may be longer than [`DEEP`] by so many times the depth seen, and no more than [`MAX_REACH`] radii.
pub(super) const REACH: f64 = 8.0;
pub(super) const MAX_REACH: f64 = 2.5;
/// Each step along a way out is at least this share of the length so far, and bisection ends at this share.
pub(super) const GROWTH: f64 = 0.2;
pub(super) const PRECISION: f64 = 0.05;
/// A way out is turned square to what it rests on so many times.
pub(super) const MAX_TURNS: usize = 3;
/// The points of a way out are those that leave within this of the last.
pub(super) const LAST_TO_LEAVE: f64 = 0.2;
/// With a memory, a way out is at most so many times the last depth and the motion since.
pub(super) const MOST_DEEPENING: f64 = 1.1;

/// Of the radius: after a longer jump, the last contacts tell nothing, and B may have changed sides.
pub(super) const LONGEST_JUMP: f64 = 4.0;
/// The cosine beyond which contacts push B on, away from where it came from.
pub(super) const ONWARD: f64 = 0.5;
/// Contacts are tracked until the pair has moved this far from where it was sampled, since new ones show only when they
/// are the deepest. rapier asks less often than that, and so always gets samples.
pub(super) const TRACKED_MOTION: f64 = 0.15;
