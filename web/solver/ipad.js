// Keeps an iPad's Python clear of WebAssembly's garbage collection, which crashed it on iPadOS 18 (WebKit bug 293113).
// Pyodide uses that in two small modules, and does each one's work in JavaScript where it does not compile. Only
// the page can tell an iPad from a Mac, so it says so in the worker's name. This must run before Pyodide's script does.

const EXPORTS = /trampoline_call|Jsv_GetError_import/;
// In bytes. Python and NumPy's extensions, which may hold the same names, are far longer.
const LONGEST = 1000;

/** @param {AllowSharedBufferSource} bytes */
function refuseCollected(bytes) {
  if (bytes.byteLength < LONGEST && EXPORTS.test(new TextDecoder().decode(bytes)))
    throw new WebAssembly.CompileError("Garbage collection is not used on an iPad.");
}

if (self.name === "ipad") {
  const { compile, Module } = WebAssembly;
  WebAssembly.compile = async (bytes) => {
    refuseCollected(bytes);
    return compile(bytes);
  };
  WebAssembly.Module = new Proxy(Module, {
    construct(_, [bytes]) {
      refuseCollected(bytes);
      return new Module(bytes);
    },
  });
}
