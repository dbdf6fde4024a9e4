// Python for the browser: Pyodide, its standard library and the wheels, compiled ahead of time.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { loadPyodide, version } from "pyodide";
import { PYTHON, ROOT, run, sha256 } from "../setup.js";
import { CACHE, cachedWheel, writeToCache } from "./wheels.js";

const PYODIDE = join(ROOT, "node_modules", "pyodide");
const SCRIPT = readFileSync(join(ROOT, "tools/build/precompile.py"), "utf8");
/** @type {ReturnType<typeof loadPyodide> | undefined} */
let compiler;

/**
 * Adds the runtime's files to the site, and returns what the worker needs to find them.
 * @param {Map<string, Uint8Array | string>} site
 */
export async function addRuntime(site) {
  const folder = `runtime/pyodide-${version}/`;
  for (const name of ["pyodide.asm.mjs", "pyodide.asm.wasm"])
    site.set(folder + name, readFileSync(join(PYODIDE, name)));

  /** @type {string[]} */
  const gzipped = [];

  /**
   * @param {string} path
   * @param {boolean} whole gzip the archive as a whole: that is smaller, and the browser inflates it faster than Python
   */
  async function add(path, whole = false) {
    const bytes = await precompiled(path, whole);
    // A wheel's name is fixed, so its folder carries the hash.
    const url = `runtime/${sha256(bytes).slice(0, 10)}/${basename(path)}`;
    // Some hosts would inflate a name that ends in .gz on the way.
    site.set(whole ? `${url}.gzip` : url, bytes);
    if (whole) gzipped.push(url);
    return url;
  }

  const scratch = mkdtempSync(join(tmpdir(), "freestation-"));
  const solver = await add(solverWheel(scratch));
  rmSync(scratch, { recursive: true });
  const { info } = JSON.parse(readFileSync(join(PYODIDE, "pyodide-lock.json"), "utf8"));
  return {
    folder,
    // With no packages in it, nothing can be asked of another origin.
    lock: { info, packages: {} },
    library: await add(join(PYODIDE, "python_stdlib.zip"), true),
    packages: [await add(await cachedWheel("numpy"), true), await add(await cachedWheel("micropip"))],
    solver,
    gzipped,
    workbooks: [await add(await cachedWheel("et_xmlfile")), await add(await cachedWheel("openpyxl"))],
  };
}

/** @param {string} folder */
function solverWheel(folder) {
  run(PYTHON, ["-m", "hatchling", "build", "--target", "wheel", "--directory", folder], { stdio: "ignore" });
  return join(folder, readdirSync(folder)[0] ?? "");
}

/**
 * @param {string} path
 * @param {boolean} whole
 */
async function precompiled(path, whole) {
  const source = readFileSync(path);
  const cached = join(CACHE, `compiled-${sha256(version, SCRIPT, `${whole}`, source).slice(0, 20)}.zip`);
  if (!existsSync(cached)) {
    console.log(`Compiling ${basename(path)}…`);
    compiler ??= loadPyodide({ env: { PYTHONHASHSEED: "0" } });
    const python = await compiler;
    python.FS.writeFile("/source.zip", source);
    python.runPython(`${SCRIPT}\nprecompile("/source.zip", "/target.zip", ${whole ? "False" : "True"})`);
    const archive = python.FS.readFile("/target.zip");
    writeToCache(cached, whole ? gzipSync(archive, { level: 9 }) : archive);
  }
  return readFileSync(cached);
}
