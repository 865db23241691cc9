/** @import {Bytes} from "../vault/cipher.js" */
/** @import {Snapshot, StoredChunk, StoredEntry} from "../vault/snapshots.js" */
/** @import {Vault} from "../vault/vault.js" */
/** @import {Chunk} from "./chunks.js" */
/** @import {Page, Patch} from "./page.js" */
/** @import {Entry, Queued} from "./types.js" */
import { signal } from "../../vendor/signals.js";
import { pacer } from "../vault/pacing.js";
import { named, writtenAfter } from "../vault/snapshots.js";
import { holdsRows, INDEX, pack, Replacement, unpack } from "./chunks.js";
import { packJson, unpackJson } from "./packing.js";
import { emptying, patched, patchesOf } from "./page.js";
import { allChunks } from "./read-ahead.js";
import { Replica } from "./replica.js";

/**
 * @typedef {object} Index The chunk named "index", written with every commit.
 * @property {1} v
 * @property {string} cursor
 * @property {boolean} complete the first sync has reached its end
 * @property {Record<string, number>} chunks the revision of each, so that a lost one is noticed
 */

/** @type {Index} */
const EMPTY = { v: 1, cursor: "", complete: false, chunks: {} };
const UNREADABLE = {
  type: "DAMAGED",
  message: "This edit was damaged on disk and cannot be read.",
};

/** @param {string} name */
const comesFirst = (name) => !holdsRows(name) || name.endsWith("/0");

/** The device's copy of the firm. Each change goes to the vault first and to the screen last. */
export class LocalCopy {
  /** @type {Map<string, Chunk>} */
  #chunks = new Map();
  #index = EMPTY;
  #revision = 0;
  /** @type {Promise<unknown>} */
  #turn = Promise.resolve();
  #vault;
  #onWrite;
  /** Every record is on the device and in memory. */
  complete = signal(false);
  /** Part of the stored copy could not be read, and has to be fetched again. */
  damaged = signal(false);

  /**
   * @param {Vault} vault
   * @param {() => void} [onWrite] tells the other tabs
   */
  constructor(vault, onWrite = () => {}) {
    this.#vault = vault;
    this.#onWrite = onWrite;
    this.replica = new Replica(vault.db.userId);
  }

  get cursor() {
    return this.#index.cursor;
  }

  get outbox() {
    return /** @type {readonly Queued[]} */ (this.replica.outbox);
  }

  /**
   * One change at a time, so that the screen gets them in the order that the disk did.
   * @template T
   * @param {() => Promise<T>} work
   */
  #inTurn(work) {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  /** Resolves when all that was asked for so far is on disk, or has failed. */
  settled() {
    return this.#turn;
  }

