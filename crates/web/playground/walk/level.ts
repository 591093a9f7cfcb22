// What is walked through: the same bodies in a scene for collisions, and in a group for drawing. y is up, in metres.
import { ObbTree, Scene } from "obbtree";
import * as THREE from "three";
import type { MeshFile } from "../files.js";

export class Level {
  readonly scene = new Scene();
  readonly group = new THREE.Group();
  /** Of each body, by its number. */
  readonly names: string[] = [];
  readonly bounds = new THREE.Box3();
  /** Carries a place into the coordinates of the level's file. */
  readonly toFile = new THREE.Matrix4();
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
export function levelOf({ tree, name }: MeshFile, unit: number, up: string): Level {
  const positions = tree.positions();
  const center = new THREE.Box3().setFromArray(positions).getCenter(new THREE.Vector3());
  const centered = Float32Array.from(positions, (value, at) => unit * (value - center.getComponent(at % 3)));
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(centered, 3));
  const [level, turn] = [new Level(), up === "z" ? -Math.PI / 2 : 0];
  geometry.setIndex(new THREE.BufferAttribute(tree.indices(), 1)).rotateX(turn);
  level.toFile
    .makeRotationX(-turn)
    .scale(new THREE.Vector3().setScalar(1 / unit))
    .setPosition(center);
  level.add(name, geometry, 0xa9b6c9);
  return level;
}
