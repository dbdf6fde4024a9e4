// Telling jobs apart: which are the same, and what to call those that only share a name.
/** @import {Job} from "../types.js" */

/** Whether two values of JSON are equal, in whatever order their keys stand. @type {(first: any, second: any) => boolean} */
function isEqual(first, second) {
  if (!first || !second || typeof first !== "object" || typeof second !== "object") return first === second;
  const keys = new Set([...Object.keys(first), ...Object.keys(second)]);
  return [...keys].every((key) => isEqual(first[key], second[key]));
}

/** Whether they differ in no more than their names and what the app notes for itself. @type {(first: Job, second: Job) => boolean} */
export function holdsTheSame(first, second) {
  const ignored = { name: "", upgraded: false, parted: "" };
  return isEqual({ ...first, ...ignored }, { ...second, ...ignored });
}

/** Whether a job of that `name` may have come with the name `given`. @type {(name: string, given: string) => boolean} */
export const isNamesake = (name, given) => name === given || name.startsWith(`${given} (`);

/** The name with a note behind it, and with a number too where that is taken. @type {(name: string, note: string, taken: string[]) => string} */
export function withNote(name, note, taken) {
  let noted = `${name} (${note})`;
  for (let number = 2; taken.includes(noted); number++) noted = `${name} (${note}) ${number}`;
  return noted;
}
