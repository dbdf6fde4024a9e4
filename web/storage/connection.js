// The way to IndexedDB. Every request has a time limit and a second try, so each must be harmless to repeat.
/** @import {IDBPDatabase, IDBPTransaction} from "idb" */
import { openDB } from "idb";

const VERSION = 3;
// In seconds. The first try is given up soon, since a new connection is the usual cure.
const FIRST_LIMIT = 5;
const SECOND_LIMIT = 15;
/** After so many milliseconds, what has failed twice is tried again. */
export const RETRY = 3000;

/** @typedef {IDBPTransaction<unknown, string[], "readwrite">} Transaction */
/**
 * `allow` adds seconds to the time limit, for work that is known to be long.
 * @template T
 * @typedef {(transaction: Transaction, allow: (seconds: number) => void) => T | Promise<T>} Work
 */

/** Another tab has written this job since we read it. */
export class ConflictError extends Error {}

/** A request's failure aborts its transaction, and is heard of there. */
export const quiet = () => {};

/** @type {Promise<IDBPDatabase> | undefined} */
let connection;

/** The browser undoes an upgrade that is cut off. @returns {Promise<IDBPDatabase>} */
function open() {
  /** @type {Promise<IDBPDatabase>} */
  const opening = openDB("freestation", VERSION, {
    upgrade(database, before, _, transaction) {
      transaction.done.catch(quiet);
      if (before < 1) {
        database.createObjectStore("jobs", { keyPath: "id" });
        for (const store of ["records", "results", "device"]) database.createObjectStore(store);
      }
      if (before < 3) database.createObjectStore("inbox", { keyPath: "key" });
      // Each job keeps its own format until it is opened. What an earlier version computed must not be shown.
      transaction.objectStore("results").clear().catch(quiet);
    },
    blocking: () => disconnect(opening),
    terminated: () => disconnect(opening),
  });
  return opening;
}

/** Another request may have made a new connection already, and that one stays. @param {typeof connection} used */
function disconnect(used) {
  used?.then((database) => database.close()).catch(quiet);
  if (connection === used) connection = undefined;
}

/** It counts second by second, so that the time in which the page is busy or asleep does not count. */
class TimeLimit {
  timer = 0;

  /** @param {number} seconds */
  constructor(seconds) {
    this.seconds = seconds;
    /** @type {Promise<never>} */
    this.reached = new Promise((_, reject) => {
      const count = () => {
        if (this.seconds-- > 0) this.timer = window.setTimeout(count, 1000);
        else reject(new DOMException("The storage gave no answer.", "TimeoutError"));
      };
      count();
    });
  }

  /** @type {<T>(answer: T | Promise<T>) => Promise<T>} */
  within = (answer) => Promise.race([answer, this.reached]);

  /** @param {number} seconds */
  allow = (seconds) => {
    this.seconds += Math.floor(seconds);
  };
}

/**
 * @template T
 * @param {(database: IDBPDatabase) => unknown} begin
 * @param {Work<T>} work
 * @param {number} seconds
 */
async function attempt(begin, work, seconds) {
  const limit = new TimeLimit(seconds);
  /** @type {typeof connection} */
  let used;
  /** @type {Transaction | undefined} */
  let transaction;
  try {
    connection ??= open();
    used = connection;
    transaction = /** @type {Transaction} */ (begin(await limit.within(used)));
    transaction.done.catch(quiet);
    const result = await limit.within(work(transaction, limit.allow));
    await limit.within(transaction.done);
    return result;
  } catch (error) {
    // A request that throws does not undo those before it by itself, and one that hangs holds up all later ones.
    await Promise.allSettled([(async () => transaction?.abort())()]);
    if (!(error instanceof ConflictError)) disconnect(used);
    throw transaction?.error ?? error;
  } finally {
    clearTimeout(limit.timer);
  }
}

/**
 * Tablets drop the connection while the app is in the background, so a failure gets a second try on a new one.
 * @type {<T>(begin: (database: IDBPDatabase) => unknown, work: Work<T>) => Promise<T>}
 */
const transact = (begin, work) =>
  attempt(begin, work, FIRST_LIMIT).catch((error) => {
    if (error instanceof ConflictError || error?.name === "QuotaExceededError") throw error;
    return attempt(begin, work, SECOND_LIMIT);
  });

/** @type {<T>(stores: string[], work: Work<T>) => Promise<T>} */
export const reading = (stores, work) => transact((database) => database.transaction(stores), work);

/**
 * All or nothing. A `strict` write resolves once it is on the disk. One that rejects may have been made all the same.
 * @type {<T>(stores: string[], work: Work<T>, durability?: IDBTransactionDurability) => Promise<T>}
 */
export const writing = (stores, work, durability = "strict") =>
  transact((database) => database.transaction(stores, "readwrite", { durability }), work);

/** For a read that nothing can stand in for: it is made again until the storage answers. @type {<T>(read: () => Promise<T>) => Promise<T>} */
export async function persistently(read) {
  for (;;) {
    try {
      return await read();
    } catch {
      await new Promise((resolve) => setTimeout(resolve, RETRY));
    }
  }
}
