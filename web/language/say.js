// What users read. A component that says anything is drawn again when the language changes.
import { signal } from "@preact/signals";

/**
 * As Python's `Catalogue`, and from the same gettext file.
 * @typedef {{code: string, name: string, plurals: number[], messages: Record<string, string[]>}} Catalogue
 */
/**
 * @template {string} S
 * @typedef {S extends `${string}{${infer Name}}${infer Rest}` ? Name | Names<Rest> : never} Names
 */
/**
 * The type checker holds a message's values to its placeholders.
 * @template {string} N
 * @typedef {[N] extends [never] ? [] : [Record<N, string | number>]} Values
 */

/** @type {Catalogue} */
export const ENGLISH = { code: "en", name: "English", plurals: [], messages: {} };
export const catalogue = signal(ENGLISH);

const PLACEHOLDER = /\{(\w+)\}/g;

/** @type {(template: string, values?: Record<string, string | number>) => string} */
const filled = (template, values) =>
  values ? template.replace(PLACEHOLDER, (_, name) => String(values[name])) : template;

/** @param {string} key */
function formsOf(key) {
  const { messages } = catalogue.value;
  return Object.hasOwn(messages, key) ? messages[key] : undefined;
}

/**
 * A whole sentence or label, with named values.
 * @type {<S extends string>(message: S, ...values: Values<Names<S>>) => string}
 */
export const say = (message, ...[values]) => filled(formsOf(message)?.[0] ?? message, values);

/**
 * For an English word with several meanings. Only the translator sees the context.
 * @type {<S extends string>(context: string, message: S, ...values: Values<Names<S>>) => string}
 */
export const sayAs = (context, message, ...[values]) =>
  filled(formsOf(`${context}\x04${message}`)?.[0] ?? message, values);

/**
 * A sentence whose form depends on `{count}`.
 * @type {<S extends string>(one: string, many: S, count: number, ...values: Values<Exclude<Names<S>, "count">>) => string}
 */
export const sayMany = (one, many, count, ...[values]) => {
  const form = catalogue.value.plurals[count < 100 ? count : 100 + (count % 100)] ?? 0;
  return filled(formsOf(one)?.[form] ?? (count === 1 ? one : many), { ...values, count: grouped(count) });
};

/**
 * A sentence whose values are elements, such as a link or a bold name.
 * @type {<S extends string>(message: S, values: Record<Names<S>, import("preact").ComponentChild>) => import("preact").ComponentChild[]}
 */
export const sayParts = (message, values) =>
  (formsOf(message)?.[0] ?? message)
    .split(PLACEHOLDER)
    .map((part, index) => (index % 2 ? values[/** @type {keyof typeof values} */ (part)] : part));

/**
 * A line as a job stores it. A plain string is never translated. Otherwise `text` is its English, and Python translates
 * its `message` and `values`, or its `parts`.
 * @typedef {string | {text: string, message?: string, values?: object, parts?: unknown[]}} StoredText
 */

/** @param {StoredText} line */
const inEnglish = (line) => (typeof line === "string" ? line : line.text);

/**
 * A line for a job's history. Its values are names, or stored lines themselves.
 * @type {<S extends string>(message: S, ...values: [Names<S>] extends [never] ? [] : [Record<Names<S>, StoredText>]) => StoredText}
 */
export const noted = (message, ...[given]) => {
  /** @type {Record<string, StoredText>} */
  const values = given ?? {};
  const words = Object.entries(values).map(([name, value]) => [name, inEnglish(value)]);
  return { text: filled(message, Object.fromEntries(words)), message, values };
};

/** A count with its thousands set apart. Elsewhere a comma is the decimal mark. @param {number} count */
export function grouped(count) {
  return String(count).replace(/\B(?=(\d{3})+$)/g, catalogue.value === ENGLISH ? "," : "\u00a0");
}

/**
 * English has several ways with dates, so there the browser's own is used.
 * @param {number} time
 * @param {Intl.DateTimeFormatOptions} style
 */
export const dated = (time, style) =>
  new Date(time).toLocaleString(catalogue.value === ENGLISH ? [] : catalogue.value.code, style);
