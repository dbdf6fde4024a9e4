// Writes the whole site to dist/. Every address in it is relative, and all but the entry points carry a hash.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { build } from "esbuild";
import { ROOT, sha256 } from "../setup.js";
import { thirdPartyNotices } from "./notices.js";
import { addRuntime } from "./runtime.js";

/** @param {string | Uint8Array} content */
const integrity = (content) => `sha256-${createHash("sha256").update(content).digest("base64")}`;

/** @param {{folder?: string, label?: string}} options `label` tells two builds of the same source apart */
export async function buildSite({ folder = join(ROOT, "dist"), label = "" } = {}) {
  /** @type {Map<string, Uint8Array | string>} */
  const site = new Map();
  /** @type {string[]} */
  const inputs = [];

  /**
   * @param {string} entry
   * @param {Record<string, unknown>} constants
   */
  async function bundle(entry, constants = {}) {
    const values = Object.entries({ ...constants, "process.env.NODE_ENV": "production" });
    const { outputFiles, metafile } = await build({
      absWorkingDir: ROOT,
      entryPoints: [entry],
      bundle: true,
      minify: true,
      write: false,
      metafile: true,
      format: entry === "service-worker.js" ? "iife" : "esm",
      target: ["chrome112", "safari16.4", "firefox115"],
      external: ["node:*", "ws"],
      outdir: "assets",
      loader: { ".woff2": "file" },
      define: Object.fromEntries(values.map(([name, value]) => [name, JSON.stringify(value)])),
    });
    inputs.push(...Object.keys(metafile.inputs));
    const fonts = outputFiles.filter(({ path }) => path.endsWith(".woff2"));
    for (const { path, contents } of fonts) site.set(`assets/${basename(path)}`, contents);
    return outputFiles.find((file) => !fonts.includes(file))?.text ?? "";
  }

  /**
   * @param {string} name
   * @param {string} content
   */
  function addAsset(name, content) {
    const url = `assets/${name.replace(extname(name), "")}-${sha256(content).slice(0, 10)}${extname(name)}`;
    site.set(url, content);
    return url;
  }

  const { runtime, catalogues } = await addRuntime(site);
  const worker = addAsset("solver.js", await bundle("web/solver/worker.js", { RUNTIME: runtime }));
  const version = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version + label;
  const languages = catalogues.map((catalogue) => {
    const { code, name } = catalogue;
    return { code, name, url: addAsset(`${code}.json`, JSON.stringify(catalogue)) };
  });
  const guard = (await bundle("web/guard.js")).trim();
  const constants = { WORKER_URL: worker, VERSION: version, CATALOGUES: languages };
  /** @type {Record<string, string>} */
  const blanks = {
    guard,
    guardHash: integrity(guard),
    script: addAsset("app.js", await bundle("web/main.jsx", constants)),
    styles: addAsset("app.css", await bundle("web/styles/main.css")),
    // The report is shown in a frame, which inherits the page's policy.
    report: integrity(readFileSync(join(ROOT, "pysrc/freestation/report/report.css"), "utf8").replaceAll("\r\n", "\n")),
  };
  const page = readFileSync(join(ROOT, "web/index.html"), "utf8");
  site.set(
    "index.html",
    page.replace(/%(guard|guardHash|script|styles|report)%/g, (_, name) => blanks[name] ?? ""),
  );
  for (const name of ["manifest.json", ...readdirSync(join(ROOT, "web/icons")).map((icon) => `icons/${icon}`)]) {
    site.set(name, readFileSync(join(ROOT, "web", name)));
  }
  await bundle("service-worker.js", { PRECACHE: [] });
  site.set("third-party-notices.txt", thirdPartyNotices(inputs));
  const precache = [...site].map(([url, content]) => ({
    url,
    revision: /^(assets|runtime)\//.test(url) ? null : sha256(content).slice(0, 10),
    integrity: integrity(content),
  }));
  site.set("service-worker.js", await bundle("service-worker.js", { PRECACHE: precache }));

  rmSync(folder, { recursive: true, force: true });
  for (const [url, content] of site) {
    mkdirSync(dirname(join(folder, url)), { recursive: true });
    writeFileSync(join(folder, url), content);
  }
  console.log(`Built ${site.size} files into ${folder}`);
}
