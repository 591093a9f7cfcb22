// obbtree: exact collision detection for triangle meshes. cbindgen writes this file from crates/c/src.
//
// Poses. A pose carries B into A's frame, and points and lengths are in A's frame. Its matrix is stored by COLUMNS:
// p -> matrix[0] * p.x + matrix[1] * p.y + matrix[2] * p.z + translation. It may scale, stretch and mirror.
// Calls with a shape or a scene give each body its pose in the world, and answer in the world. A shape is A, and its
// pose must not stretch.
//
// Errors. Each call returns a status, and a null pointer is an error, but for a filter. After an error the outputs
// are unchanged, except that a buffer that is too small is filled, and its count tells what is needed.
//
// Memory. The caller owns every buffer, and none is kept. Any pointer must be valid for its type and count. Destroy
// each handle once, and not while it is in use.
//
// Threads. Any number of threads may use a handle at once, in the calls that take it as const. A call that changes it
// must have it alone. The library starts no threads, and may be called from a fiber or a thread's destructor.

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The version of this header: 10000 * major + 100 * minor + patch.
#define OBBTREE_VERSION 100

// A query needs no more stack than this, in an optimized build.
#define OBBTREE_QUERY_STACK_BYTES 57344

// How a call ended.
typedef enum ObbtreeStatus {
  // It worked.
  OBBTREE_STATUS_OK = 0,
  // A pointer is null.
  OBBTREE_STATUS_NULL_POINTER = 1,
  // A count, stride, mesh, pose or number is refused.
  OBBTREE_STATUS_BAD_ARGUMENT = 2,
  // The bytes are no saved tree that this release opens.
  OBBTREE_STATUS_BAD_BYTES = 3,
  // The buffer is filled, and the count tells how much more there is.
  OBBTREE_STATUS_BUFFER_TOO_SMALL = 4,
  // A fault in the library, which is worth reporting.
  OBBTREE_STATUS_INTERNAL_ERROR = 5,
} ObbtreeStatus;

// What one pair of bodies remembers of its contacts from frame to frame.
typedef struct ObbtreeMemory ObbtreeMemory;

// A character controller: a capsule that slides, climbs steps, keeps to the ground and rides platforms. Gravity and
// jumps are the caller's.
typedef struct ObbtreeMover ObbtreeMover;

// A robot with its obstacles. Threads may share it for queries. The names that it gives out last as long as it does.
typedef struct ObbtreeRobot ObbtreeRobot;

// Bodies at poses in one world.
typedef struct ObbtreeScene ObbtreeScene;

// A solid convex shape, or a plane.
typedef struct ObbtreeShape ObbtreeShape;

// A mesh with its inside.
typedef struct ObbtreeSolid ObbtreeSolid;

// A triangle mesh with its tree of boxes.
typedef struct ObbtreeTree ObbtreeTree;

// A body's number. They count up from 0 in each scene, and none is given twice.
typedef uint64_t ObbtreeBody;

// A point or a direction.
typedef struct ObbtreeVec3 {
  double x;
  double y;
  double z;
} ObbtreeVec3;

// Any invertible affine map.
typedef struct ObbtreePose {
  // The columns: where B's x, y and z axes go.
  struct ObbtreeVec3 matrix[3];
  struct ObbtreeVec3 translation;
} ObbtreePose;

// Where a step ended. In the air, the ground's fields are zero.
typedef struct ObbtreeMoverState {
  // The centre of the capsule.
  struct ObbtreeVec3 position;
  bool is_grounded;
  // Bodies overlap it and leave it no way out.
  bool is_crushed;
  uint32_t ground_triangle;
  ObbtreeBody ground_body;
  struct ObbtreeVec3 ground_point;
  struct ObbtreeVec3 ground_normal;
  // How the ground under it moved in this step, in the world.
  struct ObbtreePose ground_motion;
} ObbtreeMoverState;

// What a step did. Each body is the last of its kind that the step met, or `UINT64_MAX` if there was none.
typedef struct ObbtreeMoverReport {
  struct ObbtreeMoverState state;
  double height;
  // How far it went, with the ride and with pushes.
  struct ObbtreeVec3 motion;
  ObbtreeBody floor;
  // A slope that is too steep to stand on.
  ObbtreeBody slope;
  ObbtreeBody wall;
  ObbtreeBody ceiling;
  ObbtreeBody pusher;
} ObbtreeMoverReport;

// Two bodies that began or ceased to touch.
typedef struct ObbtreeTouch {
  ObbtreeBody a;
  ObbtreeBody b;
  bool began;
} ObbtreeTouch;

// Start from `obbtree_mover_default_options`, which suit a person in metres.
typedef struct ObbtreeMoverOptions {
  // The capsule's axis, against gravity.
  struct ObbtreeVec3 up;
  // The gap that it keeps to what it stands on or walks into.
  double skin;
  // The steepest slope that it walks up, in radians.
  double max_slope;
  // The highest step that it climbs.
  double step_height;
  // It stays on ground that falls away by up to this much in one step.
  double snap_distance;
} ObbtreeMoverOptions;

