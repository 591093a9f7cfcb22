// The playground, driven as a visitor would. It leaves its screenshots in target.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { open } from "./browser.mjs";

const ASSETS = "../../assets";

test("a file is loaded and dragged into collision, and the answers are the command's", async (context) => {
  const { page, faults } = await open(context, "site");
  const value = (row) => page.locator(`${row} td`).first().textContent();
  const command = async (...words) => {
    const pose = (await page.textContent("#matrix")).split(" ");
    return JSON.parse(execFileSync("../../target/debug/obbtree", [...words, ...pose, "--json"]));
  };
  const drag = async (from, to) => {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 5 });
    await page.mouse.up();
  };
  const loaded = async (name) => {
    await page.locator("#name-b", { hasText: name }).waitFor();
    await page.locator("#working").waitFor({ state: "hidden" });
  };
  const dragIntoCollision = async (files) => {
    assert.equal(await value("#collide"), "no");
    assert.equal(await value("#distance"), (await command("distance", ...files)).distance.toPrecision(4));
    await drag([930, 350], [800, 350]);
    assert.equal(await value("#collide"), "yes");
    assert.equal(Number(await value("#pairs")), (await command("collide", ...files, "--all")).pairs.length);
    assert.equal(await value("#penetration"), (await command("penetration", ...files)).depth.toPrecision(4));
  };

  await loaded("knot.ply");
  await page.screenshot({ path: "../../target/playground-apart.png" });
  await dragIntoCollision([`${ASSETS}/gear.obj`, `${ASSETS}/knot.ply`]);
  await page.screenshot({ path: "../../target/playground.png" });

  const before = await page.textContent("#matrix");
  await page.setInputFiles("#file-b", {
    name: "<b>torn.obj",
    mimeType: "text/plain",
    buffer: Buffer.from("v 0 0 0\nf 1 2 3\n"),
  });
  await page.locator("#problem", { hasText: "<b>torn.obj: line 2" }).waitFor();
  assert.equal(await page.textContent("#matrix"), before);

  await page.setInputFiles("#file-b", `${ASSETS}/pinion.stl`);
  await loaded("pinion.stl");
  assert.equal(await page.textContent("#problem"), "");
  await page.screenshot({ path: "../../target/playground-loaded.png" });
  await dragIntoCollision([`${ASSETS}/gear.obj`, `${ASSETS}/pinion.stl`]);

  await page.locator("#level").fill("2");
  assert.equal(await page.textContent("#level-name"), "level 2");
  await page.screenshot({ path: "../../target/playground-boxes.png" });
  assert.deepEqual(faults, []);
});
