// Answers, which are plain data.

/** x, y and z. `Vector3.fromArray` takes it. */
export type Point = [number, number, number];

/** A gap, its nearest points, and their triangles. */
export interface Distance {
  distance: number;
  pointA: Point;
  pointB: Point;
  triangleA: number;
  triangleB: number;
}

/** B must move by `depth` along the normal to clear this point. It is negative across a gap. */
export interface Contact {
  depth: number;
  pointA: Point;
  pointB: Point;
  triangleA: number;
  triangleB: number;
}

/** A normal from A to B and up to four points. It is local if B is wedged, so that no short move frees it. */
export interface Manifold {
  normal: Point;
  points: Contact[];
  isLocal: boolean;
  /** Its query reached a cap on its work, so a deeper contact may have been missed. */
  isCapped: boolean;
}

/** Moving B by `direction * depth` frees it. */
export interface Penetration extends Contact {
  direction: Point;
}

/** The hit is at `origin + t * direction`. */
export interface RayHit {
  t: number;
  point: Point;
  normal: Point;
  triangle: number;
  barycentrics: Point;
}

/** An entry for each ray, or three for a vector. A miss has -1 for its triangle, and NaN for the rest. */
export interface RayHits {
  t: Float64Array;
  triangle: Int32Array;
  point: Float64Array;
  normal: Float64Array;
}

/** Where a cast or a sweep first brings two bodies together. */
export interface Impact {
  /** From 0 to 1, and never late. */
  time: number;
  point: Point;
  /** From A to B. */
  normal: Point;
  /** That of B's face, which differs on an edge. */
  faceNormal: Point;
  triangleA: number;
  triangleB: number;
  startedInOverlap: boolean;
  /** The bodies of a sweep grazed for too long to tell. Nothing touches before `time`. */
  ranOut: boolean;
}

/** An answer of a scene, with the number of the body that it is about. */
export type OnBody<T> = T & { body: number };

/** What a mover stands on. The normal points up from it. */
export interface Ground {
  body: number;
  triangle: number;
  point: Point;
  normal: Point;
}
