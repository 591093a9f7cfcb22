import type * as Readers from "./files.js";
import { ObbTree } from "./tree.js";

/** @internal */
export function readWith(
  readers: Pick<typeof Readers, "readMesh">,
  bytes: Uint8Array | ArrayBuffer,
  name: string,
): ObbTree {
  const mesh = readers.readMesh(bytes instanceof Uint8Array ? bytes : new Uint8Array(bytes), name);
  try {
    for (const note of mesh.notes) console.warn(`${name}: ${note}`);
    return new ObbTree(mesh.positions, mesh.indices);
  } finally {
    mesh.free();
  }
}
