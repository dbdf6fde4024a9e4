// The catalogues in the solver's wheel, which the page fetches and hands on to Python.
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";

/**
 * @param {string} wheel its path
 * @returns {{code: string, name: string}[]}
 */
export function readCatalogues(wheel) {
  const files = unzipSync(readFileSync(wheel), { filter: ({ name }) => /\/language\/\w+\.json$/.test(name) });
  return Object.values(files).map((bytes) => JSON.parse(strFromU8(bytes)));
}
