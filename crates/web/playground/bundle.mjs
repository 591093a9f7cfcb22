// Writes the static page, with all that it loads, to site.
import { build } from "esbuild";
import { cp, rm } from "node:fs/promises";

await rm("site", { recursive: true, force: true });
const entryPoints = ["playground/main.ts", "playground/builder.ts"];
await build({ entryPoints, outdir: "site", bundle: true, format: "esm", minify: true, target: "es2022" });
const files = ["playground/index.html", "dist/queries_bg.wasm", "dist/files_bg.wasm"];
for (const file of [...files, "../../assets/gear.obj", "../../assets/knot.ply"]) {
  await cp(file, `site/${file.split("/").at(-1)}`);
}
