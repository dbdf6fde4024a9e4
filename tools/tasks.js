// What each npm script does. Every one first installs what it needs.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { serve } from "./serve.js";
import {
  attempt,
  findChromium,
  installEngines,
  installPackages,
  installPython,
  installTestAids,
  PYTHON,
  ROOT,
  run,
} from "./setup.js";

const [task = "", ...rest] = process.argv.slice(2);
const PYTEST = ["-m", "pytest", "-q", "-rfEs", "-n", "2"];

async function build() {
  installPackages();
  installPython("build");
  const { buildSite } = await import("./build/site.js");
  await buildSite();
}

/** The tests of the app's state, which need neither Python nor a browser. @param {string[]} words for Node */
function underNode(words = []) {
  installPackages();
  // Node 20 takes no patterns, and later versions take no folders.
  const names = readdirSync(join(ROOT, "tests/web"), { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => name.endsWith(".test.js")).map((name) => join("tests/web", name));
  run(process.execPath, ["--test", "--test-reporter=dot", ...words, ...files]);
}

/** @param {string[]} words */
async function withBrowser(words) {
  await build();
  installPython("test");
  installTestAids();
  run(PYTHON, words, { env: { ...process.env, FREESTATION_BROWSER: findChromium(), PYTHONPATH: join(ROOT, "tests") } });
}

/** @type {Record<string, () => Promise<unknown> | unknown>} */
const TASKS = {
  build,
  start: () => build().then(() => serve(join(ROOT, "dist"), rest)),
  test() {
    if (!rest.length) underNode();
    return withBrowser([...PYTEST, ...rest]);
  },
  state: () => underNode(rest),
  screens: () => withBrowser([...PYTEST, "tests/screens", ...rest]),
  release: () => withBrowser([...PYTEST, "tests/release", ...rest]),
  bench: () => withBrowser(["-m", "bench", ...rest]),
  pictures: () => withBrowser(["-m", "pictures", ...rest]),
  async engines() {
    await build();
    installPython("test");
    installEngines();
    run(PYTHON, ["-m", "pytest", "-q", "tests/engines", ...rest]);
  },
  catalogues() {
    installPython("test");
    run(PYTHON, ["tools/catalogues.py", "update", ...rest]);
  },
  check() {
    installPackages();
    installPython("test");
    const layers = "from importlinter.cli import lint_imports_command as main; main()";
    const passed = [
      attempt(PYTHON, ["-m", "ruff", "check", "."]),
      attempt(PYTHON, ["-m", "ruff", "format", "--check", "."]),
      attempt(PYTHON, ["-m", "mypy"]),
      attempt(PYTHON, ["-c", layers]),
      attempt(PYTHON, ["tools/catalogues.py", "check"]),
      attempt(PYTHON, ["tools/app_types.py"]),
      attempt(process.execPath, ["node_modules/@biomejs/biome/bin/biome", "ci", "--error-on-warnings"]),
      ...["web", "tools", "tsconfig.worker.json"].map((project) =>
        attempt(process.execPath, ["node_modules/typescript/bin/tsc", "--project", project]),
      ),
    ];
    if (passed.includes(false)) throw new Error("A check failed: see above.");
  },
};

try {
  await TASKS[task]?.();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
