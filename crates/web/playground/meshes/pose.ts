// B's pose in A's frame, as the command takes it, and the fields in which it is typed.
import * as THREE from "three";
import { element } from "../page.js";
import type { Body } from "./body.js";

/** The command turns about x, then y, then z. */
const ORDER = "ZYX";

/** Bodies are drawn about their centres, and A's is at the origin. */
export function poseOf(a: Body, b: Body): THREE.Matrix4 {
  b.updateMatrix();
  const pose = new THREE.Matrix4().makeTranslation(a.center).multiply(b.matrix);
  return pose.multiply(new THREE.Matrix4().makeTranslation(b.center.clone().negate()));
}

function fields(name: string): HTMLInputElement[] {
  return ["x", "y", "z"].map((axis) => element<HTMLInputElement>(`#${name}-${axis}`));
}

export function showPose(a: Body, b: Body): void {
  const { x, y, z } = new THREE.Euler().setFromQuaternion(b.quaternion, ORDER);
  // Six digits of the smaller body, so that rounding noise shows as 0.
  const places = THREE.MathUtils.clamp(6 - Math.floor(Math.log10(Math.min(a.radius, b.radius))), 0, 100);
  const values = {
    translate: new THREE.Vector3()
      .setFromMatrixPosition(poseOf(a, b))
      .toArray()
      .map((own) => Number(own.toFixed(places))),
    rotate: [x, y, z].map((angle) => Number(THREE.MathUtils.radToDeg(angle).toFixed(4))),
    scale: b.scale.toArray().map((own) => Number(own.toPrecision(7))),
  };
  for (const [name, own] of Object.entries(values)) {
    fields(name).forEach((field, axis) => (field.valueAsNumber = own[axis]));
  }
}

/** Does nothing while a field is no number, as in the middle of typing one. */
export function applyFields(a: Body, b: Body): void {
  const [translation, degrees, scale] = ["translate", "rotate", "scale"].map((name) =>
    new THREE.Vector3().fromArray(fields(name).map((field) => field.valueAsNumber)),
  );
  if (![...translation, ...degrees, ...scale].every(Number.isFinite)) return;
  b.scale.copy(scale);
  b.quaternion.setFromEuler(new THREE.Euler().setFromVector3(degrees.multiplyScalar(Math.PI / 180), ORDER));
  b.position.copy(b.center).multiply(scale).applyQuaternion(b.quaternion).add(translation).sub(a.center);
}
