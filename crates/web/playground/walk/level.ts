// What is walked through: the same bodies in a scene for collisions, and in a group for drawing. y is up, in metres.
import { ObbTree, type Point, Scene, Shape } from "obbtree";
import * as THREE from "three";

/** Rays look for a place to start on a grid of so many to a side. */
const GRID = 21;
/** The least upward part of the normal of a floor to start on. */
const LEVEL_ENOUGH = 0.8;

export class Level {
  readonly scene = new Scene();
  readonly group = new THREE.Group();
  /** Of each body, by its number. */
  readonly names: string[] = [];
  readonly bounds = new THREE.Box3();
  /** Where the feet start. */
  start = new THREE.Vector3();
  /** Moves what moves to where it is after some seconds. */
  animate: (seconds: number) => void = () => {};

  /** Gives the body's number, and how it is drawn. */
  add(name: string, geometry: THREE.BufferGeometry, color: number): [number, THREE.Mesh] {
    const material = new THREE.MeshStandardMaterial({ color, flatShading: true, side: THREE.DoubleSide });
    const [mesh, tree] = [new THREE.Mesh(geometry, material), new ObbTree(geometry)];
    const body = this.scene.insert(tree);
    tree.free();
    this.names[body] = name;
    this.group.add(mesh);
    this.bounds.expandByObject(mesh);
    return [body, mesh];
  }

  /** The lowest floor with room for a capsule, on the vertical line nearest to the middle that has one. */
  findStart(radius: number, height: number): THREE.Vector3 | undefined {
    const { min, max } = this.bounds;
    const probe = Shape.capsule([0, 1.5 * radius, 0], [0, height - radius, 0], radius);
    const shares = Array.from({ length: GRID }, (_, at) => (at + 0.5) / GRID);
    const places = shares.flatMap((x) => shares.map((z) => [x, z]));
    const remoteness = ([x, z]: number[]): number => Math.hypot(x - 0.5, z - 0.5);
    let found: Point | undefined;
    for (const [x, z] of places.sort((one, other) => remoteness(one) - remoteness(other))) {
      const from = new THREE.Vector3(x, 1, z).multiply(max.clone().sub(min)).add(min);
      // The last surface is often the underside of the floor, which faces down.
      for (
        let hit, top = max.y + 1;
        (hit = this.scene.castRay(from.setY(top), [0, -1, 0]));
        top = hit.point[1] - radius
      ) {
        const isFree = this.scene.overlaps(probe.at(new THREE.Matrix4().makeTranslation(...hit.point))).length === 0;
        if (isFree && (found ? hit.normal[1] : Math.abs(hit.normal[1])) > LEVEL_ENOUGH) found = hit.point;
      }
      if (found) break;
    }
    probe.free();
    return found && new THREE.Vector3(...found);
  }

  discard(): void {
    for (const mesh of this.group.children as THREE.Mesh<THREE.BufferGeometry, THREE.Material>[]) {
      mesh.geometry.dispose();
      mesh.material.dispose();
    }
    this.group.removeFromParent();
    this.scene.free();
  }
}

/** A file's mesh, about its middle, which keeps map coordinates out of the graphics card. */
export function levelOf(tree: ObbTree, name: string, unit: number, up: string): Level {
  const positions = tree.positions();
  const center = new THREE.Box3().setFromArray(positions).getCenter(new THREE.Vector3());
  const centered = Float32Array.from(positions, (value, at) => unit * (value - center.getComponent(at % 3)));
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(centered, 3));
  geometry.setIndex(new THREE.BufferAttribute(tree.indices(), 1)).rotateX(up === "z" ? -Math.PI / 2 : 0);
  const level = new Level();
  level.add(name, geometry, 0xa9b6c9);
  return level;
}
