import type { Distance, Impact, Manifold, OnBody, RayHit, RayHits } from "./answers.js";
import { Handle, nativeOf, wrapped } from "./handle.js";
import type { CastOptions, Filter, Matrix, Positions, Vector } from "./inputs.js";
import * as input from "./inputs.js";
import * as native from "./queries.js";
import { Shape, shape } from "./shape.js";
import { type ObbTree, tree } from "./tree.js";

/** @internal */
export const scene = (handle: Scene): native.Scene => nativeOf(handle, native.Scene, "Scene");

/** @internal WebAssembly would take `null` for body 0. */
export const numberOf = (body: number): number => (typeof body === "number" ? body : NaN);

/** What a body is to movers. A one-way platform blocks only from above, and a slippery body is never ground. */
export type Footing = "firm" | "one_way" | "slippery";

/** What was set for a body. */
export interface Body {
  matrix: Float64Array;
  memberOf: number;
  collidesWith: number;
  isTrigger: boolean;
  footing: Footing;
}

/** Hits beyond `maxT` do not count. */
export type RayOptions = Filter & { maxT?: number };

/**
 * Bodies at poses in one world. A body is known by the number that it got, which no later body gets. The scene keeps
 * what a body is made of, so that may be freed.
 */
export class Scene extends Handle {
  /** Its contacts also cover gaps up to `margin`. */
  constructor(margin = 0) {
    super({ native: new native.Scene(margin) });
  }

  /** Adds a shape, or a mesh as a surface, so that a closed room has space inside. */
  insert(body: ObbTree | Shape, matrix?: Matrix): number {
    return body instanceof Shape
      ? scene(this).insert_shape(shape(body), body.place, input.matrix(matrix))
      : scene(this).insert(tree(body), input.matrix(matrix));
  }

  /** Adds a mesh with its inside. */
  insertSolid(mesh: ObbTree, matrix?: Matrix): number {
    return scene(this).insert_solid(tree(mesh), input.matrix(matrix));
  }

  /** Takes a body out. */
  remove(body: number): void {
    scene(this).remove(numberOf(body));
  }

  /** Moves a body. It carries a mover that stands on it. */
  setPose(body: number, matrix: Matrix): void {
    scene(this).set_pose(numberOf(body), input.matrix(matrix));
  }

  /** Puts a body at a pose that it did not travel to, so it carries nothing. */
  teleport(body: number, matrix: Matrix): void {
    scene(this).teleport(numberOf(body), input.matrix(matrix));
  }

  /** Gives a body another mesh, as after a refit. */
  setTree(body: number, mesh: ObbTree): void {
    scene(this).set_tree(numberOf(body), tree(mesh));
  }

  /** Two bodies may collide if each is a member of a group, by its bit, that the other collides with. */
  setGroups(body: number, memberOf: number, collidesWith = -1): void {
    scene(this).set_groups(numberOf(body), memberOf, collidesWith);
  }

  /** A trigger overlaps and touches others, but stops no ray, cast or mover, and has no contacts. */
  setTrigger(body: number, isTrigger = true): void {
    scene(this).set_trigger(numberOf(body), isTrigger);
  }

  /** Sets whether a pair is left out of all answers. */
  setIgnored(a: number, b: number, isIgnored = true): void {
    scene(this).set_ignored(numberOf(a), numberOf(b), isIgnored);
  }

  /** Sets what a body is to movers. */
  setFooting(body: number, footing: Footing): void {
    scene(this).set_footing(numberOf(body), String(footing));
  }

  /** Runs a body's surface on by a shift in its own frame, as a conveyor's belt does. Call it in each frame. */
  convey(body: number, shift: Vector): void {
    scene(this).convey(numberOf(body), input.vector(shift));
  }

  /** With the same numbers, movers and waiting touches, so it can roll a game back. */
  clone(): Scene {
    return wrapped(Scene, scene(this).copy());
  }

  /** The numbers of all bodies. */
  bodies(): number[] {
    return scene(this).bodies();
  }

  /** What was set for a body. */
  body(body: number): Body {
    return scene(this).body(numberOf(body));
  }

  /** Steps each body that is a mover in turn, by its three numbers of `displacements`. */
  stepMovers(bodies: ArrayLike<number>, displacements: Positions): void {
    scene(this).step_movers(Float64Array.from(bodies, numberOf), input.positions(displacements));
  }

  /** Each pair that began or ceased to touch since the last call, in order. The first call gives all that touch. */
  takeTouches(): { bodyA: number; bodyB: number; began: boolean }[] {
    return scene(this).take_touches();
  }

  /** The first hit on each body that a shape meets as it moves by `shift`, the earliest first. Triggers count. */
  castShapeAll(moving: Shape, shift: Vector, options: Filter = {}): OnBody<Impact>[] {
    return scene(this).cast_shape_all(shape(moving), moving.place, input.vector(shift), ...input.filter(options));
  }

  /** The first hit of a ray, or `null`. One that starts inside a solid or a shape hits it at `t = 0`. */
  castRay(origin: Vector, direction: Vector, options: RayOptions = {}): OnBody<RayHit> | null {
    return scene(this).cast_ray(
      input.vector(origin),
      input.vector(direction),
      options.maxT ?? Infinity,
      ...input.filter(options),
    );
  }

  /** The same for many rays. A single origin goes with every direction, and a miss has the body -1. */
  castRays(
    origins: Positions | Vector,
    directions: Positions,
    options: RayOptions = {},
  ): RayHits & { body: Float64Array } {
    return scene(this).cast_rays(
      input.origins(origins),
      input.positions(directions),
      options.maxT ?? Infinity,
      ...input.filter(options),
    );
  }

  /** The first hit as a shape moves by `shift`, or `null`. It slides over the seams between bodies. */
  castShape(moving: Shape, shift: Vector, options: CastOptions & Filter = {}): OnBody<Impact> | null {
    return scene(this).cast_shape(
      shape(moving),
      moving.place,
      input.vector(shift),
      ...input.castOptions(options),
      ...input.filter(options),
    );
  }

  /** The bodies that a shape touches. */
  overlaps(probe: Shape, options: Filter = {}): number[] {
    return scene(this).overlaps(shape(probe), probe.place, ...input.filter(options));
  }

  /** The body nearest to a point, or `null` if there is none. The point on it is `pointB`. */
  nearestToPoint(point: Vector, options: Filter = {}): OnBody<Distance> | null {
    return scene(this).nearest_to_point(input.vector(point), ...input.filter(options));
  }

  /** Every pair of bodies that touch. */
  collidingPairs(): [number, number][] {
    return scene(this).colliding_pairs();
  }

  /** The contacts of all pairs within the margin. */
  contacts(): (Manifold & { bodyA: number; bodyB: number })[] {
    return scene(this).contacts();
  }
}
