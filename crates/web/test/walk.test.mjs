// The walk, played with the keyboard. It leaves its screenshots in target.
import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./browser.mjs";
import { boxes, drawn } from "./playground.mjs";

async function walking(context) {
  const { page, faults } = await open(context, "site", { path: "walk.html", viewport: { width: 900, height: 500 } });
  const standsOn = (name) =>
    page.waitForFunction((name) => document.querySelector("#ground td").textContent === name, name);
  const feet = async () => (await page.textContent("#position td")).split(", ").map(Number);
  const walkUntil = async (key, arrival) => {
    await page.keyboard.down(key);
    await arrival;
    await page.keyboard.up(key);
  };
  const passes = (axis, test) =>
    page.waitForFunction(`Number(document.querySelector("#position td").textContent.split(", ")[${axis}]) ${test}`);
  const enter = async (file) => {
    await page.setInputFiles("#file", file);
    await page.locator("#name", { hasText: file.name }).waitFor();
  };
  context.after(() => assert.deepEqual(faults, []));
  return { page, standsOn, feet, walkUntil, passes, enter };
}

test("the capsule climbs the stairs, rides the platform, and walks in a file", async (context) => {
  const { page, standsOn, feet, walkUntil, passes } = await walking(context);
  await standsOn("the floor");
  await walkUntil("w", standsOn("the stairs"));
  await page.screenshot({ path: "../../target/playground-walk.png" });
  const isAloft = (is) =>
    page.waitForFunction((is) => (document.querySelector("#ground td").textContent === "nothing") === is, is);
  const isOnPlatform = async () => (await page.textContent("#ground td")) === "the platform";
  const ridesAndJumps = async () => {
    await page.click("#restart");
    await standsOn("the floor");
    await walkUntil("ArrowUp", passes(2, "< -7.8"));
    await drawn(page);
    if (!(await isOnPlatform()) || (await feet())[1] !== 2.02) return false;
    // It moves at nearly 2 m/s halfway, and a jump takes 0.8 s.
    await passes(2, "< -10");
    await walkUntil("Space", isAloft(true));
    const takeOff = (await feet())[2];
    await isAloft(false);
    return (await isOnPlatform()) && Math.abs((await feet())[2] - takeOff) > 0.3;
  };
  // The platform is away for most of its round trip, so a try may end on the floor or on its edge.
  for (let tries = 1; !(await ridesAndJumps()); tries++) assert.ok(tries < 40, "no jump keeps the platform's speed");
  assert.match(await page.textContent("#time td"), /^[\d.]+ [µm]s$/);

  // A floor, and a wall 3 m ahead of its middle.
  const room = "v -5 0 -5\nv -5 0 5\nv 5 0 5\nv 5 0 -5\nv -5 0 -3\nv 5 0 -3\nv 0 8 -3\nf 1 2 3 4\nf 5 6 7\n";
  await page.setInputFiles("#file", { name: "room.obj", mimeType: "text/plain", buffer: Buffer.from(room) });
  await standsOn("room.obj");
  await walkUntil("w", passes(2, "< -2.62"));
  await walkUntil("Space", standsOn("nothing"));
  await standsOn("room.obj");
  assert.deepEqual((await feet()).slice(1), [0.02, -2.63]);
});

const FLOOR = [
  [100, -0.5, 0],
  [10, 0.5, 10],
];

test("the start is in the open, a click chooses another, and the camera stays out of the player", async (context) => {
  const { page, standsOn, feet, walkUntil, passes, enter } = await walking(context);
  await enter(
    boxes("block.obj", FLOOR, [
      [100, 2, 0],
      [3, 2, 3],
    ]),
  );
  await standsOn("block.obj");
  const [x, y, z] = await feet();
  assert.ok(y === 0.02 && Math.max(Math.abs(x - 100), Math.abs(z)) > 3, `${[x, y, z]}`);

  await page.click("#overview");
  await drawn(page);
  const { width, height } = await page.locator("canvas").boundingBox();
  await page.click("canvas", { position: { x: width / 2, y: 0.46 * height } });
  await passes(1, "=== 4.02");

  await enter(
    boxes("wall.obj", FLOOR, [
      [100, 4, 6],
      [10, 4, 1],
    ]),
  );
  await walkUntil("s", passes(2, "> 4.62"));
  const { b: player } = await drawn(page);
  assert.ok(player.count > 100 && player.right - player.left < 0.5, JSON.stringify(player));
});

test("a file that is chosen before the page's code has come is taken", async (context) => {
  let release;
  const chosen = new Promise((resolve) => (release = resolve));
  const prepare = (page) => page.route("**/walk.js", (route) => chosen.then(() => route.continue()));
  const { page, faults } = await open(context, "site", { path: "walk.html", prepare });
  await page.setInputFiles(
    "#file",
    boxes("early.obj", [
      [0, 0, 0],
      [9, 1, 9],
    ]),
  );
  release();
  await page.locator("#name", { hasText: "early.obj, 12 triangles" }).waitFor();
  assert.deepEqual(faults, []);
});

test("a level's size is shown and doubted, and its settings leave the keys alive", async (context) => {
  const { page, standsOn, feet, walkUntil, passes, enter } = await walking(context);
  await enter(
    boxes("plan.obj", [
      [0, 0, -50],
      [1000, 1000, 50],
    ]),
  );
  assert.equal(await page.textContent("#size"), "2000 by 100 m, and 2000 m high");
  assert.match(await page.textContent("#note"), /very large.*on its side/);
  assert.equal(await page.getAttribute("#overview", "aria-pressed"), "true");

  await page.focus("#up");
  await page.selectOption("#up", "z");
  for (const unit of ["0.01", ""]) {
    await page.fill("#unit", unit);
    await page.keyboard.press("Enter");
  }
  assert.match(await page.textContent("#problem"), /unit must be/);
  await standsOn("plan.obj");
  await walkUntil("ArrowUp", passes(1, "> 100"));
  assert.deepEqual(
    [await page.inputValue("#unit"), await page.textContent("#note"), (await feet())[2]],
    ["0.01", "", 2],
  );

  await enter(boxes("next.obj", FLOOR));
  assert.equal(await page.inputValue("#unit"), "1");
  await page.click("#course");
  await standsOn("the floor");
});
