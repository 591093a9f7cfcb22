// The generated level. The walker starts facing the stairs, and a platform shuttles on from their top.
import * as THREE from "three";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { Level } from "./level.js";

const [GREY, BLUE, GREEN, RED, PURPLE] = [0xb9c1cc, 0x5f87c9, 0x63ad85, 0xd9776c, 0x9a78cf];
const STEPS = 8;
const [RISE, TREAD] = [0.25, 0.5];
const HEIGHT = STEPS * RISE;
/** The seconds of the platform's round trip. */
const PERIOD = 10;

function block([x0, x1]: number[], [y0, y1]: number[], [z0, z1]: number[]): THREE.BufferGeometry {
  return new THREE.BoxGeometry(x1 - x0, y1 - y0, z1 - z0).translate((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2);
}

/** A wedge that rises to the landing's edge. */
function slope(left: number, degrees: number): THREE.BufferGeometry {
  const run = HEIGHT / Math.tan(THREE.MathUtils.degToRad(degrees));
  const profile = new THREE.Shape().moveTo(0, 0).lineTo(run, 0).lineTo(0, HEIGHT);
  const wedge = new THREE.ExtrudeGeometry(profile, { depth: 2.5, bevelEnabled: false });
  return wedge.rotateY(-Math.PI / 2).translate(left + 2.5, 0, -4);
}

function hills(): THREE.BufferGeometry {
  const ground = new THREE.PlaneGeometry(10, 10, 60, 60).rotateX(-Math.PI / 2);
  const position = ground.getAttribute("position");
  for (let at = 0; at < position.count; at++) {
    const [x, z] = [position.getX(at), position.getZ(at)];
    const fade = Math.cos((Math.PI * x) / 10) * Math.cos((Math.PI * z) / 10);
    position.setY(at, fade * (1 + 0.4 * Math.sin(1.5 * x) * Math.cos(1.3 * z)) - 0.02);
  }
  return ground.translate(11, 0, 1);
}

export function course(): Level {
  const level = new Level();
  const stairs = Array.from({ length: STEPS }, (_, step) =>
    block([-1.5, 1.5], [0, (step + 1) * RISE], [-(step + 1) * TREAD, -step * TREAD]),
  );
  level.add("the floor", block([-18, 18], [-1, 0], [-22, 10]), GREY);
  level.add("the stairs", mergeGeometries(stairs), BLUE);
  level.add("the landing", block([-6, 6], [0, HEIGHT], [-7, -4]), BLUE);
  level.add("the gentle slope", slope(-5.5, 20), GREEN);
  level.add("the steep slope", slope(3, 55), RED);
  level.add("the hills", hills(), GREEN);
  level.add("the far ledge", block([-4, 4], [0, HEIGHT], [-20, -16]), BLUE);
  level.add("the sculpture", new THREE.TorusKnotGeometry(1.5, 0.4, 200, 24).translate(-10, 1.8, -3), PURPLE);
  const [body, platform] = level.add("the platform", block([-1.5, 1.5], [HEIGHT - 0.3, HEIGHT], [-10, -7]), 0xe8943a);
  level.animate = (seconds) => {
    platform.position.z = -3 * (1 - Math.cos((2 * Math.PI * seconds) / PERIOD));
    platform.updateMatrix();
    level.scene.setPose(body, platform.matrix);
  };
  level.start.set(0, 0, 4);
  return level;
}
