// A job's records as JSON text, which a long list becomes far sooner than a clone.
// A record lies under [job id, record id]. The rows of a long list go on under [job id, record id, block number].
/**
 * @import {Job} from "../types.js"
 * @import {Transaction} from "./connection.js"
 */
import { recordsOf } from "../model.js";
import { quiet } from "./connection.js";

// A keystroke writes one block, however long its list is.
const BLOCK = 1000;

/** @typedef {{id: string, rows?: unknown[]}} StoredRecord */

/** That key and all that begin with it. @param {string[]} key */
export const under = (...key) => IDBKeyRange.bound(key, [...key, []]);

/** By their ids. @param {string[]} texts in the order of their keys */
export function parsedRecords(texts) {
  /** @type {StoredRecord[]} */
  const records = [];
  for (const text of texts) {
    const part = JSON.parse(text);
    if (Array.isArray(part)) records.at(-1)?.rows?.push(...part);
    else records.push(part);
  }
  return new Map(records.map((record) => [record.id, record]));
}

/** @param {StoredRecord | undefined} record */
const blockCount = (record) => Math.ceil((record?.rows?.length ?? 0) / BLOCK);

/** @type {(record: StoredRecord | undefined, number: number) => unknown[]} */
const blockOf = (record, number) => record?.rows?.slice(number * BLOCK, (number + 1) * BLOCK) ?? [];

/**
 * Writes what differs from `before`, or without that all of the job. Returns how many characters that is.
 * @type {(transaction: Transaction, id: string, job: Job, before: Job | undefined) => number}
 */
export function writeRecords(transaction, id, job, before) {
  const store = transaction.objectStore("records");
  let characters = 0;
  /** @type {(key: IDBValidKey, value: unknown) => void} */
  function put(key, value) {
    const text = JSON.stringify(value);
    characters += text.length;
    store.put(text, key).catch(quiet);
  }

  /** @type {(record: StoredRecord, old: StoredRecord | undefined) => void} */
  function writeRecord(record, old) {
    put([id, record.id], record.rows ? { ...record, rows: blockOf(record, 0) } : record);
    for (let number = 1; number < Math.max(blockCount(record), blockCount(old)); number++) {
      const rows = blockOf(record, number);
      const oldRows = blockOf(old, number);
      const same = rows.length === oldRows.length && rows.every((row, index) => row === oldRows[index]);
      if (!rows.length) store.delete([id, record.id, number]).catch(quiet);
      else if (!same) put([id, record.id, number], rows);
    }
  }

  if (!before) store.delete(under(id)).catch(quiet);
  const earlier = new Map((before ? recordsOf(before) : []).map((record) => [record.id, record]));
  for (const record of recordsOf(job)) {
    if (record !== earlier.get(record.id)) writeRecord(record, earlier.get(record.id));
    earlier.delete(record.id);
  }
  for (const gone of earlier.keys()) {
    store.delete(under(id, gone)).catch(quiet);
    transaction.objectStore("results").delete([id, gone]).catch(quiet);
  }
  return characters;
}
