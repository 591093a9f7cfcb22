// Runs the walk: fixed steps of the player, and the page's controls.
import * as THREE from "three";
import { type MeshFile, type Order, load, onChosen, onDropped, upOf } from "../files.js";
import { element, formatTime, report } from "../page.js";
import { View } from "../view.js";
import { Camera } from "./camera.js";
import { course } from "./course.js";
import { trackKeys } from "./keys.js";
import { type Level, levelOf } from "./level.js";
import { HEIGHT, Player } from "./player.js";
import { findStart, isStandable } from "./start.js";

/** In seconds. After a longer pause than `MAX_LAG`, the walk goes on from where it was. */
const [STEP, MAX_LAG] = [1 / 120, 0.25];
/** In metres: who falls so far below the level starts again, and a level that is wider is likely in another unit. */
const [MAX_FALL, WIDEST] = [20, 400];
/** A pointer that moves by more pixels drags, and does not click. */
const CLICK_PIXELS = 4;

const view = new View(element("main"), 55);
const [camera, player, keys] = [new Camera(view), new Player(), trackKeys()];
const [unit, up] = [element<HTMLInputElement>("#unit"), element<HTMLSelectElement>("#up")];
let level = course();
let file: MeshFile | undefined;
let metersPerUnit = 1;
let [clock, lastFrame, lag] = [0, 0, 0];

function look(isOverview: boolean): void {
  camera.reset(level, isOverview);
  element("#overview").ariaPressed = String(isOverview);
}

function restart(): void {
  player.dropAt(level.start);
  look(false);
}

function enter(next: Level, name: string): void {
  if (next !== level) level.discard();
  level = next;
  view.scene.add(level.group, player.figure);
  const { x, y, z } = level.bounds.getSize(new THREE.Vector3());
  const [width, height, depth] = [x, y, z].map((own) => Number(own.toPrecision(3)));
  element("#name").textContent = name;
  element("#size").textContent = `${width} by ${depth} m, and ${height} m high`;
  unit.valueAsNumber = metersPerUnit;
  unit.disabled = up.disabled = element<HTMLButtonElement>("#course").disabled = !file;
  restart();
}

/** What the size of a level says of its unit and its up. */
function doubtsOf({ bounds }: Level): string[] {
  const { x, y, z } = bounds.getSize(new THREE.Vector3());
  return [
    Math.max(x, y, z) > WIDEST ? "It is very large: is its unit centimetres (0.01) or millimetres (0.001)?" : [],
    Math.max(x, y, z) < 2 * HEIGHT ? "It is very small for a player: try a larger unit." : [],
    y > 1.5 * Math.min(x, z) ? "It is taller than it is wide: if it lies on its side, choose the other up." : [],
  ].flat();
}

function enterFile(): void {
  if (!file) return;
  try {
    const next = levelOf(file, metersPerUnit, up.value);
    const [start, doubts] = [findStart(next), doubtsOf(next)];
    report(start ? "" : `${file.name} has no floor to stand on. Try another unit or up.`);
    next.start = start ?? next.bounds.getCenter(new THREE.Vector3()).setY(next.bounds.max.y);
    enter(next, `${file.name}, ${file.tree.triangleCount.toLocaleString("en")} triangles`);
    element("#note").textContent = [...doubts, ...file.notes].join(" ");
    look(!start || doubts.length > 0);
  } catch (error) {
    report(error);
  }
}

function enterCourse(): void {
  file?.tree.free();
  [file, metersPerUnit, up.value] = [undefined, 1, "y"];
  element("#note").textContent = "";
  report("");
  enter(course(), "A generated course");
}

function open(order: Order): void {
  load("level", order, (loaded) => {
    file?.tree.free();
    [file, metersPerUnit] = [loaded, loaded.metersPerUnit ?? 1];
    // Levels in OBJ are nearly always y-up.
    up.value = /\.obj$/i.test(file.name) ? "y" : upOf(file.name);
    enterFile();
  });
}

/** The field gives the keys back to the walk. */
function changeSetting({ target }: Event): void {
  (target as HTMLElement).blur();
  if (unit.valueAsNumber > 0) {
    metersPerUnit = unit.valueAsNumber;
    enterFile();
  } else {
    unit.valueAsNumber = metersPerUnit;
    report("The unit must be a number above 0.");
  }
}

function startAt({ offsetX, offsetY }: PointerEvent): void {
  const hit = camera.seenAt(level, offsetX, offsetY);
  if (!hit) return;
  if (!isStandable(level, hit)) return report("That place is too steep or too tight to start at.");
  report("");
  level.start.set(...hit.point);
  restart();
}

function walk(): void {
  const along = (plus: string, minus: string): number => Number(keys.has(plus)) - Number(keys.has(minus));
  const heading = new THREE.Vector3(along("KeyD", "KeyA"), 0, along("KeyS", "KeyW")).normalize();
  level.animate((clock += STEP));
  player.step(level.scene, heading.applyAxisAngle(view.camera.up, camera.heading), keys.has("Space"), STEP);
  if (player.figure.position.y < level.bounds.min.y - MAX_FALL) player.dropAt(level.start);
}

function show(): void {
  const { ground, position } = player.mover;
  const feet = new THREE.Vector3(...position).setY(position[1] - HEIGHT / 2).applyMatrix4(level.toFile);
  const toCentimetres = THREE.MathUtils.clamp(2 + Math.round(Math.log10(metersPerUnit)), 0, 20);
  element("#time td").textContent = formatTime(player.microseconds);
  element("#ground td").textContent = ground ? level.names[ground.body] : "nothing";
  element("#position td").textContent = [...feet].map((value) => value.toFixed(toCentimetres)).join(", ");
}

onChosen("#file", ([order]) => open(order));
onDropped(([order]) => open(order));
unit.onchange = up.onchange = changeSetting;
element("#restart").onclick = restart;
element("#overview").onclick = () => look(!camera.isOverview);
element("#course").onclick = enterCourse;
view.canvas.addEventListener("pointerdown", (down) => {
  view.canvas.onpointerup = (end) => {
    const isClick = Math.hypot(end.clientX - down.clientX, end.clientY - down.clientY) <= CLICK_PIXELS;
    if (isClick && down.isPrimary && down.button === 0) startAt(end);
  };
});
enter(level, "A generated course");
view.renderer.setAnimationLoop((milliseconds) => {
  lag = Math.min(lag + (milliseconds - lastFrame) / 1000, MAX_LAG);
  lastFrame = milliseconds;
  try {
    for (; lag >= STEP; lag -= STEP) walk();
    camera.follow(level, player.figure);
  } catch (error) {
    report(error);
  }
  show();
  view.draw();
});
