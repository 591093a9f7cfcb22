// Ties the page's controls and files to the view of two meshes.
import type { ObbTree } from "obbtree";
import type { TransformControlsMode } from "three/addons/controls/TransformControls.js";
import { download, load, onChosen, onDropped, upOf } from "../files.js";
import { element, report } from "../page.js";
import { showAnswers } from "./answers.js";
import { Body } from "./body.js";
import { Grip } from "./grip.js";
import { applyFields, showPose } from "./pose.js";
import { Stage } from "./stage.js";

type Side = "a" | "b";

const COLORS = { a: 0x5f87c9, b: 0xdcb25a };
/** Beyond this ratio of sizes the smaller is hard to see, and the page says so. */
const MAX_RATIO = 20;

const bodies: Partial<Record<Side, Body>> = {};
const stage = new Stage(element("main"));
const grip = new Grip(stage, withBoth(moved));
const level = element<HTMLInputElement>("#level");
let hasPoseProblem = false;

function withBoth(work: (a: Body, b: Body) => void): () => void {
  return () => bodies.a && bodies.b && work(bodies.a, bodies.b);
}

function answer(a: Body, b: Body): void {
  const ratio = (b.radius * Math.max(...b.scale.toArray().map(Math.abs))) / a.radius;
  const times = Number(Math.max(ratio, 1 / ratio).toPrecision(2));
  const sizes = `${ratio > 1 ? "B" : "A"} is ${times.toLocaleString("en")} times as large as ${ratio > 1 ? "A" : "B"}.`;
  element("#note").textContent = times > MAX_RATIO ? `${sizes} "Fit to A" scales B.` : "";
  element("#copied").textContent = "";
  try {
    stage.showArrows(showAnswers(a, b));
    if (hasPoseProblem) report("");
    hasPoseProblem = false;
  } catch (error) {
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
function arrange(a: Body, b: Body, scale = 1): void {
  const [up, ownUp] = [upOf(a.fileName), upOf(b.fileName)];
  b.scale.setScalar(scale);
  b.rotation.set(up === ownUp ? 0 : ((up === "z" ? 1 : -1) * Math.PI) / 2, 0, 0);
  b.position.set(1.25 * (a.halfSize.x + scale * b.halfSize.x), 0, 0);
  grip.handles.attach(b);
  stage.setUp(up);
  stage.frame([a, b]);
  moved(a, b);
}

function open(side: Side, file: File): void {
  load(side, file, (tree: ObbTree, name: string) => {
    bodies[side]?.discard();
    const body = (bodies[side] = new Body(tree, name, COLORS[side]));
    stage.view.scene.add(body);
    element(`#name-${side}`).textContent = `${name}, ${tree.triangleCount.toLocaleString("en")} triangles`;
    showBoxes();
    stage.setUp(upOf(name));
    stage.frame([body]);
    withBoth(arrange)();
  });
}

async function copyCommands(): Promise<void> {
  try {
    await navigator.clipboard.writeText(element("#command").textContent);
    element("#copied").textContent = "Copied";
  } catch {
    element("#command").hidden = false;
    element("#copied").textContent = "Copy them from below";
  }
}

level.oninput = showBoxes;
element("#modes").oninput = ({ target }) =>
  grip.handles.setMode((target as HTMLInputElement).value as TransformControlsMode);
element("#fields").oninput = withBoth((a, b) => {
  applyFields(a, b);
  answer(a, b);
});
element("#reset").onclick = withBoth(arrange);
element("#fit").onclick = withBoth((a, b) => arrange(a, b, a.radius / b.radius));
element("#frame").onclick = () => stage.frame(Object.values(bodies));
element("#copy").onclick = copyCommands;
onDropped((files, target) => {
  const isOnA = target instanceof Element && target.closest("label")?.control?.id === "file-a";
  files.slice(0, 2).forEach((file, at) => open((files.length > 1 ? at === 0 : isOnA) ? "a" : "b", file));
});
for (const [side, name] of [
  ["a", "gear.obj"],
  ["b", "knot.ply"],
] as const) {
  onChosen(`#file-${side}`, (file) => open(side, file));
  download(name).then((file) => open(side, file), report);
}
