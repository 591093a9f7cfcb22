// Runs the walk: fixed steps of the player, and a camera that follows it.
import { type ObbTree, Shape } from "obbtree";
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { load, onChosen, onDropped, upOf } from "../files.js";
import { element, formatTime, report } from "../page.js";
import { View } from "../view.js";
import { course } from "./course.js";
import { trackKeys } from "./keys.js";
import { type Level, levelOf } from "./level.js";
import { HEIGHT, Player, RADIUS } from "./player.js";

/** In seconds. After a longer pause than `MAX_LAG`, the walk goes on from where it was. */
const [STEP, MAX_LAG] = [1 / 120, 0.25];
/** Who falls so many metres below the level starts again. */
const MAX_FALL = 20;

const view = new View(element("main"), 55);
/** Where the visitor wants the camera. The real one stops short of walls. */
const eye = new THREE.PerspectiveCamera();
const orbit = Object.assign(new OrbitControls(eye, view.canvas), { enablePan: false, minDistance: 1 });
const lens = Shape.sphere([0, 0, 0], 0.2);
const [player, keys] = [new Player(), trackKeys()];
const [unit, up] = [element<HTMLInputElement>("#unit"), element<HTMLSelectElement>("#up")];
let level = course();
let file: { tree: ObbTree; name: string } | undefined;
let [clock, lastFrame, lag] = [0, 0, 0];

function enter(next: Level, name: string): void {
  if (next !== level) level.discard();
  level = next;
  view.scene.add(level.group, player.figure);
  element("#name").textContent = name;
  player.dropAt(level.start);
  orbit.target.copy(player.figure.position);
  eye.position.set(0, 3.5, 7).add(orbit.target);
}

function enterFile(): void {
  if (!file || !(unit.valueAsNumber > 0)) return;
  try {
    const next = levelOf(file.tree, file.name, unit.valueAsNumber, up.value);
    const start = next.findStart(RADIUS, HEIGHT);
    report(start ? "" : `${file.name} has no floor to stand on. Try another unit or up.`);
    next.start = start ?? next.bounds.getCenter(new THREE.Vector3()).setY(next.bounds.max.y);
    enter(next, `${file.name}, ${file.tree.triangleCount.toLocaleString("en")} triangles`);
  } catch (error) {
    report(error);
  }
}

function open(chosen: File): void {
  load("level", chosen, (tree, name) => {
    file?.tree.free();
    file = { tree, name };
    // Levels in OBJ are nearly always y-up.
    up.value = /\.obj$/i.test(name) ? "y" : upOf(name);
    unit.disabled = up.disabled = false;
    enterFile();
  });
}

function walk(): void {
  const along = (plus: string, minus: string): number => Number(keys.has(plus)) - Number(keys.has(minus));
  const heading = new THREE.Vector3(along("KeyD", "KeyA"), 0, along("KeyS", "KeyW")).normalize();
  level.animate((clock += STEP));
  player.step(level.scene, heading.applyAxisAngle(eye.up, orbit.getAzimuthalAngle()), keys.has("Space"), STEP);
  if (player.figure.position.y < level.bounds.min.y - MAX_FALL) player.dropAt(level.start);
}

function follow(center: THREE.Vector3): void {
  eye.position.add(center).sub(orbit.target);
  orbit.target.copy(center);
  orbit.update();
  const arm = eye.position.clone().sub(center);
  const hit = level.scene.castShape(lens.at(new THREE.Matrix4().makeTranslation(center)), arm);
  view.camera.position.copy(center).addScaledVector(arm, hit?.time ?? 1);
  view.camera.quaternion.copy(eye.quaternion);
}

function show(): void {
  const {
    ground,
    position: [x, y, z],
  } = player.mover;
  element("#time td").textContent = formatTime(player.microseconds);
  element("#ground td").textContent = ground ? level.names[ground.body] : "nothing";
  element("#position td").textContent = [x, y - HEIGHT / 2, z].map((value) => value.toFixed(2)).join(", ");
}

onChosen("#file", open);
onDropped((files) => files.length > 0 && open(files[0]));
unit.onchange = up.onchange = enterFile;
unit.disabled = up.disabled = true;
element("#restart").onclick = () => player.dropAt(level.start);
enter(level, "A generated course");
view.renderer.setAnimationLoop((milliseconds) => {
  lag = Math.min(lag + (milliseconds - lastFrame) / 1000, MAX_LAG);
  lastFrame = milliseconds;
  try {
    for (; lag >= STEP; lag -= STEP) walk();
    follow(player.figure.position);
  } catch (error) {
    report(error);
  }
  show();
  view.draw();
});
