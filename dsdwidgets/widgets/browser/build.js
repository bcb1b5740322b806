// Bundles this folder into ../generated, which is committed, so that installing the package needs no Node.js.
//
// With --check it writes nothing, and fails if what is there is out of date. With --watch it builds again after each
// change, unminified and with source maps.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build, context } from "esbuild";

const HERE = path.dirname(fileURLToPath(import.meta.url));
const GENERATED = path.resolve(HERE, "../generated");
const HEADER = "/* Generated from dsdwidgets/widgets/browser by `npm run build`. Do not edit. */";

function filesIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => name !== "node_modules");
  return entries.flatMap((entry) => (entry.isDirectory() ? filesIn : Array.of)(path.join(folder, entry.name)));
}

/** Every style sheet, and every module in a subfolder with a default export: that is what a widget or a page runs. */
function isEntryPoint(file) {
  const isScript = file.endsWith(".js") && path.dirname(file) !== HERE;
  return file.endsWith(".css") || (isScript && readFileSync(file, "utf8").includes("\nexport default "));
}

const OPTIONS = {
  absWorkingDir: HERE,
  entryPoints: filesIn(HERE).filter(isEntryPoint),
  outbase: HERE,
  outdir: GENERATED,
  bundle: true,
  format: "esm",
  target: ["safari16", "chrome111", "edge111", "firefox121"], // the least browsers, as docs/running.md states them
  tsconfigRaw: {},
  charset: "utf8",
  banner: { js: HEADER, css: HEADER },
};

async function watch() {
  const rebuildPages = ({ errors }) => {
    if (!errors.length) spawnSync("npm run --silent pages", { shell: true, stdio: "inherit" });
  };
  const plugins = [{ name: "pages", setup: (builder) => builder.onEnd(rebuildPages) }];
  const builder = await context({ ...OPTIONS, sourcemap: "inline", logLevel: "info", plugins });
  await builder.watch();
  console.log("Reload the page to see a change. Before you commit, stop this and run `npm run build`.");
}

async function buildOnce(onlyCheck) {
  const { outputFiles } = await build({ ...OPTIONS, minify: true, write: false });
  const wanted = new Map(outputFiles.map((file) => [file.path, file.text]));
  const found = new Map(filesIn(GENERATED).map((file) => [file, readFileSync(file, "utf8")]));
  const stale = [...new Set([...wanted.keys(), ...found.keys()])].filter(
    (file) => wanted.get(file) !== found.get(file),
  );
  if (onlyCheck && stale.length) {
    console.error(`Out of date, so run \`npm run build\`:\n${stale.join("\n")}`);
    process.exit(1);
  }
  for (const file of stale) {
    mkdirSync(path.dirname(file), { recursive: true });
    if (wanted.has(file)) writeFileSync(file, wanted.get(file));
    else rmSync(file);
  }
}

await (process.argv.includes("--watch") ? watch() : buildOnce(process.argv.includes("--check")));
