// obbtree: exact collision detection for triangle meshes. cbindgen writes this file from crates/c/src.
//
// Poses. A pose carries B into A's frame, and points and lengths are in A's frame. Its matrix is stored by COLUMNS:
// p -> matrix[0] * p.x + matrix[1] * p.y + matrix[2] * p.z + translation. It may scale, stretch and mirror.
//
// Errors. Each call returns a status, and a null pointer is an error. After an error the outputs are unchanged,
// except that a buffer that is too small is filled, and its count tells what is needed.
//
// Memory. The caller owns every buffer, and none is kept. Any pointer must be valid for its type and count. Destroy
// each handle once, and not while it is in use.
//
// Threads. Any number of threads may use one tree or solid at once. A contact memory serves one thread at a time.
// The library starts no threads.

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

// A mesh with its inside.
typedef struct ObbtreeSolid ObbtreeSolid;

// A triangle mesh with its tree of boxes.
typedef struct ObbtreeTree ObbtreeTree;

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

// The nearest hit of a ray, at `origin + t * direction`. Without a hit, the rest is zero.
typedef struct ObbtreeRayHit {
  bool hit;
  uint32_t triangle;
  double t;
  struct ObbtreeVec3 point;
  struct ObbtreeVec3 normal;
  struct ObbtreeVec3 barycentrics;
} ObbtreeRayHit;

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

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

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

// The nearest hit of a ray on a mesh at a pose.
enum ObbtreeStatus obbtree_cast_ray(struct ObbtreeVec3 origin,
                                    struct ObbtreeVec3 direction,
                                    const struct ObbtreeTree *mesh,
                                    const struct ObbtreePose *pose,
                                    struct ObbtreeRayHit *result);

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

// The text of this thread's last error, or an empty one. It lasts until the thread's next error.
const char *obbtree_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus
