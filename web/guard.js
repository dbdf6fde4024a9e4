// Stands in the page itself, and runs before anything is fetched. It keeps to what old browsers can parse.
(() => {
  // Some hosts serve the folder /app without adding its slash, and every address here is relative to the folder.
  if (!/\/(index(\.html?)?)?$/.test(location.pathname))
    history.replaceState(null, "", `${location.pathname}/${location.search}${location.hash}`);

  // Wakes the browser's storage while the app's script loads. The app itself tells of trouble with it.
  Promise.resolve()
    .then(() => indexedDB.databases())
    .catch(() => {});

  /** No catalogue can be counted on yet, so this is English. @param {string} cause */
  function explain(cause) {
    if (!document.body) return addEventListener("DOMContentLoaded", () => explain(cause));
    if (document.querySelector("#unstarted")) return;
    const told = Object.assign(document.createElement("p"), { id: "unstarted" });
    told.setAttribute("role", "alert");
    told.textContent = `FreeStation could not start. ${cause} Your jobs are unchanged.`;
    document.body.prepend(told);
  }

  /** @param {string} url */
  function explainFile(url) {
    const file = url.split("/").pop();
    fetch(url).then(
      ({ ok, status, headers }) =>
        explain(
          ok
            ? `The server sends the file ${file} as ${headers.get("Content-Type")}, or changes it. Tell its administrator.`
            : `The server answered ${status} for the file ${file}. Tell its administrator.`,
        ),
      () => explain(`The file ${file} could not be loaded. Connect to a network, and reload.`),
    );
  }

  /** Once the app is drawn, it tells of trouble itself. @param {unknown} error */
  function explainError(error) {
    if (!document.querySelector("body > header"))
      explain(`${error}. It needs Chrome 112, Safari 16.4 or Firefox 115 at least.`);
  }

  addEventListener(
    "error",
    ({ target, message }) => {
      if (target instanceof HTMLScriptElement) explainFile(target.src);
      else if (target instanceof HTMLLinkElement && target.rel === "stylesheet") explainFile(target.href);
      else if (message) explainError(message);
    },
    true,
  );
  addEventListener("unhandledrejection", ({ reason }) => explainError(reason));
})();
