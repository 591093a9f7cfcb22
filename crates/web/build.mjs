// Builds the package into dist: the two WebAssembly modules, and the JavaScript and types around them.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { deflateRawSync } from "node:zlib";

const TARGET = "wasm32-unknown-unknown";
// Without this threshold, an `#[inline]` overrides the profile's goal of size, which adds 6% to the download.
const FLAGS = "-Ctarget-feature=+simd128 -Cllvm-args=-inlinehint-threshold=50";
const run = (program, words, env) =>
  execFileSync(program, words, { stdio: "inherit", env: { ...process.env, ...env } });

/** Where rustup lacks the target, the script for other targets finds a way on Linux. */
function buildWasm(words) {
  const library = execFileSync("rustc", ["--print", "target-libdir", "--target", TARGET], { encoding: "utf8" }).trim();
  if (!existsSync(library) && process.platform === "linux")
    return run("../../.ci/cross", ["wasm32", "build", ...words], { WASM_FLAGS: FLAGS });
  run("cargo", ["build", "--target", TARGET, ...words], {
    CARGO_TARGET_DIR: resolve("../../target/cross/build"),
    RUSTFLAGS: FLAGS,
  });
}

rmSync("dist", { recursive: true, force: true });
for (const part of ["queries", "files"]) {
  buildWasm(["--profile", "web", "-p", "obbtree-web", "--no-default-features", "--features", part]);
  const module = `../../target/cross/build/${TARGET}/web/obbtree_web.wasm`;
  run("cargo", ["run", "-q", "--profile", "unoptimized", "-p", "obbtree-bindgen", "--", module, "dist", part]);
  await build({ entryPoints: [`dist/${part}.js`], outdir: "dist", allowOverwrite: true, minify: true });
  const packed = deflateRawSync(readFileSync(`dist/${part}_bg.wasm`), { level: 9 }).toString("base64");
  writeFileSync(`dist/${part}_packed.js`, `export default "${packed}";\n`);
  writeFileSync(`dist/${part}_packed.d.ts`, "declare const packed: string;\nexport default packed;\n");
}
run(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc"), "-p", "js"]);

const banner = { js: `/*! fflate\n\n${readFileSync("node_modules/fflate/LICENSE", "utf8")}*/` };
await build({ entryPoints: ["js/inflate.ts"], outdir: "dist", bundle: true, format: "esm", minify: true, banner });
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(`../../${licence}`, licence);