  /**
   * @param {Replacement} changed
   * @param {readonly Queued[]} outbox
   */
  #show({ chunks, gone, rows, items }, outbox) {
    for (const [name, chunk] of chunks) {
      if (chunk.length) this.#chunks.set(name, chunk);
      else this.#chunks.delete(name);
    }
    this.replica.update({ gone, rows, items, outbox });
  }

  /**
   * Reads everything from disk.
   * @param {() => unknown} onFirstRows called as soon as there is enough for a first screen. The
   *   rest waits for what it gives.
   */
  open(onFirstRows) {
    const { db } = this.#vault;
    return this.#inTurn(async () => {
      const first = await named(db, comesFirst);
      const all = allChunks(db, first);
      all.catch(() => {}); // showing may fail first
      const listed = ((await this.#openIndex(first)) ?? EMPTY).chunks;
      const [changed, revisions] = [new Replacement(), { ...EMPTY.chunks }];
      for (const stored of first.chunks) {
        const chunk = listed[stored.name] && (await this.#openChunk(stored));
        if (!chunk) continue;
        changed.add(stored.name, undefined, chunk);
        revisions[stored.name] = stored.revision;
      }
      this.#index = { ...EMPTY, chunks: revisions };
      this.#show(changed, await this.#openEntries(first.outbox));
      await onFirstRows();
      await this.#take(await all);
    });
  }

  /** Reads what other tabs have written. */
  refresh() {
    return this.#inTurn(async () => {
      const stored = await writtenAfter(this.#vault.db, this.#revision);
      if (stored.revision !== this.#revision) return this.#take(stored);
      this.#show(new Replacement(), await this.#openEntries(stored.outbox));
    });
  }

  /** @param {Snapshot} stored */
  async #take(stored) {
    const byName = new Map(stored.chunks.map((chunk) => [chunk.name, chunk]));
    const index = await this.#openIndex(stored);
    const listed = (index ?? EMPTY).chunks;
    let intact = index !== undefined || byName.size === 0;
    const [changed, pace] = [new Replacement(), pacer()];
    for (const [name, old] of this.#chunks) if (!listed[name]) changed.add(name, old, []);
    for (const name of Object.keys(listed)) {
      if (listed[name] === this.#index.chunks[name]) continue;
      const chunk = await this.#openChunk(byName.get(name));
      changed.add(name, this.#chunks.get(name), chunk ?? []);
      intact &&= chunk !== undefined;
      await pace();
    }
    this.#show(changed, await this.#openEntries(stored.outbox));
    this.#revision = stored.revision;
    this.#index = index && intact ? index : { ...EMPTY, chunks: this.#stillHeld(listed) };
    this.damaged.value = !intact || (this.damaged.value && !this.#index.complete);
    this.complete.value = this.#index.complete;
  }

  /** @param {Record<string, number>} revisions */
  #stillHeld(revisions) {
    return Object.fromEntries(Object.entries(revisions).filter(([name]) => this.#chunks.has(name)));
  }

  /** @type {(stored: Snapshot) => Promise<Index | undefined>} */
  async #openIndex({ chunks }) {
    const packed = await this.#vault.openChunk(chunks.find(({ name }) => name === INDEX));
    return packed && unpackJson(packed);
  }

  /** @param {StoredChunk | undefined} stored */
  async #openChunk(stored) {
    const packed = await this.#vault.openChunk(stored);
    try {
      return stored && packed && unpack(stored.name, packed);
    } catch {
      return undefined; // as good as damaged: the server has it
    }
  }

  /**
   * @param {StoredEntry[]} entries
   * @returns {Promise<Queued[]>}
   */
  async #openEntries(entries) {
    const opened = await Promise.all(entries.map((stored) => this.#vault.openEntry(stored)));
    return entries.map(({ id, place }, at) => ({
      ...(opened[at] ?? { id, at: 0, refusal: UNREADABLE }),
      place,
    }));
  }

  /**
   * @param {{add?: Entry[], replace?: Queued[], remove?: Array<Pick<Queued, "place" | "call">>}} change
   */
  changeOutbox({ add = [], replace = [], remove = [] }) {
    return this.#inTurn(async () => {
      const places = await this.#vault.changeOutbox({ add, replace, remove });
      const replaced = new Map(replace.map((entry) => [entry.place, entry]));
      const kept = this.#outboxWithout(remove).map((entry) => replaced.get(entry.place) ?? entry);
      const added = add.map((entry, at) => ({ ...entry, place: places[at] }));
      this.replica.update({ outbox: [...kept, ...added] });
      this.#onWrite();
    });
  }

  /** @param {Array<{place: number}>} entries */
  #outboxWithout(entries) {
    const gone = new Set(entries.map(({ place }) => place));
    return this.outbox.filter(({ place }) => !gone.has(place));
  }

  /**
   * Stores a page with its cursor, and removes the entries that the copy now shows.
   * @param {Page} page
   * @param {Queued[]} shown
   */
  applyPage(page, shown) {
    return this.#inTurn(async () => {
      const patches = patchesOf(this.#chunks, this.replica, page, !this.cursor);
      const complete = !page.more || (this.#index.complete && !page.reset);
      const news = patches.size || shown.length || page.more || page.reset;
      if (!news && complete === this.#index.complete) return;
      await this.#commit(patches, { cursor: page.cursor, complete }, shown, page.reset);
    });
  }

  /** Forgets the firm's data so that it is fetched again. The outbox stays. */
  startAgain() {
    return this.#inTurn(() => {
      const emptied = new Map([...this.#chunks.keys()].map((name) => [name, emptying()]));
      return this.#commit(emptied, { cursor: "", complete: false }, [], true);
    });
  }

  /**
   * @param {Map<string, Patch>} patches
   * @param {{cursor: string, complete: boolean}} position
   * @param {Queued[]} remove
   * @param {boolean} clearCache
   */
  async #commit(patches, position, remove, clearCache) {
    const revision = this.#revision + 1;
    /** @type {Index} */
    const index = { v: 1, ...position, chunks: { ...this.#index.chunks } };
    const [held, changed] = [this.#chunks, new Replacement()];
    /** @returns {Iterable<[string, Bytes | undefined]>} Each is made only when it is wanted. */
    function* packed() {
      for (const [name, patch] of patches) {
        const chunk = patched(held.get(name), patch);
        changed.add(name, held.get(name), chunk);
        if (chunk.length) index.chunks[name] = revision;
        else delete index.chunks[name];
        yield [name, chunk.length ? pack(name, chunk) : undefined];
      }
      yield [INDEX, packJson(index)];
    }
    // After an unreadable index, the disk can hold chunks that nothing lists.
    const isStray = this.cursor
      ? undefined
      : (/** @type {string} */ name) => name !== INDEX && !index.chunks[name];
    await this.#vault.commit({ revision, chunks: packed(), remove, clearCache, isStray });
    this.#revision = revision;
    this.#index = index;
    this.#show(changed, this.#outboxWithout(remove));
    this.complete.value = index.complete;
    if (index.complete) this.damaged.value = false;
    this.#onWrite();
  }
}