// Which bodies a query sees. A null filter passes all.
typedef struct ObbtreeFilter {
  // A body must be a member of one of these groups. `UINT32_MAX` is all of them.
  uint32_t groups;
  // Bodies to leave out, such as the one that asks. It may be null if there are none.
  const ObbtreeBody *excluded;
  size_t excluded_count;
} ObbtreeFilter;

// The first hit of a cast. Without a hit, the rest is zero.
typedef struct ObbtreeCastHit {
  bool hit;
  bool started_in_overlap;
  // The triangle that was hit.
  uint32_t triangle_b;
  // The share of the shift that is free, from 0 to 1.
  double time;
  struct ObbtreeVec3 point;
  // From the shape to what it hits.
  struct ObbtreeVec3 normal;
  // That of the face, which differs on an edge.
  struct ObbtreeVec3 face_normal;
} ObbtreeCastHit;

// The first hit of a cast in a scene.
typedef struct ObbtreeBodyCastHit {
  ObbtreeBody body;
  struct ObbtreeCastHit cast;
} ObbtreeBodyCastHit;

// A triangle of A and one of B, by their places in the lists that the trees were made of.
typedef struct ObbtreePair {
  uint32_t a;
  uint32_t b;
} ObbtreePair;

// The gap between two surfaces, and its nearest points.
typedef struct ObbtreeDistance {
  double distance;
  struct ObbtreeVec3 point_a;
  struct ObbtreeVec3 point_b;
  uint32_t triangle_a;
  uint32_t triangle_b;
} ObbtreeDistance;

// One point of contact.
typedef struct ObbtreeContact {
  // How far B must move along the normal to clear this point. It is negative across a gap.
  double depth;
  struct ObbtreeVec3 point_a;
  struct ObbtreeVec3 point_b;
  uint32_t triangle_a;
  uint32_t triangle_b;
} ObbtreeContact;

// A patch of contact.
typedef struct ObbtreeManifold {
  // From A to B.
  struct ObbtreeVec3 normal;
  // The deepest first.
  struct ObbtreeContact points[4];
  uint32_t point_count;
  // B is wedged or threaded, so the depth is that of this spot alone.
  bool is_local;
  // Its query reached a cap on its work, so a deeper contact may have been missed.
  bool is_capped;
} ObbtreeManifold;

// The first contact of a sweep. Without a hit, the rest is zero.
typedef struct ObbtreeImpact {
  bool hit;
  // The bodies grazed for too long to tell. Nothing touches before `time`.
  bool ran_out;
  // From 0 to 1, and never late.
  double time;
  struct ObbtreeVec3 point;
  struct ObbtreeVec3 normal;
  uint32_t triangle_a;
  uint32_t triangle_b;
} ObbtreeImpact;

// Moving B by `direction * depth` frees it. Without a hit, the rest is zero.
typedef struct ObbtreePenetration {
  bool hit;
  double depth;
  struct ObbtreeVec3 direction;
  struct ObbtreeVec3 point_a;
  struct ObbtreeVec3 point_b;
  uint32_t triangle_a;
  uint32_t triangle_b;
} ObbtreePenetration;

// The nearest hit of a ray, at `origin + t * direction`. Without a hit, the rest is zero.
typedef struct ObbtreeRayHit {
  bool hit;
  uint32_t triangle;
  double t;
  struct ObbtreeVec3 point;
  struct ObbtreeVec3 normal;
  struct ObbtreeVec3 barycentrics;
} ObbtreeRayHit;

// The points `origin + t * direction`, for `t` from 0 to `max_t`, which may be `INFINITY`.
typedef struct ObbtreeRay {
  struct ObbtreeVec3 origin;
  struct ObbtreeVec3 direction;
  double max_t;
} ObbtreeRay;

// An entry of a configuration.
typedef struct ObbtreeJoint {
  const char *name;
  double lower;
  double upper;
} ObbtreeJoint;

// The gap between two links or obstacles, which is minus the depth in an overlap.
typedef struct ObbtreeClearance {
  double distance;
  const char *a;
  const char *b;
  struct ObbtreeVec3 point_a;
  struct ObbtreeVec3 point_b;
  // The direction in which a move of B widens the gap.
  struct ObbtreeVec3 normal;
} ObbtreeClearance;

// A motion is proven to keep its margin until `time`, which is 1 unless it has `hit`. Only then are there names.
typedef struct ObbtreeMotionCheck {
  bool hit;
  // The proof reached its cap on work, so the two may be farther apart.
  bool ran_out;
  double time;
  const char *a;
  const char *b;
} ObbtreeMotionCheck;

