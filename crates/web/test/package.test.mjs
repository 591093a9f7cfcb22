// The package as a user gets it: from the tarball, in Node and in a browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { open } from "./browser.mjs";
import { dist, folder, obbtree } from "./installed.mjs";

for (const name of ["three", "@types"])
  symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name), "junction");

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

test("a freed handle throws, however often, and a second free does nothing", () => {
  const [tree, ball, scene] = [
    new obbtree.ObbTree(corners, faces),
    obbtree.Shape.sphere([0, 0, 0], 1),
    new obbtree.Scene(),
  ];
  const moved = ball.at(at(1));
  for (const handle of [tree, tree, ball, moved, scene, scene]) handle.free();
  for (let call = 0; call < 20_000; call++) {
    assert.throws(() => obbtree.collide(cube, tree), /ObbTree has been freed/);
    assert.throws(() => obbtree.collide(cube, cube, at(NaN)), /finite/);
  }
  assert.throws(() => moved.collide(cube), /Shape has been freed/);
  assert.throws(() => scene.insert(cube), /Scene has been freed/);
  assert.equal(obbtree.collide(cube, cube, at(0.5)), true);
});

test("either way of loading it is under 550 kB gzipped, without the readers", () => {
  const shared = readdirSync(dist).filter((file) => file.endsWith(".js") && !/^files|_packed/.test(file));
  for (const module of ["queries_bg.wasm", "queries_packed.js"]) {
    const size = gzipSync(Buffer.concat([...shared, module].map((file) => readFileSync(join(dist, file))))).length;
    assert.ok(size < 550_000, `${size} bytes`);
  }
});

test("the tarball has its README and licences", () => {
  for (const file of ["README.md", "LICENSE-MIT", "LICENSE-APACHE"])
    assert.ok(existsSync(join(dist, "..", file)), file);
});

test("the types pass --strict by themselves, and take those of three.js", () => {
  const check = (source, ...flags) => {
    writeFileSync(join(folder, "use.ts"), source);
    const settings = "--strict --noEmit --target es2022 --module nodenext --typeRoots none".split(" ");
    const compiler = resolve("node_modules/typescript/bin/tsc");
    execFileSync(process.execPath, [compiler, ...settings, ...flags, "use.ts"], { cwd: folder, stdio: "inherit" });
  };
  check(`import * as obbtree from "obbtree";
    const tree = await obbtree.readTree(new Uint8Array());
    export const time: number | undefined = obbtree.Shape.sphere([0, 0, 0], 1).cast([1, 0, 0], tree)?.time;
    // @ts-expect-error: a scene is no tree
    obbtree.collide(tree, new obbtree.Scene());`);
  check(
    `import { ObbTree, castRay } from "obbtree";
    import { BoxGeometry, Matrix4, Vector3 } from "three";
    castRay(new Vector3(), new Vector3(), new ObbTree(new BoxGeometry()), new Matrix4());`,
    "--skipLibCheck",
  );
});

test("the snippets of the docs run in Node and in a browser", async (context) => {
  const snippets = ["README.md", "docs/web.md", "crates/web/README.md"].flatMap((page) =>
    [...readFileSync(`${process.env.OBBTREE_DOCS ?? "../.."}/${page}`, "utf8").matchAll(/```js\n(.*?)```/gs)].map(
      (found) => found[1],
    ),
  );
  assert.ok(snippets.length >= 3);
  snippets.forEach((snippet, index) => {
    writeFileSync(join(folder, `${index}.js`), snippet);
    execFileSync(process.execPath, [`${index}.js`], { cwd: folder });
  });
  const imports = {
    obbtree: "./node_modules/obbtree/dist/index.js",
    three: "./node_modules/three/build/three.module.js",
  };
  writeFileSync(
    join(folder, "index.html"),
    `<link rel="icon" href="data:,">
     <script type="importmap">${JSON.stringify({ imports })}</script>
     <script type="module">
       for (let index = 0; index < ${snippets.length}; index++) await import("./" + index + ".js");
       document.title = "done";
     </script>`,
  );
  const { page, faults } = await open(context, folder);
  await page.waitForFunction(() => document.title === "done");
  assert.deepEqual(faults, []);
});
