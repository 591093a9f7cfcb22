// The view of two meshes, with files as they really are.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { test } from "node:test";
import { strToU8, zipSync } from "fflate";
import { open } from "./browser.mjs";
import { box, boxes, choose, drawn, drop, field, fileOf, isInSight, ready, value } from "./playground.mjs";

const ORIGIN = [0, 0, 0];
const UNIT = [1, 1, 1];

/** The answers of the page's commands, in a folder with these files. */
async function commanded(page, ...files) {
  const cwd = mkdtempSync(join(tmpdir(), "obbtree-"));
  for (const { name, buffer } of files) writeFileSync(join(cwd, name), buffer);
  const env = { ...process.env, PATH: resolve("../../target/debug") + delimiter + process.env.PATH };
  const command = (await page.textContent("#command")).replaceAll("obbtree ", "obbtree --json ");
  const printed = execSync(command, { cwd, env, encoding: "utf8", stdio: "pipe" });
  rmSync(cwd, { recursive: true });
  return printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

test("a part far from its origin turns and scales in place, and each field stands by itself", async (context) => {
  const page = await ready(context);
  await choose(page, "a", box("a.obj", UNIT));
  await choose(page, "b", boxes("far.obj", [[56002.5, 0, 0], UNIT]));
  const isWhole = (own) => own.scrollWidth <= own.clientWidth;
  assert.ok((await field(page, "translate-x")) === -56000 && (await page.locator("#translate-x").evaluate(isWhole)));

  await page.fill("#translate-y", "");
  await page.fill("#rotate-z", "90");
  await page.fill("#scale-y", "0.5");
  assert.deepEqual([await value(page, "distance"), await field(page, "translate-y")], ["1.000", -56002.5]);
  assert.ok((await drawn(page)).b.count > 5000);

  await page.fill("#scale-x", "0");
  assert.notEqual(await page.textContent("#problem"), "");
  assert.deepEqual([await value(page, "distance"), await page.isDisabled("#copy")], ["", true]);
  await page.fill("#scale-x", "1");
  assert.deepEqual([await value(page, "distance"), await page.textContent("#problem")], ["1.000", ""]);
});

test("the container is the one that holds a part of the other, and the commands agree", async (context) => {
  const page = await ready(context);
  // The part outside is the nearer to the other's surface.
  const [parts, large] = [boxes("parts.obj", [ORIGIN, UNIT], [[6.5, 0, 0], UNIT]), box("large.obj", [5, 5, 5])];
  for (const [a, b, words] of [
    [parts, large, "A is inside B"],
    [large, parts, "B is inside A"],
  ]) {
    await choose(page, "a", a);
    await choose(page, "b", b);
    for (const axis of "xyz") await page.fill(`#translate-${axis}`, "0");
    assert.equal(await value(page, "collide"), words);
    assert.equal((await commanded(page, a, b))[0].colliding, true);
  }
});

test("a command has a name only if that is safe in every shell, and tells the two apart", async (context) => {
  const page = await ready(context);
  const names = async () => (await page.textContent("#command")).match(/obbtree distance (.*?) --matrix/)[1];
  assert.deepEqual([await names(), await page.isHidden("#placeholders")], ["gear.obj knot.ply", true]);
  for (const name of ["a\\';calc;#.obj", "$(calc).obj", "-o.obj", "two words.obj", "‘a’.obj", "%PATH%.obj"]) {
    await choose(page, "b", box(name, UNIT));
    assert.deepEqual([await names(), await page.isHidden("#placeholders")], ["gear.obj FILE_B", false]);
  }
  await choose(page, "b", box("gear.obj", UNIT));
  assert.equal(await names(), "FILE_A FILE_B");
});

/** A tetrahedron of 500 mm, and a second one that is a slicer's negative part. */
function printable() {
  const corners = [0, 500].flatMap((lift) => [
    [0, 0, lift],
    [500, 0, lift],
    [0, 500, lift],
    [0, 0, 500 + lift],
  ]);
  const faces = [0, 4].flatMap((first) =>
    [
      [0, 2, 1],
      [0, 1, 3],
      [1, 2, 3],
      [0, 3, 2],
    ].map((own) => own.map((at) => at + first)),
  );
  const vertices = corners.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`).join("");
  const triangles = faces.map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`).join("");
  const mesh = `<mesh><vertices>${vertices}</vertices><triangles>${triangles}</triangles></mesh>`;
  const model = `<model unit="millimeter"><resources><object id="1">${mesh}</object></resources><build><item objectid="1"/></build></model>`;
  const negative =
    '<volume firstid="4" lastid="7"><metadata type="volume" key="volume_type" value="NegativeVolume"/></volume>';
  const config = `<config><object id="1">${negative}</object></config>`;
  return fileOf(
    "part.3mf",
    zipSync({ "3D/3dmodel.model": strToU8(model), "Metadata/Slic3r_PE_model.config": strToU8(config) }),
  );
}

