// Ties the page's controls and files to the stage.
import { ObbTree } from "obbtree";
import * as THREE from "three";
import type { TransformControlsMode } from "three/addons/controls/TransformControls.js";
import { element, showAnswers } from "./answers.js";
import { Body } from "./body.js";
import type { Built } from "./builder.js";
import { Stage } from "./stage.js";

type Side = "a" | "b";

const COLORS = { a: 0x5f87c9, b: 0xdcb25a };
/** A new B whose size is beyond this ratio to A's is scaled to it, so that both can be seen. */
const MOST_RATIO = 20;

const bodies: Partial<Record<Side, Body>> = {};
const builds: Partial<Record<Side, { worker: Worker; name: string }>> = {};
const stage = new Stage(element("main"), answer);
const level = element<HTMLInputElement>("#level");
let hasPoseProblem = false;

function report(problem: string): void {
  element("#problem").textContent = problem;
}

function answer(): void {
  if (!bodies.a || !bodies.b) return;
  try {
    stage.showArrows(showAnswers(bodies.a, bodies.b));
    if (hasPoseProblem) report("");
    hasPoseProblem = false;
  } catch (error) {
    report(String(error));
    hasPoseProblem = true;
  }
}

function showBoxes(): void {
  const shown = Object.values(bodies);
  level.max = String(Math.max(...shown.map((body) => body.tree.depth - 1)));
  element("#level-name").textContent = level.valueAsNumber < 0 ? "none" : `level ${level.value}`;
  for (const body of shown) body.showBoxes(level.valueAsNumber);
  stage.redraw();
}

/** Sets B down beside A, and looks at both. */
function arrange(a: Body, b: Body): void {
  const ratio = a.radius / b.radius;
  const scale = ratio > MOST_RATIO || ratio < 1 / MOST_RATIO ? ratio : 1;
  const reach = a.radius + scale * b.radius;
  b.scale.setScalar(scale);
  b.position.set(0.85 * reach, 0, 0);
  stage.handles.attach(b);
  stage.frame(new THREE.Vector3(0.425 * reach, 0, 0), reach);
  answer();
}

function place(side: Side, tree: ObbTree, name: string): void {
  bodies[side]?.discard();
  stage.scene.add((bodies[side] = new Body(tree, COLORS[side])));
  element(`#name-${side}`).textContent = `${name}, ${tree.triangleCount.toLocaleString("en")} triangles`;
  showBoxes();
  if (bodies.a && bodies.b) arrange(bodies.a, bodies.b);
}

function showWork(): void {
  const names = Object.values(builds).flatMap((build) => (build ? [build.name] : []));
  element("#working").hidden = names.length === 0;
  element("#working span").textContent = `Building ${names.join(" and ")}`;
}

/** A later file for the same side takes over. */
function load(side: Side, file: File): void {
  builds[side]?.worker.terminate();
  const worker = new Worker("builder.js", { type: "module" });
  const finish = (built: Built): void => {
    worker.terminate();
    builds[side] = undefined;
    showWork();
    try {
      if ("saved" in built) place(side, ObbTree.fromBytes(built.saved), file.name);
      else report(built.problem);
    } catch (error) {
      report(`${file.name}: ${String(error)}`);
    }
  };
  worker.onmessage = ({ data }: MessageEvent<Built>) => finish(data);
  worker.onerror = () => finish({ problem: `${file.name} could not be built` });
  worker.postMessage(file);
  builds[side] = { worker, name: file.name };
  report("");
  showWork();
}

level.oninput = showBoxes;
element("#modes").oninput = ({ target }) =>
  stage.handles.setMode((target as HTMLInputElement).value as TransformControlsMode);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  const files = [...(event.dataTransfer?.files ?? [])].slice(0, 2);
  const isOnA = event.target instanceof Element && event.target.closest("label")?.control?.id === "file-a";
  files.forEach((file, at) => load((files.length === 2 ? at === 0 : isOnA) ? "a" : "b", file));
});
for (const [side, name] of [
  ["a", "gear.obj"],
  ["b", "knot.ply"],
] as const) {
  const input = element<HTMLInputElement>(`#file-${side}`);
  input.onchange = () => {
    if (input.files?.length) load(side, input.files[0]);
    input.value = "";
  };
  load(side, new File([await (await fetch(name)).blob()], name));
}
