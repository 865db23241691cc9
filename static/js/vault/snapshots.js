// The chunks and the outbox as of one moment, still encrypted. Reading them needs no key.
/** @import {Bytes} from "./cipher.js" */
/** @import {Database} from "./database.js" */

/**
 * @typedef {{name: string, revision: number, sealed: Bytes}} StoredChunk
 * @typedef {{place: number, id: string, sealed: Bytes}} StoredEntry
 * @typedef {{revision: number, chunks: StoredChunk[], outbox: StoredEntry[]}} Snapshot
 * @typedef {import("idb").IDBPObjectStore<unknown, string[], "data">} Data
 */

const SLICE = 50;

/** @type {(db: Database, read: (data: Data) => Promise<StoredChunk[]>) => Promise<Snapshot>} */
function snapshot(db, read) {
  return db.transact(["profile", "data", "outbox"], "readonly", async (tx) => {
    const [revision = 0, chunks, outbox] = await Promise.all([
      tx.objectStore("profile").get("revision"),
      read(tx.objectStore("data")),
      tx.objectStore("outbox").getAll(),
    ]);
    return { revision, chunks, outbox };
  });
}

/** @type {(db: Database, revision: number) => Promise<Snapshot>} */
export const writtenAfter = (db, revision) =>
  snapshot(db, (data) => data.index("revision").getAll(IDBKeyRange.lowerBound(revision, true)));

/** @param {Database} db */
export const storedOutbox = async (db) => (await snapshot(db, async () => [])).outbox;

/** @type {(db: Database, wanted: (name: string) => boolean) => Promise<Snapshot>} */
export const named = (db, wanted) =>
  snapshot(db, async (data) => {
    const names = (await data.getAllKeys()).map(String);
    return Promise.all(names.filter(wanted).map((name) => data.get(name)));
  });

/**
 * In slices: the browser serves one request at a time, and one for everything would hold up the
 * small reads that an unlock waits for.
 * @param {Database} db
 */
export const everything = (db) =>
  snapshot(db, async (data) => {
    /** @type {StoredChunk[]} */
    const all = [];
    for (let slice = await data.getAll(null, SLICE); slice.length; ) {
      all.push(...slice);
      slice = await data.getAll(IDBKeyRange.lowerBound(slice.at(-1).name, true), SLICE);
    }
    return all;
  });
