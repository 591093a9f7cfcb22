// All that does not depend on how the WebAssembly is loaded.
export type * from "./answers.js";
export type { Attribute, CastOptions, Filter, Geometry, Matrix, Positions, Vector } from "./inputs.js";
export * from "./meshes.js";
export { type Met, Mover, type MoverOptions } from "./mover.js";
export type { FileContents } from "./read.js";
export { type Body, type Footing, type RayOptions, Scene } from "./scene.js";
export { Shape } from "./shape.js";
export { ObbTree } from "./tree.js";