test("stated units count as in the command, and the reader's notes show", async (context) => {
  const [page, metres, millimetres] = [await ready(context), box("crate.gltf", UNIT), printable()];
  await choose(page, "a", metres);
  await choose(page, "b", millimetres);
  assert.match(await page.textContent("#note"), /^B is scaled by 0.001, to the unit of A. B: .*negative/);
  assert.equal(await field(page, "scale-x"), 1);
  assert.equal(await value(page, "distance"), (await commanded(page, metres, millimetres))[1].distance.toPrecision(4));
  assert.equal(await value(page, "distance"), "0.3125");
});

test("of several files the mesh is taken, and a glTF with its buffer", async (context) => {
  const [page, gltf] = [await ready(context), JSON.parse(box("a.gltf", UNIT).buffer)];
  const buffer = fileOf("my data.bin", Buffer.from(gltf.buffers[0].uri.split(",")[1], "base64"));
  gltf.buffers[0].uri = "my%20data.bin";
  await drop(page, fileOf("wood.png", "picture"), buffer, fileOf("split.gltf", JSON.stringify(gltf)));
  await page.locator("#name-b", { hasText: "split.gltf, 12 triangles" }).waitFor();
  await choose(page, "a", box("textured.obj", UNIT), fileOf("textured.mtl", "newmtl wood"));
  assert.equal(await page.textContent("#problem"), "");
});

test("a slow sample leaves a chosen file alone, and going back shows the mode that is used", async (context) => {
  let release;
  const held = new Promise((done) => (release = done));
  const prepare = (page) => page.route("**/knot.ply", (route) => held.then(() => route.continue()));
  const { page } = await open(context, "site", { prepare });
  await page.locator("#name-a", { hasText: "gear.obj" }).waitFor();
  await choose(page, "b", box("own.obj", UNIT));
  await Promise.all([page.waitForResponse("**/knot.ply").then((response) => response.finished()), release()]);
  await choose(page, "a", box("other.obj", UNIT));
  await page.locator("#working").waitFor({ state: "hidden" });
  assert.match(await page.textContent("#name-b"), /own.obj/);

  await page.check("[value=rotate]");
  await page.click("text=Walk");
  await page.goBack();
  await page.locator("#margin", { hasText: /\d/ }).waitFor();
  assert.equal(await page.isChecked("[value=translate]"), true);
});

test("on a phone, errors and answers stay in sight, and all controls fit a finger", async (context) => {
  for (const [path, chooser, last] of [
    ["", "#file-b", "#copy"],
    ["walk.html", "#file", "#course"],
  ]) {
    const { page } = await open(context, "site", {
      path,
      viewport: { width: 360, height: 740 },
      hasTouch: true,
      isMobile: true,
    });
    await page.locator("#answers td", { hasText: /\d/ }).first().waitFor();
    await page.setInputFiles(chooser, box(`${"long".repeat(50)}.obj`, [9, 1, 9]));
    await page.locator(".file span", { hasText: "longlong" }).waitFor();
    await page.setInputFiles(chooser, fileOf("torn.obj", "v 0 0 0\nf 1 2 3\n"));
    await page.locator("#problem", { hasText: "torn.obj" }).waitFor();
    await page.locator(last).scrollIntoViewIfNeeded();
    assert.deepEqual([await isInSight(page, "#problem"), await isInSight(page, "#answers")], [true, true]);
    const sides = (all) => all.map((own) => Math.min(own.offsetWidth, own.offsetHeight));
    const smallest = Math.min(
      ...(await page.locator("button, select, input:not([type=radio]), #modes label").evaluateAll(sides)),
    );
    assert.ok(smallest >= 44, `${smallest} pixels`);
    await page.screenshot({ path: `../../target/playground-phone-${chooser.slice(1)}.png` });
  }
});