// What a body is to the feet of movers.
typedef uint32_t ObbtreeFooting;

// What was set for a body.
typedef struct ObbtreeBodyInfo {
  struct ObbtreePose pose;
  uint32_t member_of;
  uint32_t collides_with;
  ObbtreeFooting footing;
  bool is_trigger;
} ObbtreeBodyInfo;

// The first hit of a ray in a scene.
typedef struct ObbtreeBodyRayHit {
  ObbtreeBody body;
  struct ObbtreeRayHit ray;
} ObbtreeBodyRayHit;

// How a shape is cast. All zeros is the default.
typedef struct ObbtreeCastOptions {
  // The shape stops this far from what it would hit.
  double skin;
  // Ignores the triangles that it comes at from behind, as for a one-way platform.
  bool cull_back_faces;
} ObbtreeCastOptions;

// The nearest body. Without one, the rest is zero.
typedef struct ObbtreeBodyDistance {
  bool found;
  ObbtreeBody body;
  struct ObbtreeDistance gap;
} ObbtreeBodyDistance;

// Two bodies that touch.
typedef struct ObbtreeBodyPair {
  ObbtreeBody a;
  ObbtreeBody b;
} ObbtreeBodyPair;

// A patch of contact between two bodies.
typedef struct ObbtreeBodyManifold {
  struct ObbtreeBodyPair pair;
  struct ObbtreeManifold manifold;
} ObbtreeBodyManifold;

// It blocks from all sides, and its floors are ground.
#define OBBTREE_FOOTING_FIRM 0

// Only its floors block, and only from above.
#define OBBTREE_FOOTING_ONE_WAY 1

// It blocks, but is never ground.
#define OBBTREE_FOOTING_SLIPPERY 2

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Adds a copy of a mover as a body, which the scene keeps at the mover's position and height.
enum ObbtreeStatus obbtree_scene_insert_mover(struct ObbtreeScene *scene,
                                              const struct ObbtreeMover *mover,
                                              ObbtreeBody *body);

// Makes a copy of the mover that a body is.
enum ObbtreeStatus obbtree_scene_mover(const struct ObbtreeScene *scene, ObbtreeBody body, struct ObbtreeMover **copy);

// Gives a body the state of a mover, as after it was teleported or has crouched.
enum ObbtreeStatus obbtree_scene_set_mover(struct ObbtreeScene *scene,
                                           ObbtreeBody body,
                                           const struct ObbtreeMover *mover);

// Steps each mover in turn, and tells what each did. The scene is up to date afterward.
//
// # Safety
// All three arrays must hold `count` items.
enum ObbtreeStatus obbtree_scene_step_movers(struct ObbtreeScene *scene,
                                             const ObbtreeBody *bodies,
                                             const struct ObbtreeVec3 *displacements,
                                             size_t count,
                                             struct ObbtreeMoverReport *reports);

// Takes the next touch that waits, and tells whether there was one. The first call starts with all that touch, and
// from then on the scene keeps each until it is taken.
enum ObbtreeStatus obbtree_scene_take_touch(struct ObbtreeScene *scene, struct ObbtreeTouch *touch, bool *found);

// Copies a mesh and builds its tree. A vertex is three floats, and a triangle three indices. Each stride is the bytes
// from one to the next, or 0 if they are packed.
//
// # Safety
// Both arrays must hold as many as their counts say.
enum ObbtreeStatus obbtree_tree_create(const float *vertices,
                                       size_t vertex_count,
                                       size_t vertex_stride,
                                       const uint32_t *indices,
                                       size_t triangle_count,
                                       size_t triangle_stride,
                                       struct ObbtreeTree **tree);

// The same from doubles, for a mesh far from its origin.
//
// # Safety
// Both arrays must hold as many as their counts say.
enum ObbtreeStatus obbtree_tree_create_f64(const double *vertices,
                                           size_t vertex_count,
                                           size_t vertex_stride,
                                           const uint32_t *indices,
                                           size_t triangle_count,
                                           size_t triangle_stride,
                                           struct ObbtreeTree **tree);

// Moves the vertices, which must be as many as before, and fits the boxes to them. A solid or a scene that has the
// tree keeps it as it was; see `obbtree_scene_set_tree`.
//
// # Safety
// The array must hold `count` vertices, and no other call may use the tree meanwhile.
enum ObbtreeStatus obbtree_tree_refit(struct ObbtreeTree *tree, const float *vertices, size_t count, size_t stride);

// The same from doubles.
//
// # Safety
// The array must hold `count` vertices, and no other call may use the tree meanwhile.
enum ObbtreeStatus obbtree_tree_refit_f64(struct ObbtreeTree *tree,
                                          const double *vertices,
                                          size_t count,
                                          size_t stride);

// Opens a saved tree. Any bytes give either a sound tree or an error.
//
// # Safety
// There must be `size` bytes.
enum ObbtreeStatus obbtree_tree_from_bytes(const uint8_t *bytes, size_t size, struct ObbtreeTree **tree);

