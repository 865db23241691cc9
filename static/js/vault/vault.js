/** @import {Bytes} from "./cipher.js" */
/** @import {Database} from "./database.js" */
/** @import {Keys} from "./keyring.js" */
/** @import {StoredChunk, StoredEntry} from "./snapshots.js" */
import { Failure } from "../model/failure.js";
import { open, openBytes, seal, sealBytes } from "./cipher.js";
import { pacer } from "./pacing.js";
import { Shelf } from "./shelf.js";

/**
 * @typedef {object} OutboxChange
 * @property {Array<{id: string}>} [add]
 * @property {Array<{id: string, place: number}>} [replace] skipped where the entry is gone
 * @property {Array<{place: number, call?: {file?: string}}>} [remove] with their files
 */

const DRAFT = "draft/";
const WRITTEN_AT_ONCE = 16;

/** An unlocked vault. It encrypts first, so that each change is one short transaction. */
export class Vault {
  /**
   * @param {Database} db
   * @param {Keys} keys without the data key, only the user's own work can be read
   */
  constructor(db, keys) {
    this.db = db;
    this.keys = keys;
    /** The device's secret, its user's role and settings, and its time offline. */
    this.own = new Shelf(db, "own", keys.outbox);
    this.drafts = new Shelf(db, "own", keys.outbox, DRAFT);
  }

  get #dataKey() {
    if (!this.keys.data) throw new Failure("NO_DATA_KEY", "Sign in to open the firm's data.");
    return this.keys.data;
  }

  /** @type {Shelf | undefined} */
  #cache;
  get cache() {
    this.#cache ??= new Shelf(this.db, "cache", this.#dataKey, "cache/");
    return this.#cache;
  }

  /** @param {Vault} other */
  async hasSameKeys(other) {
    return Boolean(await open(other.#dataKey, "test", await seal(this.#dataKey, "test", true)));
  }

  /** @param {StoredChunk | undefined} chunk */
  openChunk(chunk) {
    return chunk && openBytes(this.#dataKey, chunk.name, chunk.sealed);
  }

  /** @param {StoredEntry} entry */
  openEntry({ id, sealed }) {
    return open(this.keys.outbox, `outbox/${id}`, sealed);
  }

  /** @param {{id: string}} entry */
  async #sealEntry(entry) {
    const { place, ...content } = /** @type {{id: string, place?: number}} */ (entry);
    return { id: entry.id, sealed: await seal(this.keys.outbox, `outbox/${entry.id}`, content) };
  }

  /**
   * Gives the places of the added entries.
   * @param {OutboxChange} change
   */
  async changeOutbox({ add = [], replace = [], remove = [] }) {
    const added = await Promise.all(add.map((entry) => this.#sealEntry(entry)));
    const replaced = await Promise.all(
      replace.map(async (entry) => ({ ...(await this.#sealEntry(entry)), place: entry.place })),
    );
    return this.db.transact(["outbox", "own"], "readwrite", async (tx) => {
      const outbox = tx.objectStore("outbox");
      for (const entry of replaced) if (await outbox.count(entry.place)) await outbox.put(entry);
      await removeEntries(tx, remove);
      return /** @type {number[]} */ (await Promise.all(added.map((entry) => outbox.add(entry))));
    });
  }

  /**
   * Writes chunks and removes the outbox entries that they now show: all of it, or none.
   * @param {object} change
   * @param {number} change.revision one more than the revision that the chunks were built on
   * @param {Iterable<[string, Bytes | undefined]>} change.chunks undefined deletes one
   * @param {NonNullable<OutboxChange["remove"]>} change.remove
   * @param {boolean} change.clearCache
   * @param {(name: string) => boolean} [change.isStray] these are deleted too
   */
  async commit({ revision, chunks, remove, clearCache, isStray }) {
    /** @type {Array<{name: string, revision: number, sealed: Bytes | undefined}>} */
    const stored = [];
    const pace = pacer();
    for (const [name, value] of chunks) {
      const sealed = value && (await sealBytes(this.#dataKey, name, value));
      stored.push({ name, revision, sealed });
      await pace();
    }
    const stores = ["profile", "data", "cache", "outbox", "own"];
    await this.db.transact(stores, "readwrite", async (tx) => {
      const [profile, data] = [tx.objectStore("profile"), tx.objectStore("data")];
      if (((await profile.get("revision")) ?? 0) !== revision - 1) {
        throw new Failure("STALE", "Another tab changed this device's copy meanwhile.");
      }
      for (const name of isStray ? (await data.getAllKeys()).map(String).filter(isStray) : []) {
        stored.push({ name, revision, sealed: undefined });
      }
      const write = (/** @type {(typeof stored)[0]} */ chunk) =>
        chunk.sealed ? data.put(chunk) : data.delete(chunk.name);
      // The browser copies each value as it is given, and all at once would hold up typing.
      while (stored.length > WRITTEN_AT_ONCE) {
        await Promise.all(stored.splice(0, WRITTEN_AT_ONCE).map(write));
      }
      await Promise.all([
        profile.put(revision, "revision"),
        ...stored.map(write),
        removeEntries(tx, remove),
        clearCache && tx.objectStore("cache").clear(),
      ]);
    });
  }
}

/**
 * @param {import("idb").IDBPTransaction<unknown, string[], "readwrite">} tx
 * @param {NonNullable<OutboxChange["remove"]>} entries
 */
function removeEntries(tx, entries) {
  return Promise.all(
    entries.flatMap(({ place, call }) => [
      tx.objectStore("outbox").delete(place),
      call?.file && tx.objectStore("own").delete(DRAFT + call.file),
    ]),
  );
}
