// The package as a user gets it: installed from the tarball, into a folder of its own.
import { execSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";

export const folder = realpathSync(mkdtempSync(join(tmpdir(), "obbtree-")));
after(() => rmSync(folder, { recursive: true }));
const tarball = execSync(`npm pack --silent --pack-destination "${folder}"`, { encoding: "utf8" }).trim();
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
execSync(`npm install --offline --no-audit --no-fund ./${tarball}`, { cwd: folder });

export const dist = join(folder, "node_modules/obbtree/dist");
export const obbtree = await import(pathToFileURL(join(dist, "index.js")));
