// Runs the `main` of a WebAssembly program that imports nothing. A panic is a trap, which fails the run.
import { readFile } from "node:fs/promises";
import process from "node:process";

const { instance } = await WebAssembly.instantiate(await readFile(process.argv[2]));
process.exitCode = instance.exports.main(0, 0);