// Writes the saved format. With a capacity of 0 the buffer may be null, and `size` tells what is needed.
//
// # Safety
// The buffer must hold `capacity` bytes.
enum ObbtreeStatus obbtree_tree_to_bytes(const struct ObbtreeTree *tree, uint8_t *bytes, size_t capacity, size_t *size);

// Finds the inside of any mesh. The solid stays valid after its tree is destroyed.
enum ObbtreeStatus obbtree_solid_create(const struct ObbtreeTree *tree, struct ObbtreeSolid **solid);

// Makes an empty memory. Keep one for each pair of bodies.
enum ObbtreeStatus obbtree_memory_create(struct ObbtreeMemory **memory);

// Frees a tree.
enum ObbtreeStatus obbtree_tree_destroy(struct ObbtreeTree *tree);

// Frees a solid.
enum ObbtreeStatus obbtree_solid_destroy(struct ObbtreeSolid *solid);

// Frees a memory.
enum ObbtreeStatus obbtree_memory_destroy(struct ObbtreeMemory *memory);

// y is up, with a skin of 0.02, slopes of 45 degrees, steps of 0.35 and a snap distance of 0.3.
struct ObbtreeMoverOptions obbtree_mover_default_options(void);

// Makes a mover in the air. `height` is the whole capsule's, and `position` is its centre.
enum ObbtreeStatus obbtree_mover_create(double radius,
                                        double height,
                                        struct ObbtreeMoverOptions options,
                                        struct ObbtreeVec3 position,
                                        struct ObbtreeMover **mover);

// Makes a copy, which holds all that changes and so can roll a game back.
enum ObbtreeStatus obbtree_mover_clone(const struct ObbtreeMover *mover, struct ObbtreeMover **copy);

// What its last step did.
enum ObbtreeStatus obbtree_mover_report(const struct ObbtreeMover *mover, struct ObbtreeMoverReport *report);

// Frees a mover.
enum ObbtreeStatus obbtree_mover_destroy(struct ObbtreeMover *mover);

// Puts it in the air at a position.
enum ObbtreeStatus obbtree_mover_teleport(struct ObbtreeMover *mover, struct ObbtreeVec3 position);

// Rides the ground, gets out of what overlaps it, and then moves by as much of `displacement` as it can.
//
// # Safety
// The filter's list must hold its count.
enum ObbtreeStatus obbtree_mover_step(struct ObbtreeMover *mover,
                                      const struct ObbtreeScene *scene,
                                      struct ObbtreeVec3 displacement,
                                      const struct ObbtreeFilter *filter,
                                      struct ObbtreeMoverState *state);

// Crouches or stands up, with the feet where they are. Without room, it changes nothing.
//
// # Safety
// The filter's list must hold its count.
enum ObbtreeStatus obbtree_mover_set_height(struct ObbtreeMover *mover,
                                            const struct ObbtreeScene *scene,
                                            double height,
                                            const struct ObbtreeFilter *filter,
                                            bool *has_room);

// What the last step ran into, in order.
//
// # Safety
// The buffer must hold `capacity` items.
enum ObbtreeStatus obbtree_mover_hits(const struct ObbtreeMover *mover,
                                      struct ObbtreeBodyCastHit *hits,
                                      size_t capacity,
                                      size_t *count);

// Whether the surfaces share a point, exactly. Touching counts.
enum ObbtreeStatus obbtree_collide(const struct ObbtreeTree *a,
                                   const struct ObbtreeTree *b,
                                   const struct ObbtreePose *pose,
                                   bool *result);

// Every pair of triangles that meet, in no particular order.
//
// # Safety
// The buffer must hold `capacity` pairs.
enum ObbtreeStatus obbtree_collide_all(const struct ObbtreeTree *a,
                                       const struct ObbtreeTree *b,
                                       const struct ObbtreePose *pose,
                                       struct ObbtreePair *pairs,
                                       size_t capacity,
                                       size_t *count);

// The least distance between the surfaces, which is 0 exactly where they collide.
enum ObbtreeStatus obbtree_distance(const struct ObbtreeTree *a,
                                    const struct ObbtreeTree *b,
                                    const struct ObbtreePose *pose,
                                    struct ObbtreeDistance *result);

// The patches in which A and B penetrate, touch, or face each other within `margin`. 16 are seldom too few.
//
// # Safety
// The buffer must hold `capacity` manifolds.
enum ObbtreeStatus obbtree_contacts(const struct ObbtreeTree *a,
                                    const struct ObbtreeTree *b,
                                    const struct ObbtreePose *pose,
                                    double margin,
                                    struct ObbtreeManifold *manifolds,
                                    size_t capacity,
                                    size_t *count);

