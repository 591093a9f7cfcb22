// The queries on meshes. Those that take a mesh as a solid find its inside at their first call.
import type { Distance, Impact, Manifold, Penetration, RayHit, RayHits } from "./answers.js";
import type { Matrix, Positions, Vector } from "./inputs.js";
import * as input from "./inputs.js";
import * as native from "./queries.js";
import { type ObbTree, tree } from "./tree.js";

/** Whether the surfaces share a point, exactly. `matrix` is B's pose in A's frame. */
export function collide(a: ObbTree, b: ObbTree, matrix?: Matrix): boolean {
  return native.collide(tree(a), tree(b), input.matrix(matrix));
}

/** The triangles that meet, sorted: one of A and then one of B, for each pair. */
export function collideAll(a: ObbTree, b: ObbTree, matrix?: Matrix): Uint32Array {
  return native.collide_all(tree(a), tree(b), input.matrix(matrix));
}

/** The least distance between the surfaces, which is 0 exactly where they collide. */
export function distance(a: ObbTree, b: ObbTree, matrix?: Matrix): Distance {
  return native.distance(tree(a), tree(b), input.matrix(matrix));
}

/** The patches in which A and B penetrate, touch, or face each other within `margin`. */
export function contacts(a: ObbTree, b: ObbTree, matrix?: Matrix, margin?: number): Manifold[] {
  return native.contacts(tree(a), tree(b), input.matrix(matrix), margin ?? 0);
}

/** The first contact as B goes from one pose to another, or `null`. It may be early by the distance `tolerance`. */
export function sweep(a: ObbTree, b: ObbTree, from: Matrix, to: Matrix, tolerance = 1e-6): Impact | null {
  return native.sweep(tree(a), tree(b), input.matrix(from), input.matrix(to), tolerance);
}

/** Whether the meshes overlap as solids, also where one is wholly inside the other. */
export function collideSolids(a: ObbTree, b: ObbTree, matrix?: Matrix): boolean {
  return native.collide_solids(tree(a), tree(b), input.matrix(matrix));
}

/** A short move of B that parts the meshes as solids, or `null`. */
export function penetration(a: ObbTree, b: ObbTree, matrix?: Matrix): Penetration | null {
  return native.penetration(tree(a), tree(b), input.matrix(matrix));
}

/** The point of a mesh at the pose `matrix` that is nearest to `point`. It is the answer's `pointB`. */
export function nearestPoint(point: Vector, mesh: ObbTree, matrix?: Matrix): Distance {
  return tree(mesh).nearest_point(input.vector(point), input.matrix(matrix));
}

/** The same, with a distance that is negative inside the mesh as a solid. */
export function signedDistance(point: Vector, mesh: ObbTree, matrix?: Matrix): Distance {
  return tree(mesh).signed_distance(input.vector(point), input.matrix(matrix));
}

/** Whether a point is inside a mesh as a solid. */
export function isInside(point: Vector, mesh: ObbTree, matrix?: Matrix): boolean {
  return tree(mesh).contains(input.vector(point), input.matrix(matrix));
}

/** The nearest hit of a ray on a mesh at the pose `matrix`, or `null`. */
export function castRay(origin: Vector, direction: Vector, mesh: ObbTree, matrix?: Matrix): RayHit | null {
  return native.cast_ray(input.vector(origin), input.vector(direction), tree(mesh), input.matrix(matrix));
}

/** The same for many rays, and sooner. A single origin goes with every direction. */
export function castRays(origins: Positions | Vector, directions: Positions, mesh: ObbTree, matrix?: Matrix): RayHits {
  return native.cast_rays(input.origins(origins), input.positions(directions), tree(mesh), input.matrix(matrix));
}
