//! Every error bound that exactness rests on, with its derivation.
//!
//! Traversals prune in `f32`, and may drop a pair only if rounding cannot explain its gap. The bounds below say how
//! much rounding can explain. They are first-order counts of roundings, each rounded up, and `u` is [`F32_ROUNDING`].
//! The tests in `query`'s `traversal/space/grazing.rs` measure how much of them is ever used.
//!
//! A step compares two bodies in the frame of one of them. `S` is the sum of their radii and of the distance between
//! their centres, so no point is farther than `S` from that frame's origin.

/// The relative error of one operation in `f32`: 2^-24.
pub const F32_ROUNDING: f64 = f32::EPSILON as f64 / 2.0;
/// The relative error of one operation in `f64`: 2^-53.
pub const F64_ROUNDING: f64 = f64::EPSILON / 2.0;

/// How far a corner can be from its true place once it is stored and moved, in `u S`.
///
/// A coordinate of `M p + t` rounds `M`, `p`, a product and three sums: `6 u (|M| |p|)`, and `4 u |t|` for `t`. Taking
/// absolute values lengthens `M p` by at most `sqrt(3)`, so the moved body's radius counts 10.4 times, the offset 4
/// times, and the radius of the body that is only stored once.
pub const CORNER_ROUNDINGS: f64 = 11.0;

/// What the arithmetic of a box test adds to a gap along an axis of at most unit length, in `u S`.
///
/// The longest chain is an edge axis of a triangle and a box. Bringing a corner and an edge, which is at most `2 S`
/// long, into the box's frame takes a difference and a dot product: `4 (1 + 2)`. The third edge is a difference of the
/// other two: 2. The cross products of the edge with the corner and with another edge take 3 and 6, and the sum 2.
/// The axis itself has no error, because both bodies are projected on whatever vector was computed.
pub const BOX_TEST_ROUNDINGS: f64 = 25.0;

/// By how many times its corners' error the triangle test must be given a slack.
///
/// It takes volumes of four corners, of which up to three belong to the moved triangle.
pub const MOVED_CORNERS: f64 = 3.0;

/// What the arithmetic of the triangle test adds to a volume, in roundings of the cube of the pair's size.
///
/// A volume is six products of three differences. Each product has three roundings in its factors, two of its own and
/// three in the sums, and the products add up to at most twice the cube: 16. The volumes of the middle edges are sums
/// of those of the others, which counts twice, and takes 8 more.
pub const VOLUME_ROUNDINGS: f64 = 40.0;

/// The slack of a step in `f32`, as a fraction of `S`.
pub const FAST_SLACK: f64 = 40.0 * F32_ROUNDING;
const _: () = assert!(FAST_SLACK >= (CORNER_ROUNDINGS + BOX_TEST_ROUNDINGS) * F32_ROUNDING);
const _: () = assert!(FAST_SLACK >= MOVED_CORNERS * CORNER_ROUNDINGS * F32_ROUNDING);

/// How many times that slack a step needs under a stretch.
///
/// A parallelepiped's normals and edges are rounded apart from each other, each with 7 roundings of a vector that is no
/// longer than 1, and with the [`AXIS_ERROR`]. The test takes them as exact duals, and either error meets lengths of up
/// to `2 S`. The padding that covers this for a rotation shrinks with the box's thinnest direction.
pub const STRETCH_SLACKS: f64 = 3.0;
const _: () = assert!((STRETCH_SLACKS - 1.0) * FAST_SLACK >= 4.0 * (7.0 * F32_ROUNDING + 3.0 * AXIS_ERROR));
/// The slack of a step in `f64`, as a fraction of the radii. Its corners were still stored in `f32`, which is one
/// rounding each.
pub const STORED_SLACK: f64 = 4.0 * F32_ROUNDING;
const _: () = assert!(STORED_SLACK > MOVED_CORNERS * F32_ROUNDING + FAST_SLACK * F64_ROUNDING / F32_ROUNDING);

/// How far the exact test's corners can be from their true places, as a fraction of the largest coordinates.
///
/// It sees B's vertices as moved in `f64`, and the offset between the frames is rounded in the same way.
pub const MOVE_SLACK: f64 = 1e-14;
const _: () = assert!(MOVE_SLACK >= 2.0 * MOVED_CORNERS * CORNER_ROUNDINGS * F64_ROUNDING);

/// The error of a difference of two stored corners of one tree, with the arithmetic on it, in the tree's unit.
///
/// Two stored corners and their difference, which is up to 2 long, take 4 roundings. A cross product and a dot
/// product on that difference take 5 more for each unit of its length.
pub const SELF_OFFSET_ERROR: f64 = 24.0 * F32_ROUNDING;
const _: () = assert!(SELF_OFFSET_ERROR >= (4.0 + 5.0 * 2.0) * F32_ROUNDING);

/// How far the product of two axes of a stored box may be from 0 or 1. Each axis is rounded once from `f64`, and
/// loading refuses a file with worse ones.
pub const AXIS_ERROR: f64 = 3.0 * F32_ROUNDING;

/// What every stored half-extent is padded by, in the tree's unit, where no corner is farther out than 1.
///
/// Storing a corner takes 1 rounding, projecting it 3, and the middle and half of the extents 2. Rebuilding the
/// centre from the axes takes 3, and `sqrt(3)` times the [`AXIS_ERROR`].
pub const ABSOLUTE_PAD: f64 = 16.0 * F32_ROUNDING;
const _: () = assert!(ABSOLUTE_PAD >= 9.0 * F32_ROUNDING + 1.74 * AXIS_ERROR);

/// Up to this drift a pose counts as a similarity, and boxes are rotated by its own matrix. A rotation that was
/// rounded to `f32` does. The drift is the most that an entry of `M^T M` differs from a similarity's.
pub const SIMILARITY_DRIFT: f64 = 2e-6;

/// Up to this drift boxes are rotated by the nearest rotation, and padded for the difference.
pub const MAX_DRIFT: f64 = 4e-3;

/// Times the drift: how far a matrix, or its inverse, takes a unit vector from where the nearest rotation does.
///
/// `M^T M - I` has a norm of at most 3 drifts, and its square root halves that. The inverse adds a second-order term.
pub const DEVIATION_PER_DRIFT: f64 = 1.6;
const _: () = assert!(DEVIATION_PER_DRIFT >= 1.5 / (1.0 - 3.0 * MAX_DRIFT));

/// How far from orthonormal the rotation between two boxes may be, and so the fraction by which a step may misjudge
/// a length.
///
/// A similarity's drift counts twice its deviation. Both boxes bring their [`AXIS_ERROR`] on three axes, rotating an
/// axis takes `4 sqrt(3)` roundings, and its product with another takes 3.
pub const FAST_SKEW: f64 = 1e-5;
const _: () =
    assert!(FAST_SKEW >= 2.0 * DEVIATION_PER_DRIFT * SIMILARITY_DRIFT + 6.0 * AXIS_ERROR + 10.0 * F32_ROUNDING);

/// What every stored half-extent is padded by, as a fraction of the sum of all three. The edge axes of the box test
/// take the relative rotation as orthonormal, and this covers the difference.
pub const RELATIVE_PAD: f64 = 256.0 * F32_ROUNDING;
const _: () = assert!(RELATIVE_PAD >= FAST_SKEW);

/// The same for a box that is made during a query, whose own axes may be as skewed again.
pub const QUERY_BOX_PAD: f64 = 2.0 * FAST_SKEW;

/// The error of an orientation determinant in `f64`, as a fraction of the volume of a box around its four points.
///
/// It has six products, each at most that volume, and each with the 8 roundings that [`VOLUME_ROUNDINGS`] counts.
pub const ORIENTATION_ERROR: f64 = 6e-15;
const _: () = assert!(ORIENTATION_ERROR >= 6.0 * 8.0 * F64_ROUNDING);

/// Added to every tolerance in a kernel, to cover products that underflow in `f32`.
pub const UNDERFLOW: f64 = 1e-30;
const _: () = assert!(UNDERFLOW >= 1e3 * f32::MIN_POSITIVE as f64);