// The same with the pair's memory, which makes a resting pair cheap and keeps a body on its side of a sheet.
//
// # Safety
// The buffer must hold `capacity` manifolds.
enum ObbtreeStatus obbtree_memory_contacts(struct ObbtreeMemory *memory,
                                           const struct ObbtreeTree *a,
                                           const struct ObbtreeTree *b,
                                           const struct ObbtreePose *pose,
                                           double margin,
                                           struct ObbtreeManifold *manifolds,
                                           size_t capacity,
                                           size_t *count);

// The first contact as B's origin goes straight from one pose to another, and B turns about it the short way round.
// It may be early by the distance `tolerance`.
enum ObbtreeStatus obbtree_sweep(const struct ObbtreeTree *a,
                                 const struct ObbtreeTree *b,
                                 const struct ObbtreePose *from,
                                 const struct ObbtreePose *to,
                                 double tolerance,
                                 struct ObbtreeImpact *result);

// The point of a mesh at a pose that is nearest to `point`. It is the result's `point_b`.
enum ObbtreeStatus obbtree_nearest_point(struct ObbtreeVec3 point,
                                         const struct ObbtreeTree *mesh,
                                         const struct ObbtreePose *pose,
                                         struct ObbtreeDistance *result);

// The same for a solid, with a distance that is negative inside.
enum ObbtreeStatus obbtree_solid_signed_distance(const struct ObbtreeSolid *solid,
                                                 struct ObbtreeVec3 point,
                                                 const struct ObbtreePose *pose,
                                                 struct ObbtreeDistance *result);

// Whether a point is inside a solid at a pose.
enum ObbtreeStatus obbtree_solid_contains(const struct ObbtreeSolid *solid,
                                          struct ObbtreeVec3 point,
                                          const struct ObbtreePose *pose,
                                          bool *result);

// Whether two solids overlap, also where one is wholly inside the other.
enum ObbtreeStatus obbtree_collide_solids(const struct ObbtreeSolid *a,
                                          const struct ObbtreeSolid *b,
                                          const struct ObbtreePose *pose,
                                          bool *result);

// A short translation of B that parts two solids. Its depth is an upper bound on the shortest.
enum ObbtreeStatus obbtree_penetration(const struct ObbtreeSolid *a,
                                       const struct ObbtreeSolid *b,
                                       const struct ObbtreePose *pose,
                                       struct ObbtreePenetration *result);

// The nearest hit of a ray on a mesh at a pose.
enum ObbtreeStatus obbtree_cast_ray(struct ObbtreeVec3 origin,
                                    struct ObbtreeVec3 direction,
                                    const struct ObbtreeTree *mesh,
                                    const struct ObbtreePose *pose,
                                    struct ObbtreeRayHit *result);

// The nearest hit of each ray. The answers are the same as one by one, and come sooner.
//
// # Safety
// `rays` and `hits` must each hold `count`.
enum ObbtreeStatus obbtree_cast_rays(const struct ObbtreeRay *rays,
                                     size_t count,
                                     const struct ObbtreeTree *mesh,
                                     const struct ObbtreePose *pose,
                                     struct ObbtreeRayHit *hits);

// Reads a URDF and its meshes. `srdf` may be null. `package://NAME` is looked for in each of `packages`, and then in the
// folders above the URDF.
//
// # Safety
// Each path must be UTF-8 that ends in a zero, and `packages` must hold its count.
enum ObbtreeStatus obbtree_robot_load(const char *urdf,
                                      const char *srdf,
                                      const char *const *packages,
                                      size_t package_count,
                                      bool uses_visuals,
                                      struct ObbtreeRobot **robot);

// Frees a robot.
enum ObbtreeStatus obbtree_robot_destroy(struct ObbtreeRobot *robot);

// The joints that a configuration sets, in its order.
//
// # Safety
// The buffer must hold `capacity` items.
enum ObbtreeStatus obbtree_robot_joints(const struct ObbtreeRobot *robot,
                                        struct ObbtreeJoint *joints,
                                        size_t capacity,
                                        size_t *count);

// Adds a mesh as an obstacle. It has an inside if it faces outward and has no wide holes.
//
// # Safety
// The name must end in a zero.
enum ObbtreeStatus obbtree_robot_add_mesh(struct ObbtreeRobot *robot,
                                          const char *name,
                                          const struct ObbtreeTree *tree,
                                          const struct ObbtreePose *pose);

// Adds a shape as an obstacle.
//
// # Safety
// The name must end in a zero.
enum ObbtreeStatus obbtree_robot_add_shape(struct ObbtreeRobot *robot,
                                           const char *name,
                                           const struct ObbtreeShape *shape,
                                           const struct ObbtreePose *pose);

