// The controls of the view of two meshes, on a desk and on a phone, and what it says when it cannot start.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { delimiter, resolve } from "node:path";
import { test } from "node:test";
import { open } from "./browser.mjs";
import { box, centerOfB, choose, drawn, field, ready, value } from "./playground.mjs";

test("the copied commands give all five answers", async (context) => {
  const page = await ready(context, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.fill("#rotate-z", "25");
  await page.fill("#rotate-x", "10");
  for (const x of ["1.9", "1.7", "1.2"]) {
    await page.fill("#translate-x", x);
    await page.click("#copy");
    await page.locator("#copied", { hasText: "Copied" }).waitFor();
    const command = (await page.evaluate(() => navigator.clipboard.readText())).replaceAll(
      "obbtree ",
      "obbtree --json ",
    );
    const env = { ...process.env, PATH: resolve("../../target/debug") + delimiter + process.env.PATH };
    const printed = execSync(command, { cwd: "../../assets", env, encoding: "utf8" });
    const [{ colliding, pairs }, { distance }, { contacts }, { depth }] = printed
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    assert.deepEqual(
      await Promise.all(["collide", "pairs", "distance", "contacts", "penetration"].map((row) => value(page, row))),
      [
        colliding ? "yes" : "no",
        `${pairs.length}`,
        distance.toPrecision(4),
        `${contacts.length}`,
        depth ? depth.toPrecision(4) : "none",
      ],
    );
  }
  const typed = "distance gear.obj knot.ply --rotate 10,0,25 --translate".concat(
    " 4,",
    await field(page, "translate-y"),
    ",",
    await field(page, "translate-z"),
  );
  await page.fill("#translate-x", "4");
  const { distance } = JSON.parse(
    execSync(`${resolve("../../target/debug/obbtree")} --json ${typed}`, { cwd: "../../assets" }),
  );
  assert.equal(await value(page, "distance"), distance.toPrecision(4));
});

test("sizes are true, B can be fitted, moved by keys, scaled gently and reset, and shows inside A", async (context) => {
  const page = await ready(context);
  await choose(page, "a", box("large.obj", [100, 100, 100]));
  await choose(page, "b", box("small.obj", [1, 1, 1]));
  assert.equal(await field(page, "scale-x"), 1);
  assert.match(await page.textContent("#note"), /A is 100 times as large as B/);
  await page.click("#fit");
  assert.deepEqual(
    [await field(page, "scale-x"), await page.textContent("#note"), await value(page, "distance")],
    [100, "", "50.00"],
  );

  await page.keyboard.press("ArrowLeft");
  assert.ok(Number(await value(page, "distance")) < 50);
  await page.click("#fit");
  await choose(page, "b", box("flat.obj", [60, 60, 1]));
  await page.check("[value=scale]");
  const [x, y] = await centerOfB(page);
  await page.mouse.move(x, y - 4);
  await page.mouse.down();
  await page.mouse.move(x + 30, y - 4, { steps: 3 });
  await page.mouse.up();
  for (const axis of "xyz") assert.ok(Math.abs((await field(page, `scale-${axis}`)) - 2 ** (30 / 150)) < 0.02);
  await page.click("#reset");
  assert.deepEqual([await field(page, "scale-x"), await field(page, "translate-x")], [1, 200]);

  await page.fill("#translate-x", "0");
  assert.equal(await value(page, "collide"), "B is inside A");
  assert.ok((await drawn(page)).b.count > 5000);
  await page.screenshot({ path: "../../target/playground-inside.png" });
});

test("a glTF stands upright, as A or as B", async (context) => {
  const page = await ready(context);
  for (const side of "ba") {
    await choose(page, side, box("pole.gltf", [0.1, 2, 0.1]));
    const own = (await drawn(page))[side];
    assert.equal(await field(page, "rotate-x"), side === "b" ? 90 : 0);
    assert.ok(own.bottom - own.top > 0.5);
  }
});

test("on a phone the answers and both meshes show, and a pinch only zooms", async (context) => {
  const page = await ready(context, { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });
  const table = await page.locator("#answers").boundingBox();
  assert.ok(table.y > 0 && table.y + table.height < 740);
  await page.screenshot({ path: "../../target/playground-phone.png" });

  const [pose, before, [x, y]] = [await page.textContent("#matrix"), await drawn(page), await centerOfB(page)];
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...xs) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y, id })) });
  await touch("touchStart", x);
  await touch("touchMove", x - 20);
  await touch("touchStart", x - 20, x - 200);
  await touch("touchMove", x - 50, x - 170);
  await touch("touchEnd");
  assert.equal(await page.textContent("#matrix"), pose);
  assert.ok((await drawn(page)).a.count < 0.7 * before.a.count);
});

test("nothing is cropped in a window of any shape", async (context) => {
  const page = await ready(context);
  for (const [width, height] of [
    [720, 1400],
    [1800, 400],
    [360, 740],
  ]) {
    await page.setViewportSize({ width, height });
    const { a, b } = await drawn(page);
    const margins = [a, b].flatMap(({ left, right, top, bottom }) => [left, 1 - right, top, 1 - bottom]);
    assert.ok(
      a.count > 500 && b.count > 500 && Math.min(...margins) > 0.02 && Math.min(...margins) < 0.15,
      `${margins}`,
    );
  }
});

for (const [cause, words, prepare] of [
  [
    "no WebGL",
    /needs WebGL/,
    (page) => page.addInitScript(() => (HTMLCanvasElement.prototype.getContext = () => null)),
  ],
  ["a lost script", /could not start/, (page) => page.route("**/main.js", (route) => route.abort())],
  ["a lost reader", /could not be built/, (page) => page.context().route("**/builder.js", (route) => route.abort())],
  [
    "a lost mesh",
    /gear.obj could not be downloaded/,
    (page) => page.route("**/gear.obj", (route) => route.fulfill({ status: 404 })),
  ],
]) {
  test(`the page tells of ${cause}`, async (context) => {
    const { page } = await open(context, "site", { prepare });
    await page.locator("#problem", { hasText: words }).waitFor();
  });
}
