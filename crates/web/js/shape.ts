import type { Distance, Impact, Manifold } from "./answers.js";
import { Handle, nativeOf } from "./handle.js";
import type { CastOptions, Matrix, Positions, Vector } from "./inputs.js";
import * as input from "./inputs.js";
import * as native from "./queries.js";
import { type ObbTree, tree } from "./tree.js";

/** @internal */
export const shape = (handle: Shape): native.Shape => nativeOf(handle, native.Shape, "Shape");

/** A solid convex shape, or a plane. In its queries it is A, and B is a mesh at the pose `matrix`. */
export class Shape extends Handle {
  /** @internal */
  readonly place?: Float64Array;

  private constructor(cell: Handle["cell"], place?: Float64Array) {
    super(cell);
    this.place = place;
  }

  /** All points within `radius` of `center`. */
  static sphere(center: Vector, radius: number): Shape {
    return new Shape({ native: native.Shape.sphere(input.vector(center), radius) });
  }

  /** All points within `radius` of a segment. */
  static capsule(from: Vector, to: Vector, radius: number): Shape {
    return new Shape({ native: native.Shape.capsule(input.vector(from), input.vector(to), radius) });
  }

  /** A box along the axes. `at` turns it. */
  static cuboid(center: Vector, halfExtents: Vector): Shape {
    return new Shape({ native: native.Shape.cuboid(input.vector(center), input.vector(halfExtents)) });
  }

  /** The plane through a point. Its front is the side that `normal` points to. */
  static plane(point: Vector, normal: Vector): Shape {
    return new Shape({ native: native.Shape.plane(input.vector(point), input.vector(normal)) });
  }

  /** The cylinder between the centres of its caps. */
  static cylinder(from: Vector, to: Vector, radius: number): Shape {
    return new Shape({ native: native.Shape.cylinder(input.vector(from), input.vector(to), radius) });
  }

  /** The cone from the centre of its base to its apex. */
  static cone(base: Vector, apex: Vector, radius: number): Shape {
    return new Shape({ native: native.Shape.cone(input.vector(base), input.vector(apex), radius) });
  }

  /** The convex hull of some points. */
  static convexHull(positions: Positions): Shape {
    return new Shape({ native: native.Shape.convex_hull(input.positions(positions)) });
  }

  /** A new shape of all points within `radius` of this one. */
  rounded(radius: number): Shape {
    return new Shape({ native: shape(this).rounded(this.place, radius) });
  }

  /** The shape as it was made, at a pose. It is cheap enough for each frame, since both share their memory and `free`. */
  at(matrix: Matrix): Shape {
    return new Shape(this.cell, input.matrix(matrix)?.slice());
  }

  /** Whether it touches any triangle. */
  collide(mesh: ObbTree, matrix?: Matrix): boolean {
    return shape(this).collide(this.place, tree(mesh), input.matrix(matrix));
  }

  /** Its gap to the mesh's surface. */
  distance(mesh: ObbTree, matrix?: Matrix): Distance {
    return shape(this).distance(this.place, tree(mesh), input.matrix(matrix));
  }

  /** As the function `contacts`. */
  contacts(mesh: ObbTree, matrix?: Matrix, margin = 0): Manifold[] {
    return shape(this).contacts(this.place, tree(mesh), input.matrix(matrix), margin);
  }

  /** The first hit as it moves by `shift`, or `null`. What it slides along or leaves is no hit. */
  cast(shift: Vector, mesh: ObbTree, matrix?: Matrix, options: CastOptions = {}): Impact | null {
    return shape(this).cast(
      this.place,
      tree(mesh),
      input.matrix(matrix),
      input.vector(shift),
      ...input.castOptions(options),
    );
  }

  /** As the function `sweep`, where the shape moves and turns from one pose to another, and the mesh stands still. */
  sweep(mesh: ObbTree, matrix: Matrix | undefined, from: Matrix, to: Matrix, tolerance = 1e-6): Impact | null {
    return shape(this).sweep(
      this.place,
      tree(mesh),
      input.matrix(matrix),
      input.matrix(from),
      input.matrix(to),
      tolerance,
    );
  }
}