// Adds balls of `radius` about some points as an obstacle, or replaces the one of that name. Points that are not finite
// are dropped.
//
// # Safety
// The name must end in a zero, and `points` must hold its count.
enum ObbtreeStatus obbtree_robot_set_cloud(struct ObbtreeRobot *robot,
                                           const char *name,
                                           const struct ObbtreeVec3 *points,
                                           size_t count,
                                           double radius,
                                           const struct ObbtreePose *pose);

// Moves an obstacle.
//
// # Safety
// The name must end in a zero.
enum ObbtreeStatus obbtree_robot_set_pose(struct ObbtreeRobot *robot, const char *name, const struct ObbtreePose *pose);

// Takes an obstacle out.
//
// # Safety
// The name must end in a zero.
enum ObbtreeStatus obbtree_robot_remove(struct ObbtreeRobot *robot, const char *name);

// Sets whether two links or obstacles are left out of all answers.
//
// # Safety
// Both names must end in a zero.
enum ObbtreeStatus obbtree_robot_set_ignored(struct ObbtreeRobot *robot, const char *a, const char *b, bool is_ignored);

// Whether any pair touches, or is within `margin`.
//
// # Safety
// `q` must have a value for each joint.
enum ObbtreeStatus obbtree_robot_collide(const struct ObbtreeRobot *robot, const double *q, double margin, bool *hit);

// The least gap. If no pair is within `limit`, it is infinite and the names are null.
//
// # Safety
// `q` must have a value for each joint.
enum ObbtreeStatus obbtree_robot_distance(const struct ObbtreeRobot *robot,
                                          const double *q,
                                          double limit,
                                          struct ObbtreeClearance *gap);

// Each pair that is within `limit`. Row `k` of `jacobian` gets the derivatives of gap `k` by each joint.
//
// # Safety
// `q` must have a value for each joint. `gaps` must hold `capacity` items, and `jacobian` as many rows.
enum ObbtreeStatus obbtree_robot_distances(const struct ObbtreeRobot *robot,
                                           const double *q,
                                           double limit,
                                           struct ObbtreeClearance *gaps,
                                           double *jacobian,
                                           size_t capacity,
                                           size_t *count);

// Proves that the straight line from `start` to `end` keeps `margin`, or gives the first time at which it may not.
//
// # Safety
// Both must have a value for each joint.
enum ObbtreeStatus obbtree_robot_check_motion(const struct ObbtreeRobot *robot,
                                              const double *start,
                                              const double *end,
                                              double margin,
                                              struct ObbtreeMotionCheck *check);

// Whether that finds no hit. It refuses a blocked line many times as soon, so use it for a planner's edges.
//
// # Safety
// Both must have a value for each joint.
enum ObbtreeStatus obbtree_robot_is_motion_free(const struct ObbtreeRobot *robot,
                                                const double *start,
                                                const double *end,
                                                double margin,
                                                bool *is_free);

// Makes an empty scene, whose contacts also cover gaps up to `margin`.
enum ObbtreeStatus obbtree_scene_create(double margin, struct ObbtreeScene **scene);

// Makes a copy with the same numbers, movers and waiting touches, which can roll a game back. Meshes are shared.
enum ObbtreeStatus obbtree_scene_clone(const struct ObbtreeScene *scene, struct ObbtreeScene **copy);

// Sets what a body is to movers.
enum ObbtreeStatus obbtree_scene_set_footing(struct ObbtreeScene *scene, ObbtreeBody body, ObbtreeFooting footing);

// Runs a body's surface on by a shift in its own frame, as a conveyor's belt does. Call it in each frame.
enum ObbtreeStatus obbtree_scene_convey(struct ObbtreeScene *scene, ObbtreeBody body, struct ObbtreeVec3 shift);

// What was set for a body.
enum ObbtreeStatus obbtree_scene_body(const struct ObbtreeScene *scene, ObbtreeBody body, struct ObbtreeBodyInfo *info);

// The numbers of all bodies.
//
// # Safety
// The buffer must hold `capacity` items.
enum ObbtreeStatus obbtree_scene_bodies(const struct ObbtreeScene *scene,
                                        ObbtreeBody *bodies,
                                        size_t capacity,
                                        size_t *count);

// Frees a scene.
enum ObbtreeStatus obbtree_scene_destroy(struct ObbtreeScene *scene);

// Adds a mesh. It is only a surface, so a closed room has space inside. The tree may be destroyed afterward.
enum ObbtreeStatus obbtree_scene_insert(struct ObbtreeScene *scene,
                                        const struct ObbtreeTree *tree,
                                        const struct ObbtreePose *pose,
                                        ObbtreeBody *body);

// Adds a mesh with its inside.
enum ObbtreeStatus obbtree_scene_insert_solid(struct ObbtreeScene *scene,
                                              const struct ObbtreeSolid *solid,
                                              const struct ObbtreePose *pose,
                                              ObbtreeBody *body);

