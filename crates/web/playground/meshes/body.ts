// A mesh as it is shown: its triangles, the marked ones, and the boxes of its tree.
import type { ObbTree } from "obbtree";
import * as THREE from "three";
import type { MeshFile } from "../files.js";

/** The pairs of a box's corners that differ in one bit. */
const EDGES = [0, 1, 2, 3, 4, 5, 6, 7, 0, 2, 1, 3, 4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7];

const OUTLINE_POINTS = 200_000;

export class Body extends THREE.Group {
  readonly tree: ObbTree;
  /** It is drawn about its centre, which keeps map coordinates out of the graphics card. */
  readonly center: THREE.Vector3;
  readonly radius: number;
  /** Of the box around it, along its own axes. */
  readonly halfSize: THREE.Vector3;
  readonly surface: THREE.Mesh<THREE.BufferGeometry, THREE.Material>;
  private readonly marks: THREE.Mesh<THREE.BufferGeometry, THREE.Material>;
  private readonly boxes: THREE.LineSegments<THREE.BufferGeometry, THREE.Material>;
  private readonly indices: Uint32Array;

  constructor(
    readonly file: MeshFile,
    color: number,
  ) {
    super();
    const tree = (this.tree = file.tree);
    // The command turns about x, then y, then z.
    this.rotation.order = "ZYX";
    const positions = tree.positions();
    const bounds = new THREE.Box3().setFromArray(positions);
    this.center = bounds.getCenter(new THREE.Vector3());
    this.radius = bounds.min.distanceTo(bounds.max) / 2 || 1;
    this.halfSize = bounds.getSize(new THREE.Vector3()).multiplyScalar(0.5);
    this.indices = tree.indices();

    const geometry = this.geometryOf(positions).setIndex(new THREE.BufferAttribute(this.indices, 1));
    const side = THREE.DoubleSide;
    this.surface = new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ color, side, flatShading: true }));
    const red = new THREE.MeshBasicMaterial({
      color: 0xe5252a,
      side,
      depthTest: false,
      transparent: true,
      opacity: 0.45,
    });
    this.marks = new THREE.Mesh(new THREE.BufferGeometry(), red);
    const dark = new THREE.Color(color).multiplyScalar(0.3);
    this.boxes = new THREE.LineSegments(new THREE.BufferGeometry(), new THREE.LineBasicMaterial({ color: dark }));
    this.add(this.surface, this.marks, this.boxes);
  }

  private geometryOf(points: Float64Array): THREE.BufferGeometry {
    const centered = Float32Array.from(points, (value, at): number => value - this.center.getComponent(at % 3));
    return new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(centered, 3));
  }

  mark(triangles: Set<number>): void {
    const position = this.surface.geometry.getAttribute("position");
    const corners = [...triangles].flatMap((triangle): number[] => [
      ...this.indices.subarray(3 * triangle, 3 * triangle + 3),
    ]);
    const points = corners.map((vertex): THREE.Vector3 => new THREE.Vector3().fromBufferAttribute(position, vertex));
    this.marks.geometry.dispose();
    this.marks.geometry = new THREE.BufferGeometry().setFromPoints(points);
  }

  /** So that a body inside it shows. */
  setTranslucent(isTranslucent: boolean): void {
    const material = this.surface.material;
    if (material.transparent === isTranslucent) return;
    Object.assign(material, {
      transparent: isTranslucent,
      opacity: isTranslucent ? 0.25 : 1,
      depthWrite: !isTranslucent,
    });
    material.needsUpdate = true;
  }

  /** Enough of its vertices to frame it by, where they are drawn. */
  outline(): THREE.Vector3[] {
    const position = this.surface.geometry.getAttribute("position");
    const stride = Math.ceil(position.count / OUTLINE_POINTS);
    this.updateMatrix();
    return Array.from({ length: Math.ceil(position.count / stride) }, (_, at) =>
      new THREE.Vector3().fromBufferAttribute(position, at * stride).applyMatrix4(this.matrix),
    );
  }

  /** A level under 0 shows none. */
  showBoxes(level: number): void {
    const corners = level < 0 ? new Float64Array() : this.tree.boxesAtLevel(level);
    const ends = Uint32Array.from(
      corners,
      (_, at): number => 8 * Math.floor(at / EDGES.length) + EDGES[at % EDGES.length],
    );
    this.boxes.geometry.dispose();
    this.boxes.geometry = this.geometryOf(corners).setIndex(new THREE.BufferAttribute(ends, 1));
  }

  discard(): void {
    for (const part of [this.surface, this.marks, this.boxes]) {
      part.geometry.dispose();
      part.material.dispose();
    }
    this.removeFromParent();
    this.tree.free();
  }
}
