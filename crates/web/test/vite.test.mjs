// The tarball in a Vite project that has no configuration: a page, and a worker that gets its message at once.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build, createServer } from "vite";
import { open, visit } from "./browser.mjs";
import { folder } from "./installed.mjs";

const FILES = {
  "index.html": '<link rel="icon" href="data:,"><script type="module" src="./main.js"></script>',
  "main.js": `import { ObbTree, castRay } from "obbtree";
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => (document.title = "t = " + castRay([0, 0, 5], [0, 0, -1], ObbTree.fromBytes(data)).t);
    worker.postMessage(new TextEncoder().encode("v -9 -9 1\\nv 9 -9 1\\nv 0 9 1\\nf 1 2 3\\n"));`,
  "worker.js": `import { readTree } from "obbtree";
    onmessage = async ({ data }) => postMessage((await readTree(data, "floor.obj")).toBytes());`,
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);

async function assertWorks({ page, faults }) {
  await page.waitForFunction(() => document.title === "t = 4");
  assert.deepEqual(faults, []);
}

test("vite dev", async (context) => {
  const server = await (
    await createServer({ root: folder, logLevel: "error", server: { host: "127.0.0.1" } })
  ).listen();
  context.after(() => server.close());
  await assertWorks(await visit(context, server.resolvedUrls.local[0]));
});

test("vite build, which leaves the readers out of the page", async (context) => {
  await build({ root: folder, logLevel: "error" });
  await assertWorks(await open(context, join(folder, "dist")));
  const assets = join(folder, "dist/assets");
  const readers = readFileSync("dist/files_packed.js", "utf8").slice(100, 200);
  const holders = readdirSync(assets).filter((file) => readFileSync(join(assets, file), "utf8").includes(readers));
  assert.deepEqual(
    holders.map((file) => file.split("-")[0]),
    ["worker"],
  );
});
