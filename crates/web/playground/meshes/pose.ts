// B's pose in A's frame, as the command takes it, and the fields in which it is typed.
import * as THREE from "three";
import { element } from "../page.js";
import type { Body } from "./body.js";

const AXES = ["x", "y", "z"] as const;

/** Bodies are drawn about their centres, and A's is at the origin. */
export function poseOf(a: Body, b: Body): THREE.Matrix4 {
  b.updateMatrix();
  const pose = new THREE.Matrix4().makeTranslation(a.center).multiply(b.matrix);
  return pose.multiply(new THREE.Matrix4().makeTranslation(b.center.clone().negate()));
}

/** The factor that takes B into A's unit, if both files state one. The command applies it before the pose. */
export function unitScale(a: Body, b: Body): number {
  const [ofA, ofB] = [a.file.metersPerUnit, b.file.metersPerUnit];
  return ofA && ofB ? ofB / ofA : 1;
}

/** Fills the fields, but for the one that is being typed in. */
export function showPose(a: Body, b: Body, typedIn?: HTMLInputElement): void {
  // Six digits of the smaller body, so that rounding noise shows as 0.
  const smaller = Math.min(a.radius, b.radius * unitScale(a, b));
  const places = THREE.MathUtils.clamp(6 - Math.floor(Math.log10(smaller)), 0, 100);
  const translation = new THREE.Vector3().setFromMatrixPosition(poseOf(a, b));
  for (const axis of AXES) {
    const values = {
      translate: translation[axis].toFixed(places),
      rotate: THREE.MathUtils.radToDeg(b.rotation[axis]).toFixed(4),
      scale: (b.scale[axis] / unitScale(a, b)).toPrecision(7),
    };
    for (const [name, value] of Object.entries(values)) {
      const field = element<HTMLInputElement>(`#${name}-${axis}`);
      if (field !== typedIn) field.valueAsNumber = Number(value);
      field.style.minWidth = `${field.value.length + 2}ch`;
    }
  }
}

/** B turns and scales about its centre. A field that is no number, as in the middle of typing one, changes nothing. */
export function applyField(a: Body, b: Body, field: HTMLInputElement): void {
  const [[name, axis], value] = [field.id.split("-") as [string, (typeof AXES)[number]], field.valueAsNumber];
  if (!Number.isFinite(value)) return;
  if (name === "rotate") b.rotation[axis] = THREE.MathUtils.degToRad(value);
  if (name === "scale") b.scale[axis] = value * unitScale(a, b);
  if (name !== "translate") return;
  b.position[axis] = 0;
  b.position[axis] = value - new THREE.Vector3().setFromMatrixPosition(poseOf(a, b))[axis];
}
