// Arguments as users have them, and as the WebAssembly takes them. three.js's types fit, and are not imported.

/** x, y and z, or a `Vector3`. */
export type Vector = ArrayLike<number> | { x: number; y: number; z: number };
/** 16 numbers by columns, or a `Matrix4`. */
export type Matrix = ArrayLike<number> | { elements: ArrayLike<number> };

/** A `BufferAttribute`, which may be interleaved or normalized. */
export interface Attribute {
  count: number;
  getX(index: number): number;
  getY(index: number): number;
  getZ(index: number): number;
}

/** A `BufferGeometry`. Its `drawRange` counts; its morph targets and skin do not. */
export interface Geometry {
  getAttribute(name: "position"): Attribute | undefined;
  index: Attribute | null;
  drawRange?: { start: number; count: number };
}

/** x, y and z of each vertex in turn, or what holds those in three.js. */
export type Positions = ArrayLike<number> | Attribute | Geometry;

/** Which bodies a query sees. */
export interface Filter {
  /** A body must be a member of one of these groups, by their bits. The default is all. */
  groups?: number;
  /** Bodies to leave out, such as the one that asks. */
  excluded?: ArrayLike<number>;
}

/** How a shape is cast. */
export interface CastOptions {
  /** The shape stops this far from what it would hit. */
  skin?: number;
  /** Ignores the triangles that it comes at from behind, as for a one-way platform. */
  cullBackFaces?: boolean;
}

/** @internal The WebAssembly's glue copies from any list of numbers. */
export function numbers(list: ArrayLike<number>, what: string): Float64Array {
  if (typeof list !== "object" || typeof list?.length !== "number") throw new TypeError(`${what} must be numbers`);
  return list as Float64Array;
}

/** @internal */
export function vector(value: Vector): Float64Array {
  return numbers(value instanceof Object && "x" in value ? [value.x, value.y, value.z] : value, "a vector");
}

/** @internal */
export function matrix(value?: Matrix | null): Float64Array | undefined {
  if (value === undefined || value === null) return undefined;
  return numbers(value instanceof Object && "elements" in value ? value.elements : value, "a matrix");
}

function has<T extends object>(value: unknown, method: keyof T): value is T {
  return typeof (value as T | null | undefined)?.[method] === "function";
}

/** @internal */
export function positions(source: Positions): Float64Array {
  const own = has<Geometry>(source, "getAttribute") ? source.getAttribute("position") : source;
  if (!own) throw new TypeError("the mesh has no positions");
  if (!has<Attribute>(own, "getX")) return numbers(own, "positions");
  const packed = new Float64Array(3 * own.count);
  for (let at = 0; at < own.count; at++) {
    packed[3 * at] = own.getX(at);
    packed[3 * at + 1] = own.getY(at);
    packed[3 * at + 2] = own.getZ(at);
  }
  return packed;
}

/** @internal */
export function origins(source: Positions | Vector): Float64Array {
  return source instanceof Object && "x" in source ? vector(source) : positions(source);
}

/** @internal Those that are given, or else the geometry's own. */
export function indices(source: Positions, given?: ArrayLike<number> | Attribute | null): Float64Array | undefined {
  if (has<Attribute>(given, "getX")) return Float64Array.from({ length: given.count }, (_, at) => given.getX(at));
  if (given) return numbers(given, "indices");
  if (!has<Geometry>(source, "getAttribute")) return undefined;
  const { index, drawRange: { start, count } = { start: 0, count: Infinity } } = source;
  const end = Math.min(start + count, (index ?? source.getAttribute("position"))?.count ?? 0);
  return Float64Array.from({ length: end - start }, (_, at) => index?.getX(start + at) ?? start + at);
}

/** @internal */
export function filter({ groups = -1, excluded = [] }: Filter): [number, Float64Array] {
  return [groups, numbers(excluded, "the excluded bodies")];
}

/** @internal */
export function castOptions({ skin = 0, cullBackFaces = false }: CastOptions): [number, boolean] {
  return [skin, cullBackFaces];
}
