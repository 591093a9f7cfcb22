import type * as Readers from "./files.js";
import { ObbTree } from "./tree.js";

/** The tree of a mesh file, and what the file says besides. */
export interface FileContents {
  tree: ObbTree;
  /** What a user should be told, such as that a slicer's negative part was left out. */
  notes: string[];
  /** The metres in a length of 1, if the file says. */
  metersPerUnit: number | null;
}

/** @internal */
export function readWith(
  readers: Pick<typeof Readers, "readMesh">,
  bytes: Uint8Array | ArrayBuffer,
  name: string,
): FileContents {
  const mesh = readers.readMesh(bytes instanceof Uint8Array ? bytes : new Uint8Array(bytes), name);
  try {
    return {
      tree: new ObbTree(mesh.positions, mesh.indices),
      notes: mesh.notes,
      metersPerUnit: mesh.metersPerUnit ?? null,
    };
  } finally {
    mesh.free();
  }
}

/** @internal */
export function treeAfterWarnings({ tree, notes }: FileContents, name: string): ObbTree {
  for (const note of notes) console.warn(`${name}: ${note}`);
  return tree;
}
