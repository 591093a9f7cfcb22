/**
 * Exact, fast collision detection for triangle meshes. A `matrix` carries B into A's frame, and points and lengths are
 * in A's frame. three.js's geometries, matrices and vectors are taken as they are. Bad input throws its cause.
 */
import start from "./queries.js";
import { type FileContents, readWith, treeAfterWarnings } from "./read.js";
import type { ObbTree } from "./tree.js";

export * from "./api.js";

/** Node cannot fetch a file. The name is kept from bundlers, which have no such module for the browser. */
async function moduleAt(url: URL): Promise<{ module_or_path: URL | Uint8Array }> {
  if (url.protocol !== "file:") return { module_or_path: url };
  const name = ["node", "fs/promises"].join(":");
  const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)) as typeof import("node:fs/promises");
  return { module_or_path: await files.readFile(url) };
}

await start(await moduleAt(new URL("queries_bg.wasm", import.meta.url)));

let readers: Promise<typeof import("./files.js")> | undefined;

async function loadReaders(): Promise<typeof import("./files.js")> {
  const module = await import("./files.js");
  await module.default(await moduleAt(new URL("files_bg.wasm", import.meta.url)));
  return module;
}

/**
 * Reads an OBJ, STL, PLY, OFF, glTF, GLB, COLLADA or 3MF file, or a saved tree. Its `name` tells the format
 * where the content does not. The readers are loaded by the first call.
 */
export async function readFile(bytes: Uint8Array | ArrayBuffer, name = "mesh"): Promise<FileContents> {
  readers ??= loadReaders().catch((error: unknown) => {
    readers = undefined;
    throw error;
  });
  return readWith(await readers, bytes, name);
}

/** The tree of `readFile`, whose notes go to the console. */
export async function readTree(bytes: Uint8Array | ArrayBuffer, name = "mesh"): Promise<ObbTree> {
  return treeAfterWarnings(await readFile(bytes, name), name);
}
