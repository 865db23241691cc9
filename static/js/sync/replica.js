/** @import {Item, Row} from "../model/types.js" */
/** @import {Change, Entry} from "./types.js" */
import { applyMutation } from "../model/apply.js";

/**
 * @template T
 * @param {Map<string, T>} map
 * @param {string} key
 * @param {() => T} make
 */
function slot(map, key, make) {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/**
 * Confirmed values in named groups, with unsent ones laid over them.
 * @template T
 */
class Layers {
  /** @type {Map<string, Map<string, T>>} */
  #shown = new Map();
  /** @type {Map<string, Map<string, T | undefined>>} What each unsent value hides. */
  #hidden = new Map();
  /** @type {Map<string, string[]>} */
  #touched = new Map();

  /** @param {string} group */
  shown(group) {
    return slot(this.#shown, group, () => new Map());
  }

  /**
   * @param {string} group
   * @param {string} key
   * @param {T | undefined} value
   */
  confirm(group, key, value) {
    if (value === undefined) this.shown(group).delete(key);
    else this.shown(group).set(key, value);
    slot(this.#touched, group, () => []).push(key);
  }

  /**
   * @param {string} group
   * @param {string} key
   * @param {T | undefined} value
   */
  overlay(group, key, value) {
    const hidden = slot(this.#hidden, group, () => new Map());
    if (!hidden.has(key)) hidden.set(key, this.shown(group).get(key));
    this.confirm(group, key, value);
  }

  liftOverlay() {
    for (const [group, hidden] of this.#hidden) {
      for (const [key, value] of hidden) this.confirm(group, key, value);
    }
    this.#hidden.clear();
  }

  takeTouched() {
    const touched = this.#touched;
    this.#touched = new Map();
    return touched;
  }
}

/** What the screen reads: the confirmed state with the outbox replayed over it. Memory only. */
export class Replica {
  /** @type {Layers<Row>} */
  #rows = new Layers();
  /** @type {Layers<any>} */
  #items = new Layers();
  /** @type {Map<string, Set<string>>} */
  #unsent = new Map();
  /** @type {Set<(change: Change) => void>} */
  #listeners = new Set();
  #userId;
  /** @type {readonly Entry[]} Oldest first, refused ones included. */
  outbox = [];

  /** @param {string} userId */
  constructor(userId) {
    this.#userId = userId;
  }

  /**
   * A live map, in no set order, with the trash included.
   * @param {string} tableId
   * @returns {ReadonlyMap<string, Row>}
   */
  rows(tableId) {
    return this.#rows.shown(tableId);
  }

  /**
   * @param {string} kind
   * @returns {ReadonlyMap<string, any>}
   */
  items(kind) {
    return this.#items.shown(kind);
  }

  /**
   * The ids of a record's fields with unsent edits; undefined when nothing of it waits.
   * @param {string} recordId
   * @returns {ReadonlySet<string> | undefined}
   */
  unsentFields(recordId) {
    return this.#unsent.get(recordId);
  }

  /** @param {(change: Change) => void} listener */
  subscribe(listener) {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /**
   * Takes confirmed changes and the outbox in one step, so that no screen sees one without the
   * other.
   * @param {object} news
   * @param {Iterable<[tableId: string, recordIds: string[]]>} [news.gone]
   * @param {Iterable<[tableId: string, rows: Row[]]>} [news.rows]
   * @param {Iterable<Item>} [news.items]
   * @param {readonly Entry[]} [news.outbox]
   */
  update({ gone = [], rows = [], items = [], outbox = this.outbox }) {
    this.#rows.liftOverlay();
    this.#items.liftOverlay();
    // Removals first, in case a row has moved from one chunk to another.
    for (const [tableId, ids] of gone)
      for (const id of ids) this.#rows.confirm(tableId, id, undefined);
    for (const [tableId, some] of rows)
      for (const row of some) this.#rows.confirm(tableId, row.id, row);
    for (const { kind, key, body } of items) this.#items.confirm(kind, key, body ?? undefined);
    this.outbox = outbox;
    this.#unsent.clear();
    for (const entry of outbox) if (!entry.refusal) this.#replay(entry);
    const change = { rows: this.#rows.takeTouched(), items: this.#items.takeTouched() };
    for (const listener of this.#listeners) listener(change);
  }

  /** @param {Entry} entry */
  #replay({ mutation, call }) {
    if (call?.item) this.#items.overlay(call.item.kind, call.item.key, call.item.body ?? undefined);
    if (!mutation) return;
    const { tableId, recordId } = mutation;
    const row = applyMutation(this.rows(tableId).get(recordId), mutation, this.#userId);
    this.#rows.overlay(tableId, recordId, row);
    const unsent = slot(this.#unsent, recordId, () => new Set());
    for (const fieldId of Object.keys(mutation.fields ?? {})) unsent.add(fieldId);
  }
}
