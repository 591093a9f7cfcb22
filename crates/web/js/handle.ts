/// <reference lib="esnext.disposable" preserve="true" />

/** Memory in the WebAssembly. Call `free` when it is no longer needed, or leave that to the collector. */
export abstract class Handle {
  /** @internal It is shared by the views of one object. */
  readonly cell: { native?: { free(): void } };

  /** @internal */
  constructor(cell: Handle["cell"]) {
    this.cell = cell;
  }

  /** Any later use throws, and a second `free` does nothing. */
  free(): void {
    this.cell.native?.free();
    this.cell.native = undefined;
  }

  /** As `free`, for `using`. */
  [Symbol.dispose](): void {
    this.free();
  }
}

/** @internal A handle of a class for what the WebAssembly has made, without that class's constructor. */
export const wrapped = <T extends Handle>(kind: { prototype: T }, native: { free(): void }): T =>
  Object.assign(Object.create(kind.prototype), { cell: { native } });

/** @internal An exception from inside the WebAssembly would leak its stack, so a handle is checked out here. */
export function nativeOf<T>(handle: Handle, kind: { prototype: T }, name: string): T {
  const native = handle instanceof Handle ? handle.cell.native : null;
  if (native === undefined) throw new Error(`the ${name} has been freed`);
  if (native === null || Object.getPrototypeOf(native) !== kind.prototype)
    throw new TypeError(`expected an instance of ${name}`);
  return native as T;
}
