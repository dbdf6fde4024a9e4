// Python for the browser: Pyodide, its standard library and the wheels, compiled ahead of time.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { loadPyodide, version } from "pyodide";
import { PYTHON, ROOT, run, sha256 } from "../setup.js";
import { readCatalogues } from "./catalogues.js";
import { CACHE, cachedWheel, writeToCache } from "./wheels.js";

const PYODIDE = join(ROOT, "node_modules", "pyodide");
const LIBRARY = join(PYODIDE, "python_stdlib.zip");
const sourceOf = (/** @type {string} */ name) => readFileSync(join(ROOT, "tools/build", name), "utf8");
const SCRIPT = ["precompile.py", "premake.py"].map(sourceOf).join("\n");
const IMPORTER = sourceOf("sitecustomize.py");
/** @type {ReturnType<typeof loadPyodide> | undefined} */
let compiler;

/**
 * Adds the runtime's files to the site, and returns what the worker needs to find them, and the catalogues.
 * @param {Map<string, Uint8Array | string>} site
 */
export async function addRuntime(site) {
  const folder = `runtime/pyodide-${version}/`;
  // Not every host serves .mjs, .whl or .gzip, and some would inflate a .gz on the way.
  site.set(`${folder}pyodide.asm.js`, readFileSync(join(PYODIDE, "pyodide.asm.mjs")));
  site.set(`${folder}pyodide.asm.wasm`, readFileSync(join(PYODIDE, "pyodide.asm.wasm")));

  /** @type {(path: string, numpy?: string) => Promise<string>} */
  const add = async (path, numpy) => {
    const bytes = await precompiled(path, numpy);
    const url = `runtime/${basename(path).split(/[-.]/)[0]}-${sha256(bytes).slice(0, 10)}.bin`;
    site.set(url, bytes);
    return url;
  };

  const scratch = mkdtempSync(join(tmpdir(), "freestation-"));
  const numpy = cachedWheel("numpy");
  const wheel = solverWheel(scratch);
  const solver = await add(wheel, numpy);
  const catalogues = readCatalogues(wheel);
  rmSync(scratch, { recursive: true });
  const { info } = JSON.parse(readFileSync(join(PYODIDE, "pyodide-lock.json"), "utf8"));
  const runtime = {
    folder,
    // With no packages in it, nothing can be asked of another origin.
    lock: { info, packages: {} },
    library: await add(LIBRARY),
    wheels: [await add(numpy), solver],
    late: {
      chardet: [await add(cachedWheel("chardet"))],
      openpyxl: [await add(cachedWheel("et_xmlfile")), await add(cachedWheel("openpyxl"))],
    },
  };
  return { runtime, catalogues };
}

/** @param {string} folder */
function solverWheel(folder) {
  const words = ["-m", "hatchling", "build", "--target", "wheel", "--directory", folder];
  run(PYTHON, words, { stdio: ["ignore", "ignore", "inherit"] });
  return join(folder, readdirSync(folder)[0] ?? "");
}

/**
 * The archive as bytecode, gzipped.
 * @param {string} path
 * @param {string} [numpy] given with the solver, which is imported to make its classes ahead
 */
async function precompiled(path, numpy) {
  const source = readFileSync(path);
  const cached = join(CACHE, `compiled-${sha256(version, SCRIPT, IMPORTER, source).slice(0, 20)}.zip`);
  if (!existsSync(cached)) {
    console.log(`Compiling ${basename(path)}…`);
    // A traceback keeps its lines, and does without columns.
    compiler ??= loadPyodide({ env: { PYTHONHASHSEED: "0", PYTHONNODEBUGRANGES: "1" } });
    const python = await compiler;
    python.FS.writeFile("/source.zip", source);
    if (numpy) python.FS.writeFile("/numpy.zip", readFileSync(numpy));
    python.globals.set("importer", IMPORTER);
    const added = [
      numpy && '"freestation/premade.py": premade_module("/numpy.zip", "/source.zip")',
      path === LIBRARY && '"sitecustomize.py": importer.encode()',
    ];
    python.runPython(`${SCRIPT}\nprecompile("/source.zip", "/target.zip", {${added.filter(Boolean)}})`);
    const archive = python.FS.readFile("/target.zip");
    writeToCache(cached, gzipSync(archive, { level: 9 }));
  }
  return readFileSync(cached);
}
