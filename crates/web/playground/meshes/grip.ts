// The visitor's hold on one body: by its handles, by dragging it, and by keys.
import * as THREE from "three";
import { TransformControls } from "three/addons/controls/TransformControls.js";
import { isTyping } from "../page.js";
import type { Body } from "./body.js";
import type { Stage } from "./stage.js";

/** Dragging the centre scale handle so many pixels up or right doubles the size. */
const DOUBLING_PIXELS = 150;
/** As a fraction of what is framed: the move of one key press. Shift makes it a tenth of that. */
const KEY_STEP = 0.02;
/** As the camera sees them. */
const KEY_MOVES: Record<string, [number, number, number] | undefined> = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowUp: [0, 1, 0],
  ArrowDown: [0, -1, 0],
  PageUp: [0, 0, -1],
  PageDown: [0, 0, 1],
};

interface Drag {
  /** Where the pointer went down, and the body's pose then. */
  pixel: THREE.Vector2;
  start: THREE.Object3D;
  /** If the body itself is held: the plane that it moves in, and its offset from the pointer. */
  hold?: { plane: THREE.Plane; offset: THREE.Vector3 };
}

export class Grip {
  readonly handles: TransformControls;
  private readonly pointer = new THREE.Vector2();
  private drag?: Drag;

  constructor(
    private readonly stage: Stage,
    private readonly onMove: () => void,
  ) {
    const { camera, canvas, scene } = stage.view;
    // These come before the handles' own listeners.
    canvas.addEventListener("pointermove", (event) => this.follow(event));
    canvas.addEventListener("pointerdown", (event) =>
      event.isPrimary ? (this.handles.enabled = true) : this.cancel(),
    );
    this.handles = new TransformControls(camera, canvas);
    canvas.addEventListener("pointerdown", (event) => this.begin(event));
    for (const end of ["pointerup", "pointercancel"]) canvas.addEventListener(end, () => this.release());
    this.handles.addEventListener("objectChange", () => this.handleMoved());
    this.handles.addEventListener("change", () => stage.redraw());
    addEventListener("keydown", (event) => this.press(event));
    scene.add(this.handles.getHelper());
  }

  private get body(): Body | undefined {
    return this.handles.object as Body | undefined;
  }

  private aim({ offsetX, offsetY }: PointerEvent): THREE.Raycaster {
    const { camera, canvas } = this.stage.view;
    const caster = new THREE.Raycaster();
    this.pointer.set(offsetX, offsetY);
    caster.setFromCamera(
      new THREE.Vector2((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight),
      camera,
    );
    return caster;
  }

  private begin(event: PointerEvent): void {
    if (!this.body || !event.isPrimary || event.button !== 0) return;
    const hit = this.aim(event).intersectObject(this.body.surface).at(0);
    if (!hit && !this.handles.dragging) return;
    this.drag = { pixel: this.pointer.clone(), start: new THREE.Object3D().copy(this.body, false) };
    if (hit && !this.handles.dragging) {
      const sight = this.stage.view.camera.getWorldDirection(new THREE.Vector3());
      const plane = new THREE.Plane().setFromNormalAndCoplanarPoint(sight, hit.point);
      this.drag.hold = { plane, offset: this.body.position.clone().sub(hit.point) };
    }
    // The orbit still follows the pointer, so that a second finger makes a pinch.
    this.stage.orbit.enableRotate = false;
  }

  private follow(event: PointerEvent): void {
    const [{ ray }, hold] = [this.aim(event), this.drag?.hold];
    const point = hold && ray.intersectPlane(hold.plane, new THREE.Vector3());
    if (!point) return;
    this.body?.position.addVectors(point, hold.offset);
    this.onMove();
  }

  /** The centre handle's own scale is the ratio of two distances from the centre, of which the first is near 0. */
  private handleMoved(): void {
    if (this.drag && this.handles.mode === "scale" && this.handles.axis === "XYZ") {
      const { x, y } = this.pointer.clone().sub(this.drag.pixel);
      this.body?.scale.copy(this.drag.start.scale).multiplyScalar(2 ** ((x - y) / DOUBLING_PIXELS));
    }
    this.onMove();
  }

  private release(): void {
    this.drag = undefined;
    this.stage.orbit.enableRotate = true;
  }

  /** A second finger means a pinch, so what the first did is undone. */
  private cancel(): void {
    Object.assign(this.handles, { enabled: false, dragging: false, axis: null });
    if (this.drag && this.body) {
      this.body.position.copy(this.drag.start.position);
      this.body.quaternion.copy(this.drag.start.quaternion);
      this.body.scale.copy(this.drag.start.scale);
      this.onMove();
    }
    this.release();
  }

  private press(event: KeyboardEvent): void {
    const move = KEY_MOVES[event.key];
    if (!move || !this.body || isTyping(event)) return;
    event.preventDefault();
    const direction = new THREE.Vector3(...move).applyQuaternion(this.stage.view.camera.quaternion);
    this.body.position.addScaledVector(direction, KEY_STEP * this.stage.size * (event.shiftKey ? 0.1 : 1));
    this.onMove();
  }
}
