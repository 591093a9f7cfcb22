// The package as a bundler takes it. The WebAssembly is inside the code, so there is no file to lose on the way. Nothing
// is awaited, so a worker of any format builds, and misses no message.
import { inflateSync } from "./inflate.js";
import { initSync as startReaders, readMesh } from "./files.js";
import packedReaders from "./files_packed.js";
import { initSync as start } from "./queries.js";
import packedQueries from "./queries_packed.js";
import { type FileContents, readWith, treeAfterWarnings } from "./read.js";
import type { ObbTree } from "./tree.js";

export * from "./api.js";

/** From base64 of deflated bytes, which a server's gzip brings back to the size of those. */
function unpacked(text: string): { module: Uint8Array<ArrayBuffer> } {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at));
  return { module: inflateSync(bytes) as Uint8Array<ArrayBuffer> };
}

start(unpacked(packedQueries));

let hasReaders = false;

/** A bundler leaves the readers out unless this or `readTree` is imported. */
export async function readFile(bytes: Uint8Array | ArrayBuffer, name = "mesh"): Promise<FileContents> {
  if (!hasReaders) startReaders(unpacked(packedReaders));
  hasReaders = true;
  return readWith({ readMesh }, bytes, name);
}

export async function readTree(bytes: Uint8Array | ArrayBuffer, name = "mesh"): Promise<ObbTree> {
  return treeAfterWarnings(await readFile(bytes, name), name);
}
