// The walk, played with the keyboard. It leaves its screenshots in target.
import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./browser.mjs";

test("the capsule climbs the stairs, rides the platform, and walks in a file", async (context) => {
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

  await standsOn("the floor");
  await walkUntil("w", standsOn("the stairs"));
  await page.screenshot({ path: "../../target/playground-walk.png" });
  // The platform is away for most of its round trip, so a try may end on the floor.
  while ((await page.textContent("#ground td")) !== "the platform") {
    await page.click("#restart");
    await standsOn("the floor");
    await walkUntil("ArrowUp", passes(2, "< -7.8"));
  }
  const [, height, z] = await feet();
  await passes(2, `!== ${z}`);
  assert.equal(height, 2.02);
  assert.match(await page.textContent("#time td"), /^[\d.]+ [µm]s$/);

  // A floor, and a wall 3 m ahead of its middle.
  const room = "v -5 0 -5\nv -5 0 5\nv 5 0 5\nv 5 0 -5\nv -5 0 -3\nv 5 0 -3\nv 0 8 -3\nf 1 2 3 4\nf 5 6 7\n";
  await page.setInputFiles("#file", { name: "room.obj", mimeType: "text/plain", buffer: Buffer.from(room) });
  await standsOn("room.obj");
  await walkUntil("w", passes(2, "< -2.62"));
  await walkUntil("Space", standsOn("nothing"));
  await standsOn("room.obj");
  assert.deepEqual((await feet()).slice(1), [-3.98, -2.63]);
  assert.deepEqual(faults, []);
});
