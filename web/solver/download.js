// The worker's files. One that cannot be had is named, with the host's status if it gave one.

const plainFetch = self.fetch;

/** @param {string} path */
export const address = (path) => new URL(`../${path}`, self.location.href).href;

/** The worker has no catalogue, so the page words this. @type {(url: string, status?: number) => Error} */
const missing = (url, status) =>
  Object.assign(new Error(`${url.split("/").pop()} ${status ?? ""}`), { name: "MissingFile" });

/** @param {string} url */
export async function download(url) {
  const response = await plainFetch(url).catch(() => undefined);
  if (!response?.ok) throw missing(url, response?.status);
  return response;
}

/** The browser inflates faster than Python does, and beside it. @param {string} url */
export async function inflated(url) {
  const { body } = await download(url);
  const whole = new Response(body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  return whole.then(
    (bytes) => new Uint8Array(bytes),
    () => Promise.reject(missing(url)),
  );
}

/** A failed import does not say why. @param {string} url */
export const imported = (url) => import(url).catch(() => download(url).then(() => Promise.reject(missing(url))));

/** Streamed compiling insists on a type that not every host gives. @param {string} url */
export async function compiled(url) {
  const response = await download(url);
  const headers = { "Content-Type": "application/wasm" };
  const typed = response.headers.get("Content-Type") === headers["Content-Type"];
  return WebAssembly.compileStreaming(typed ? response : new Response(response.body, { headers }));
}

/**
 * Pyodide would fetch these one after another, and wait for ever if one were missing. So it is handed what is under way.
 * @param {Promise<WebAssembly.Module>} program
 * @param {Promise<Uint8Array<ArrayBuffer>>} library
 */
export function handToPyodide(program, library) {
  /** @type {() => Promise<never>} */
  const never = () => new Promise(() => {});
  self.fetch = async (url) => {
    if (String(url).endsWith(".wasm")) return new Response();
    return String(url) === address(RUNTIME.library) ? new Response(await library.catch(never)) : plainFetch(url);
  };
  const { instantiateStreaming } = WebAssembly;
  WebAssembly.instantiateStreaming = async (_, imports) => {
    // Only Pyodide's own program is compiled ahead, and that is the first to ask.
    WebAssembly.instantiateStreaming = instantiateStreaming;
    const module = await program.catch(never);
    return { module, instance: await WebAssembly.instantiate(module, imports) };
  };
}
