// The commands that give the page's answers.
import * as THREE from "three";
import { element } from "../page.js";
import type { Body } from "./body.js";
import { poseOf, unitScale } from "./pose.js";

/** No shell reads anything into such a name. No one way of quoting any other is safe in all shells. */
const SAFE_NAME = /^\w[\w.-]*$/;

export function showCommands(a: Body, b: Body, margin: number, isNested: boolean): void {
  const pose = poseOf(a, b).scale(new THREE.Vector3().setScalar(1 / unitScale(a, b)));
  const flag = `--matrix=${pose.transpose().elements.slice(0, 12).join(",")}`;
  const isUsable = ({ file }: Body): boolean => SAFE_NAME.test(file.name) && a.file.name !== b.file.name;
  const names = `${isUsable(a) ? a.file.name : "FILE_A"} ${isUsable(b) ? b.file.name : "FILE_B"}`;
  const verbs = [
    `collide --all${isNested ? " --solid" : ""}`,
    "distance",
    `contacts --margin ${margin}`,
    "penetration",
  ];
  element("#matrix").textContent = flag;
  element("#margin").textContent = String(margin);
  element("#command").textContent = verbs.map((verb) => `obbtree ${verb} ${names} ${flag}`).join(" && ");
  element("#placeholders").hidden = isUsable(a) && isUsable(b);
  element<HTMLButtonElement>("#copy").disabled = false;
}

export function clearCommands(): void {
  element("#matrix").textContent = element("#command").textContent = "";
  element<HTMLButtonElement>("#copy").disabled = true;
}

export async function copyCommands(): Promise<void> {
  try {
    await navigator.clipboard.writeText(element("#command").textContent);
    element("#copied").textContent = "Copied";
  } catch {
    element("#command").hidden = false;
    element("#copied").textContent = "Copy them from below";
  }
}
