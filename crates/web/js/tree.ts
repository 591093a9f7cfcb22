import { Handle, nativeOf } from "./handle.js";
import * as input from "./inputs.js";
import * as native from "./queries.js";

/** @internal */
export const tree = (handle: ObbTree): native.ObbTree => nativeOf(handle, native.ObbTree, "ObbTree");

/** A triangle mesh with its tree of boxes. */
export class ObbTree extends Handle {
  /**
   * From a `BufferGeometry`, or from positions and three indices for each triangle. Without indices, each three
   * vertices are a triangle.
   */
  constructor(positions: input.Positions, indices?: ArrayLike<number> | input.Attribute | null) {
    const isOpened = positions instanceof native.ObbTree;
    super({
      native: isOpened ? positions : new native.ObbTree(input.positions(positions), input.indices(positions, indices)),
    });
  }

  /** Opens what `toBytes` gave, or a file that obbtree saved in any language. */
  static fromBytes(bytes: Uint8Array): ObbTree {
    return new ObbTree(native.ObbTree.from_bytes(bytes) as never);
  }

  /** The saved format, in which a tree can leave a worker. */
  toBytes(): Uint8Array {
    return tree(this).to_bytes();
  }

  /** Moves the vertices, which must be as many as before. A scene keeps the old ones until its `setTree`. */
  refit(positions: input.Positions): void {
    tree(this).refit(input.positions(positions));
  }

  /** A copy of x, y and z of each vertex. */
  positions(): Float64Array {
    return tree(this).positions();
  }

  /** A copy of the three vertices of each triangle. */
  indices(): Uint32Array {
    return tree(this).indices();
  }

  /** How many triangles there are. */
  get triangleCount(): number {
    return tree(this).triangle_count();
  }

  /** The most boxes that lie around one triangle. */
  get depth(): number {
    return tree(this).depth();
  }

  /** The boxes at a level, for drawing: eight corners each. Corners whose indices differ in one bit share an edge. */
  boxesAtLevel(level: number): Float64Array {
    return tree(this).boxes_at_level(level);
  }
}