// Adds a shape.
enum ObbtreeStatus obbtree_scene_insert_shape(struct ObbtreeScene *scene,
                                              const struct ObbtreeShape *shape,
                                              const struct ObbtreePose *pose,
                                              ObbtreeBody *body);

// Takes a body out.
enum ObbtreeStatus obbtree_scene_remove(struct ObbtreeScene *scene, ObbtreeBody body);

// Moves a body. It carries a mover that stands on it.
enum ObbtreeStatus obbtree_scene_set_pose(struct ObbtreeScene *scene, ObbtreeBody body, const struct ObbtreePose *pose);

// Puts a body at a pose that it did not travel to, so it carries nothing.
enum ObbtreeStatus obbtree_scene_teleport(struct ObbtreeScene *scene, ObbtreeBody body, const struct ObbtreePose *pose);

// Gives a body another mesh, as after a refit.
enum ObbtreeStatus obbtree_scene_set_tree(struct ObbtreeScene *scene, ObbtreeBody body, const struct ObbtreeTree *tree);

// Two bodies may collide if each is a member of a group, by its bit, that the other collides with.
enum ObbtreeStatus obbtree_scene_set_groups(struct ObbtreeScene *scene,
                                            ObbtreeBody body,
                                            uint32_t member_of,
                                            uint32_t collides_with);

// A trigger overlaps and touches others, but stops no ray, cast or mover, and has no contacts.
enum ObbtreeStatus obbtree_scene_set_trigger(struct ObbtreeScene *scene, ObbtreeBody body, bool is_trigger);

// Sets whether a pair is left out of all answers.
enum ObbtreeStatus obbtree_scene_set_ignored(struct ObbtreeScene *scene, ObbtreeBody a, ObbtreeBody b, bool is_ignored);

// Readies the scene for queries. They give an error if it has changed since.
enum ObbtreeStatus obbtree_scene_update(struct ObbtreeScene *scene);

// The first hit of a ray. One that starts inside a solid or a shape hits it at `t = 0`.
//
// # Safety
// The filter's list must hold its count.
enum ObbtreeStatus obbtree_scene_cast_ray(const struct ObbtreeScene *scene,
                                          struct ObbtreeRay ray,
                                          const struct ObbtreeFilter *filter,
                                          struct ObbtreeBodyRayHit *result);

// The first hit of each ray.
//
// # Safety
// `rays` and `hits` must each hold `count`. The filter's list must hold its count.
enum ObbtreeStatus obbtree_scene_cast_rays(const struct ObbtreeScene *scene,
                                           const struct ObbtreeRay *rays,
                                           size_t count,
                                           const struct ObbtreeFilter *filter,
                                           struct ObbtreeBodyRayHit *hits);

// The first hit as a shape moves by `shift`. It slides over the seams between bodies.
//
// # Safety
// The filter's list must hold its count.
enum ObbtreeStatus obbtree_scene_cast_shape(const struct ObbtreeScene *scene,
                                            const struct ObbtreeShape *shape,
                                            const struct ObbtreePose *shape_pose,
                                            struct ObbtreeVec3 shift,
                                            struct ObbtreeCastOptions options,
                                            const struct ObbtreeFilter *filter,
                                            struct ObbtreeBodyCastHit *result);

// The first hit on each body that a shape meets as it moves by `shift`, the earliest first. Triggers count.
//
// # Safety
// The buffer must hold `capacity` items. The filter's list must hold its count.
enum ObbtreeStatus obbtree_scene_cast_shape_all(const struct ObbtreeScene *scene,
                                                const struct ObbtreeShape *shape,
                                                const struct ObbtreePose *shape_pose,
                                                struct ObbtreeVec3 shift,
                                                const struct ObbtreeFilter *filter,
                                                struct ObbtreeBodyCastHit *hits,
                                                size_t capacity,
                                                size_t *count);

// The bodies that a shape touches.
//
// # Safety
// The buffer must hold `capacity` items. The filter's list must hold its count.
enum ObbtreeStatus obbtree_scene_overlaps(const struct ObbtreeScene *scene,
                                          const struct ObbtreeShape *shape,
                                          const struct ObbtreePose *shape_pose,
                                          const struct ObbtreeFilter *filter,
                                          ObbtreeBody *bodies,
                                          size_t capacity,
                                          size_t *count);

// The body nearest to a point, within `cutoff`, which may be `INFINITY`. The point on it is the gap's `point_b`.
//
// # Safety
// The filter's list must hold its count.
enum ObbtreeStatus obbtree_scene_nearest_to_point(const struct ObbtreeScene *scene,
                                                  struct ObbtreeVec3 point,
                                                  double cutoff,
                                                  const struct ObbtreeFilter *filter,
                                                  struct ObbtreeBodyDistance *result);

// Every pair of bodies that touch.
//
// # Safety
// The buffer must hold `capacity` items.
enum ObbtreeStatus obbtree_scene_colliding_pairs(const struct ObbtreeScene *scene,
                                                 struct ObbtreeBodyPair *pairs,
                                                 size_t capacity,
                                                 size_t *count);

