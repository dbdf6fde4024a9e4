// IndexedDB. A job's lists, stations and transformations are records of their own, so an edit writes only one.
/**
 * @import {Outline} from "../model.js"
 * @import {Job} from "../types.js"
 * @import {InboxChanges, Received} from "./inbox.js"
 */
import { openDB } from "idb";
import { COLLECTIONS, outlineOf, recordsOf } from "../model.js";

/** @typedef {{id: string, revision: number, modified: number, deleted: boolean, outline: Outline}} Entry */
/** @typedef {import("idb").IDBPTransaction<unknown, string[], "readwrite">} Writing */

const VERSION = 3;
/** @type {Promise<import("idb").IDBPDatabase> | undefined} */
let connection;

/** Another tab has written this job since we read it. */
export class ConflictError extends Error {}

function connect() {
  connection ??= openDB("freestation", VERSION, {
    upgrade(database, before, _, transaction) {
      if (before < 3) database.createObjectStore("inbox", { keyPath: "key" });
      // Each job keeps its own format until it is opened. What an earlier version computed must not be shown.
      if (before) return void transaction.objectStore("results").clear().catch(quiet);
      database.createObjectStore("jobs", { keyPath: "id" });
      // By [job id, record id]. Records are JSON text, which a long list becomes far sooner than a clone.
      database.createObjectStore("records");
      database.createObjectStore("results");
      database.createObjectStore("device");
    },
    blocking: disconnect,
    terminated: disconnect,
  });
  return connection;
}

function disconnect() {
  connection?.then((database) => database.close()).catch(() => {});
  connection = undefined;
}

/**
 * Tablets drop the connection while the app is in the background, so a failure gets a second try on a new one.
 * @template T
 * @param {(database: import("idb").IDBPDatabase) => Promise<T>} work
 */
async function connected(work) {
  try {
    return await work(await connect());
  } catch (error) {
    if (error instanceof ConflictError) throw error;
    disconnect();
    return work(await connect());
  }
}

/** @param {string} id */
const allOf = (id) => IDBKeyRange.bound([id], [id, []]);

/** @returns {Promise<Entry[]>} */
export const readEntries = () => connected((database) => database.getAll("jobs"));

/**
 * @param {string} id
 * @returns {Promise<{entry: Entry, job: Job} | undefined>}
 */
export function readJob(id) {
  return connected(async (database) => {
    const transaction = database.transaction(["jobs", "records"]);
    const [entry, texts] = await Promise.all([
      transaction.objectStore("jobs").get(id),
      transaction.objectStore("records").getAll(allOf(id)),
      transaction.done,
    ]);
    if (!entry) return undefined;
    const records = new Map(texts.map((text) => JSON.parse(text)).map((record) => [record.id, record]));
    const job = { ...entry.outline };
    // A job that lacks a collection stays without it.
    for (const collection of COLLECTIONS.filter((each) => job[each]))
      job[collection] = job[collection].map((/** @type {string} */ key) => records.get(key));
    return { entry, job };
  });
}

/** @returns {Promise<Received[]>} oldest first */
export const readInbox = () => connected((database) => database.getAll("inbox"));

/** A request's failure aborts its transaction, and is heard of there. */
const quiet = () => {};

/**
 * All or nothing, and resolves once that is on the disk.
 * @param {string[]} stores
 * @param {(transaction: Writing) => Promise<unknown> | unknown} write
 */
function writeWhole(stores, write) {
  return connected(async (database) => {
    const transaction = database.transaction(stores, "readwrite", { durability: "strict" });
    transaction.done.catch(quiet);
    try {
      await write(transaction);
    } catch (error) {
      // A request that throws does not undo those before it by itself.
      await Promise.allSettled([(async () => transaction.abort())()]);
      throw transaction.error ?? error;
    }
    await transaction.done;
  });
}

/** @type {(transaction: Writing, changes: InboxChanges) => void} */
function changeInbox(transaction, { put, remove }) {
  const inbox = transaction.objectStore("inbox");
  for (const received of put) inbox.put(received).catch(quiet);
  for (const key of remove) inbox.delete(key).catch(quiet);
}

/** @param {InboxChanges} changes */
export const writeInbox = (changes) => writeWhole(["inbox"], (transaction) => changeInbox(transaction, changes));

/**
 * Writes what differs from `before`. A reading leaves the inbox in the same write, so it is never in both or in neither.
 * @param {Omit<Entry, "outline">} entry with the revision that it is to get
 * @param {Job} job
 * @param {Job | undefined} before what the last revision holds
 * @param {InboxChanges} inbox
 */
export function writeJob(entry, job, before, inbox) {
  return writeWhole(["jobs", "records", "results", "inbox"], async (transaction) => {
    const [jobs, records] = [transaction.objectStore("jobs"), transaction.objectStore("records")];
    const stored = await jobs.get(entry.id);
    if (stored && stored.revision !== entry.revision - 1) throw new ConflictError();
    // Where the job has vanished from the database, all of it is written again.
    const old = new Set(stored && before ? recordsOf(before) : []);
    const kept = new Set(recordsOf(job).map((record) => record.id));
    const gone = [...old].filter((record) => !kept.has(record.id)).map((record) => [entry.id, record.id]);
    for (const record of recordsOf(job)) {
      if (!old.has(record)) records.put(JSON.stringify(record), [entry.id, record.id]).catch(quiet);
    }
    for (const key of gone)
      for (const store of [records, transaction.objectStore("results")]) store.delete(key).catch(quiet);
    changeInbox(transaction, inbox);
    await jobs.put({ ...entry, outline: outlineOf(job) });
  });
}

/** @param {string} id */
export function eraseJob(id) {
  return connected(async (database) => {
    const transaction = database.transaction(["jobs", "records", "results"], "readwrite");
    const erased = ["records", "results"].map((store) => transaction.objectStore(store).delete(allOf(id)));
    await Promise.all([...erased, transaction.objectStore("jobs").delete(id), transaction.done]);
  });
}

/**
 * Last results and the device's preferences are conveniences, so trouble with them is passed over.
 * @param {"results" | "device"} store
 * @param {IDBValidKey} key
 */
export const recall = (store, key) => connected((database) => database.get(store, key)).catch(() => undefined);

/** @type {(store: "results" | "device", key: IDBValidKey, value: unknown) => Promise<unknown>} */
export const remember = (store, key, value) => connected((database) => database.put(store, value, key)).catch(() => {});

/** For what the device must really hold, so a failure is thrown. No value deletes. @type {(key: string, value?: unknown) => Promise<unknown>} */
export const keep = (key, value) =>
  connected(async (database) => (value ? database.put("device", value, key) : database.delete("device", key)));
