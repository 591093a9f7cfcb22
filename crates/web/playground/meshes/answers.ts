// Runs the queries, and shows their answers and times.
import { type Point, Scene, collide, collideAll, contacts, distance, penetration } from "obbtree";
import * as THREE from "three";
import { element, formatTime } from "../page.js";
import type { Body } from "./body.js";
import { clearCommands, showCommands } from "./commands.js";
import { poseOf } from "./pose.js";
import type { Arrow } from "./stage.js";

/** As fractions of the smaller radius. */
const MARGIN = 0.02;
const NORMAL_LENGTH = 0.25;
/** A browser's clock is coarse, so a quick query is repeated for this many milliseconds. */
const TIMING = 1;
/** A query that takes more milliseconds than this is not run again. */
const PATIENCE = 200;

/** The first run may find a mesh's inside or wait for the browser's compiler, so later ones are timed. */
function shown<T>(row: string, query: () => T, describe: (answer: T) => string): T {
  let [start, runs] = [performance.now(), 1];
  const answer = query();
  if (performance.now() - start < PATIENCE) {
    for (start = performance.now(), runs = 0; runs === 0 || performance.now() - start < TIMING; runs++) query();
  }
  const [, value, time] = element<HTMLTableRowElement>(row).cells;
  time.textContent = formatTime((1000 * (performance.now() - start)) / runs);
  value.textContent = describe(answer);
  return answer;
}

/** Of two solids that overlap though their surfaces do not meet, the one that holds the other, or a part of that. */
function containerOf(a: Body, b: Body, pose: THREE.Matrix4): Body {
  const scene = new Scene();
  try {
    scene.insertSolid(a.tree);
    scene.insert(b.tree, pose);
    return scene.collidingPairs().length > 0 ? a : b;
  } finally {
    scene.free();
  }
}

/** For a pose that has no answers. */
export function clearAnswers(a: Body, b: Body): void {
  for (const cell of element("#answers").querySelectorAll("td")) cell.textContent = "";
  for (const body of [a, b]) {
    body.mark(new Set());
    body.setTranslucent(false);
  }
  clearCommands();
}

/** Marks the colliding triangles, and gives the arrows to draw. */
export function showAnswers(a: Body, b: Body): Arrow[] {
  const pose = poseOf(a, b);
  const pair = [a.tree, b.tree, pose] as const;
  const size = Math.min(a.radius, b.radius * pose.getMaxScaleOnAxis());
  const margin = Number((MARGIN * size).toPrecision(2));

  const collides = shown(
    "#collide",
    (): boolean => collide(...pair),
    (hit): string => (hit ? "yes" : "no"),
  );
  const pairs = shown(
    "#pairs",
    (): Uint32Array => collideAll(...pair),
    (found): string => String(found.length / 2),
  );
  [a, b].forEach((body, side): void => body.mark(new Set(pairs.filter((_, at): boolean => at % 2 === side))));
  const gap = shown(
    "#distance",
    () => distance(...pair),
    (found): string => found.distance.toPrecision(4),
  );
  const patches = shown(
    "#contacts",
    () => contacts(...pair, margin),
    (found): string => String(found.flatMap((patch) => patch.points).length),
  );
  const wayOut = shown(
    "#penetration",
    () => penetration(...pair),
    (found): string => found?.depth.toPrecision(4) ?? "none",
  );

  const container = wayOut && !collides ? containerOf(a, b, pose) : undefined;
  showCommands(a, b, margin, container !== undefined);
  for (const body of [a, b]) body.setTranslucent(body === container);
  if (container)
    element<HTMLTableRowElement>("#collide").cells[1].textContent = container === a ? "B is inside A" : "A is inside B";

  const onStage = (point: Point): THREE.Vector3 => new THREE.Vector3(...point).sub(a.center);
  const along = (point: Point, direction: Point, length: number, color: number): Arrow => [
    onStage(point),
    onStage(point).addScaledVector(new THREE.Vector3(...direction), length),
    color,
  ];
  const arrows = patches.flatMap(({ normal, points }): Arrow[] =>
    points.map((point): Arrow => along(point.pointA, normal, NORMAL_LENGTH * size, 0x7b2fd0)),
  );
  const [from, to] = [onStage(gap.pointA), onStage(gap.pointB)];
  if (gap.distance > 0) arrows.push([from, to, 0x11865b], [to, from, 0x11865b]);
  if (wayOut) arrows.push(along(wayOut.pointB, wayOut.direction, wayOut.depth, 0x111111));
  return arrows;
}
