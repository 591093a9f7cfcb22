// The package as a user gets it: from the tarball, in Node and in a browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { open } from "./browser.mjs";

const folder = mkdtempSync(join(tmpdir(), "obbtree-"));
after(() => rmSync(folder, { recursive: true }));
const tarball = execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], { encoding: "utf8" }).trim();
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
execFileSync("npm", ["install", "--offline", "--no-audit", "--no-fund", `./${tarball}`], { cwd: folder });
const dist = join(folder, "node_modules/obbtree/dist");
const obbtree = await import(pathToFileURL(join(dist, "index.js")));

const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [1, 2, 4].map((bit) => (corner & bit ? 0.5 : -0.5)));
const faces = [
  0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5,
];
const cube = new obbtree.ObbTree(new Float32Array(corners), new Uint16Array(faces));
const at = (x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
const near = (found, expected) => assert.ok(Math.abs(found - expected) < 1e-5, `${found} for ${expected}`);

test("each query gives the worked value", () => {
  assert.deepEqual(
    [1, 1.001].map((x) => obbtree.collide(cube, cube, at(x))),
    [true, false],
  );
  assert.deepEqual(
    [0.9, 2].map((x) => obbtree.collideAll(cube, cube, at(x)).length > 0),
    [true, false],
  );
  assert.equal(obbtree.distance(cube, obbtree.ObbTree.fromBytes(cube.toBytes()), at(3)).distance, 2);
  const [patch] = obbtree.contacts(cube, cube, at(0.9));
  assert.equal(patch.points.length, 4);
  near(patch.normal[0] * patch.points[0].depth, 0.1);
  near(obbtree.penetration(cube, cube, at(0.7)).depth, 0.3);
  assert.equal(obbtree.penetration(cube, cube, at(2)), null);
  assert.equal(obbtree.castRay([0, 0.1, 0.2], [1, 0, 0], cube, at(3)).t, 2.5);
  assert.equal(new obbtree.ObbTree(corners.slice(0, 18)).triangleCount, 2);
});

test("bad input throws its cause, and the module goes on working", async () => {
  assert.throws(() => new obbtree.ObbTree(corners, [0, 1, 9]), /9/);
  assert.throws(() => new obbtree.ObbTree(corners, [0, 1, -1]), /whole number/);
  assert.throws(() => new obbtree.ObbTree([0, 0, 0, 1]), /coordinates/);
  assert.throws(() => obbtree.collide(cube, cube, at(NaN)), /finite/);
  assert.throws(() => obbtree.collide(cube, cube, [1, 2, 3]), /16/);
  assert.throws(() => obbtree.collide(cube, {}), /ObbTree/);
  assert.throws(() => obbtree.castRay([0, 0, 0], [0, 0, 0], cube), /direction/);
  await assert.rejects(obbtree.readTree(Buffer.from("v 0 0 0\nf 1 2 3\n"), "torn.obj"), /torn.obj: line 2/);
  assert.equal((await obbtree.readTree(readFileSync("../../assets/gear.obj"))).triangleCount > 100, true);
});

test("it is under 400 kB gzipped, without the readers", () => {
  const sizes = ["index.js", "queries.js", "queries_bg.wasm"].map(
    (file) => gzipSync(readFileSync(join(dist, file))).length,
  );
  const size = sizes.reduce((sum, own) => sum + own);
  assert.ok(size < 400_000, `${size} bytes`);
});

test("the snippets of the docs run in Node and in a browser", async (context) => {
  const snippets = ["README.md", "docs/web.md"].map(
    (page) => /```js\n(.*?)```/s.exec(readFileSync(`../../${page}`, "utf8"))[1],
  );
  snippets.forEach((snippet, index) => writeFileSync(join(folder, `${index}.js`), snippet));
  for (const file of ["0.js", "1.js"]) execFileSync(process.execPath, [file], { cwd: folder });
  writeFileSync(
    join(folder, "index.html"),
    `<link rel="icon" href="data:,">
     <script type="importmap">{ "imports": { "obbtree": "./node_modules/obbtree/dist/index.js" } }</script>
     <script type="module">await import("./0.js"); await import("./1.js"); document.title = "done";</script>`,
  );
  const { page, faults } = await open(context, folder);
  await page.waitForFunction(() => document.title === "done");
  assert.deepEqual(faults, []);
});
