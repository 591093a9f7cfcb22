// What the tests of the playground share.
import assert from "node:assert/strict";
import { open } from "./browser.mjs";

export const value = (page, row) => page.locator(`#${row} td`).first().textContent();
export const field = async (page, name) => Number(await page.inputValue(`#${name}`));

export async function ready(context, options) {
  const { page, faults } = await open(context, "site", options);
  await page.locator("#margin", { hasText: /\d/ }).waitFor();
  context.after(() => assert.deepEqual(faults, []));
  return page;
}

/** A box about the origin, with these half-extents, as an OBJ or as a glTF. */
export function box(name, half) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    half.map((own, axis) => ((corner >> axis) & 1 ? own : -own)),
  );
  const quads = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ];
  const obj = [
    ...corners.map((own) => `v ${own.join(" ")}`),
    ...quads.map((own) => `f ${own.map((at) => at + 1).join(" ")}`),
  ];
  const bytes = Buffer.from(
    new Float32Array(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d].flatMap((at) => corners[at]))).buffer,
  );
  const gltf = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 36, type: "VEC3" }],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
    buffers: [{ byteLength: bytes.length, uri: `data:application/octet-stream;base64,${bytes.toString("base64")}` }],
  };
  return {
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(name.endsWith("obj") ? obj.join("\n") + "\n" : JSON.stringify(gltf)),
  };
}

export async function choose(page, side, file, ...others) {
  await page.setInputFiles(`#file-${side}`, [...others, file]);
  await page.locator(`#name-${side}`, { hasText: file.name }).waitFor();
}

/** The bounds of the pixels of A and of B, which are blue and yellow, as shares of the canvas. */
export async function drawn(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const picture = await page.locator("canvas").screenshot();
  return page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (own) => own.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
    pen.drawImage(image, 0, 0);
    const { data, width, height } = pen.getImageData(0, 0, image.width, image.height);
    const [a, b] = [0, 1].map(() => ({ left: 1, right: 0, top: 1, bottom: 0, count: 0 }));
    for (let at = 0; at < width * height; at++) {
      const [red, green, blue] = data.subarray(4 * at);
      const own = blue > green + 12 && green > red + 12 ? a : red > green + 4 && green > blue + 12 ? b : {};
      const [x, y] = [(at % width) / width, at / width / height];
      Object.assign(own, { left: Math.min(own.left, x), right: Math.max(own.right, x), count: own.count + 1 });
      Object.assign(own, { top: Math.min(own.top, y), bottom: Math.max(own.bottom, y) });
    }
    return { a, b, width, height };
  }, picture.toString("base64"));
}

export async function centerOfB(page) {
  const [{ b }, { x, y, width, height }] = [await drawn(page), await page.locator("canvas").boundingBox()];
  return [x + (width * (b.left + b.right)) / 2, y + (height * (b.top + b.bottom)) / 2];
}

export const fileOf = (name, content) => ({ name, mimeType: "text/plain", buffer: Buffer.from(content) });

/** An OBJ of boxes, each a centre and half-extents. */
export function boxes(name, ...all) {
  const moved = ([center, half], at) =>
    box("one.obj", half)
      .buffer.toString()
      .replace(/^(.) (.*)$/gm, (_, kind, numbers) => {
        const own = numbers.split(" ").map((number, axis) => Number(number) + (kind === "v" ? center[axis] : 8 * at));
        return `${kind} ${own.join(" ")}`;
      });
  return fileOf(name, all.map(moved).join(""));
}

/** Drops files on the view. */
export const drop = (page, ...files) =>
  page.evaluate(
    (files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    files.map(({ name, buffer }) => [name, [...buffer]]),
  );

/** Whether all of an element shows, with nothing over it. */
export const isInSight = (page, selector) =>
  page.locator(selector).evaluate((own) => {
    const { left, right, top, bottom } = own.getBoundingClientRect();
    const corners = [
      [left + 1, top + 1],
      [right - 1, bottom - 1],
    ];
    return corners.every(([x, y]) => own.contains(document.elementFromPoint(x, y)));
  });
