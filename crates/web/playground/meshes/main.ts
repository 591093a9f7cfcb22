// Ties the page's controls and files to the view of two meshes.
import type { TransformControlsMode } from "three/addons/controls/TransformControls.js";
import { type Order, download, load, onChosen, onDropped, upOf } from "../files.js";
import { element, report } from "../page.js";
import { clearAnswers, showAnswers } from "./answers.js";
import { Body } from "./body.js";
import { copyCommands } from "./commands.js";
import { Grip } from "./grip.js";
import { applyField, showPose, unitScale } from "./pose.js";
import { Stage } from "./stage.js";

type Side = "a" | "b";

const COLORS = { a: 0x5f87c9, b: 0xdcb25a };
/** Beyond this ratio of sizes the smaller is hard to see, and the page says so. */
const MAX_RATIO = 20;

const bodies: Partial<Record<Side, Body>> = {};
const stage = new Stage(element("main"));
const grip = new Grip(stage, withBoth(moved));
const level = element<HTMLInputElement>("#level");
/** A sample that arrives late leaves these alone. */
const chosen = new Set<Side>();
let hasPoseProblem = false;

function withBoth(work: (a: Body, b: Body) => void): () => void {
  return () => bodies.a && bodies.b && work(bodies.a, bodies.b);
}

function notesOn(a: Body, b: Body): string[] {
  const ratio = (b.radius * Math.max(...b.scale.toArray().map(Math.abs))) / a.radius;
  const times = Number(Math.max(ratio, 1 / ratio).toPrecision(2));
  const sizes = `${ratio > 1 ? "B" : "A"} is ${times.toLocaleString("en")} times as large as ${ratio > 1 ? "A" : "B"}.`;
  return [
    times > MAX_RATIO && ratio > 0 ? `${sizes} "Fit to A" scales B.` : [],
    unitScale(a, b) === 1 ? [] : `B is scaled by ${Number(unitScale(a, b).toPrecision(6))}, to the unit of A.`,
    a.file.notes.map((note) => `A: ${note}.`),
    b.file.notes.map((note) => `B: ${note}.`),
  ].flat();
}

function answer(a: Body, b: Body): void {
  element("#note").textContent = notesOn(a, b).join(" ");
  element("#copied").textContent = "";
  try {
    stage.showArrows(showAnswers(a, b));
    if (hasPoseProblem) report("");
    hasPoseProblem = false;
  } catch (error) {
    clearAnswers(a, b);
    stage.showArrows([]);
    report(error);
    hasPoseProblem = true;
  }
}

function moved(a: Body, b: Body): void {
  showPose(a, b);
  answer(a, b);
}

function showBoxes(): void {
  const shown = Object.values(bodies);
  level.max = String(Math.max(...shown.map((body) => body.tree.depth - 1)));
  element("#level-name").textContent = level.valueAsNumber < 0 ? "none" : `level ${level.value}`;
  for (const body of shown) body.showBoxes(level.valueAsNumber);
  stage.redraw();
}

/** Sets B down upright beside A, and looks at both. */
function arrange(a: Body, b: Body, scale = unitScale(a, b)): void {
  const [up, ownUp] = [upOf(a.file.name), upOf(b.file.name)];
  b.scale.setScalar(scale);
  b.rotation.set(up === ownUp ? 0 : ((up === "z" ? 1 : -1) * Math.PI) / 2, 0, 0);
  b.position.set(1.25 * (a.halfSize.x + scale * b.halfSize.x), 0, 0);
  grip.handles.attach(b);
  stage.setUp(up);
  stage.frame([a, b]);
  moved(a, b);
}

function open(side: Side, order: Order): void {
  load(side, order, (file) => {
    bodies[side]?.discard();
    const body = (bodies[side] = new Body(file, COLORS[side]));
    stage.view.scene.add(body);
    element(`#name-${side}`).textContent = `${file.name}, ${file.tree.triangleCount.toLocaleString("en")} triangles`;
    showBoxes();
    stage.setUp(upOf(file.name));
    stage.frame([body]);
    withBoth(arrange)();
  });
}

function choose(side: Side, order: Order): void {
  chosen.add(side);
  open(side, order);
}

function takeMode(): void {
  grip.handles.setMode(element<HTMLInputElement>("#modes :checked").value as TransformControlsMode);
}

level.oninput = showBoxes;
element("#modes").oninput = takeMode;
element("#fields").oninput = ({ target }) =>
  withBoth((a, b) => {
    applyField(a, b, target as HTMLInputElement);
    showPose(a, b, target as HTMLInputElement);
    answer(a, b);
  })();
// A field that is left blank gets its value back.
element("#fields").addEventListener("focusout", withBoth(showPose));
element("#reset").onclick = withBoth(arrange);
element("#fit").onclick = withBoth((a, b) => arrange(a, b, a.radius / b.radius));
element("#frame").onclick = () => stage.frame(Object.values(bodies));
element("#copy").onclick = copyCommands;
takeMode();
onDropped((orders, target) => {
  const isOnA = target instanceof Element && target.closest("label")?.control?.id === "file-a";
  orders.slice(0, 2).forEach((order, at) => choose((orders.length > 1 ? at === 0 : isOnA) ? "a" : "b", order));
});
for (const [side, name] of [
  ["a", "gear.obj"],
  ["b", "knot.ply"],
] as const) {
  onChosen(`#file-${side}`, ([order]) => choose(side, order));
  download(name).then(
    (file) => chosen.has(side) || open(side, { file, others: [] }),
    (error) => chosen.has(side) || report(error),
  );
}