// The contacts of all pairs within the scene's margin, by pair. Asking again with a larger buffer costs little.
//
// # Safety
// The buffer must hold `capacity` items.
enum ObbtreeStatus obbtree_scene_contacts(const struct ObbtreeScene *scene,
                                          struct ObbtreeBodyManifold *manifolds,
                                          size_t capacity,
                                          size_t *count);

// All points within `radius` of `center`.
enum ObbtreeStatus obbtree_shape_create_sphere(struct ObbtreeVec3 center, double radius, struct ObbtreeShape **shape);

// All points within `radius` of a segment.
enum ObbtreeStatus obbtree_shape_create_capsule(struct ObbtreeVec3 from,
                                                struct ObbtreeVec3 to,
                                                double radius,
                                                struct ObbtreeShape **shape);

// A box along the axes. A pose turns it.
enum ObbtreeStatus obbtree_shape_create_cuboid(struct ObbtreeVec3 center,
                                               struct ObbtreeVec3 half_extents,
                                               struct ObbtreeShape **shape);

// The plane through a point. Its front is the side that `normal` points to.
enum ObbtreeStatus obbtree_shape_create_plane(struct ObbtreeVec3 point,
                                              struct ObbtreeVec3 normal,
                                              struct ObbtreeShape **shape);

// The cylinder between the centres of its caps.
enum ObbtreeStatus obbtree_shape_create_cylinder(struct ObbtreeVec3 from,
                                                 struct ObbtreeVec3 to,
                                                 double radius,
                                                 struct ObbtreeShape **shape);

// The cone from the centre of its base to its apex.
enum ObbtreeStatus obbtree_shape_create_cone(struct ObbtreeVec3 base,
                                             struct ObbtreeVec3 apex,
                                             double radius,
                                             struct ObbtreeShape **shape);

// The convex hull of some points.
//
// # Safety
// There must be `count` points.
enum ObbtreeStatus obbtree_shape_create_hull(const struct ObbtreeVec3 *points,
                                             size_t count,
                                             struct ObbtreeShape **shape);

// All points within `radius` of another shape.
enum ObbtreeStatus obbtree_shape_create_rounded(const struct ObbtreeShape *core,
                                                double radius,
                                                struct ObbtreeShape **shape);

// Frees a shape.
enum ObbtreeStatus obbtree_shape_destroy(struct ObbtreeShape *shape);

// Whether a shape touches a mesh's surface.
enum ObbtreeStatus obbtree_shape_collide(const struct ObbtreeShape *shape,
                                         const struct ObbtreePose *shape_pose,
                                         const struct ObbtreeTree *mesh,
                                         const struct ObbtreePose *mesh_pose,
                                         bool *result);

// The gap between a shape and a mesh's surface.
enum ObbtreeStatus obbtree_shape_distance(const struct ObbtreeShape *shape,
                                          const struct ObbtreePose *shape_pose,
                                          const struct ObbtreeTree *mesh,
                                          const struct ObbtreePose *mesh_pose,
                                          struct ObbtreeDistance *result);

// As `obbtree_contacts`, for a shape and a mesh.
//
// # Safety
// The buffer must hold `capacity` manifolds.
enum ObbtreeStatus obbtree_shape_contacts(const struct ObbtreeShape *shape,
                                          const struct ObbtreePose *shape_pose,
                                          const struct ObbtreeTree *mesh,
                                          const struct ObbtreePose *mesh_pose,
                                          double margin,
                                          struct ObbtreeManifold *manifolds,
                                          size_t capacity,
                                          size_t *count);

// The first hit on a mesh, as a shape moves by `shift`. What it slides along or leaves is no hit.
enum ObbtreeStatus obbtree_shape_cast(const struct ObbtreeShape *shape,
                                      const struct ObbtreePose *shape_pose,
                                      struct ObbtreeVec3 shift,
                                      const struct ObbtreeTree *mesh,
                                      const struct ObbtreePose *mesh_pose,
                                      struct ObbtreeCastOptions options,
                                      struct ObbtreeCastHit *result);

// As `obbtree_sweep`, where the shape moves and turns from one pose to another, and the mesh stands still.
enum ObbtreeStatus obbtree_shape_sweep(const struct ObbtreeShape *shape,
                                       const struct ObbtreePose *from,
                                       const struct ObbtreePose *to,
                                       const struct ObbtreeTree *mesh,
                                       const struct ObbtreePose *mesh_pose,
                                       double tolerance,
                                       struct ObbtreeImpact *result);

// The text of this thread's last error, or an empty one. It lasts until the thread's next error.
const char *obbtree_last_error(void);

// `OBBTREE_VERSION` of the library that is linked. Any that is not below the header's will do.
uint32_t obbtree_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus
