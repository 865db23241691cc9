/** @import {Reader} from "../model/formulas/columns.js" */
/** @import {Field, Row} from "../model/types.js" */
/** @import {Replica} from "../sync/replica.js" */
/** @import {Change} from "../sync/types.js" */
/** @import {Affected} from "./computed-graph.js" */
import { cellReader } from "../model/blocks.js";
import { isComputed } from "../model/formulas/cells.js";
import { DAY, toWall } from "../model/formulas/zones.js";
import { Graph } from "./computed-graph.js";

const MINUTE = 60_000;
/** Past this many records in one change, starting afresh is quicker than tracing each. */
const MOST_TRACED = 5000;

/** Every cell as the user sees it: stored, linked or computed. Lazy, and cached. */
export class Computed {
  /** @type {Set<(tables: Set<string>, rows: Affected) => void>} */
  #listeners = new Set();
  /** @type {Graph | undefined} */
  #graph;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #replica;
  #timeZone;
  #now;
  #unsubscribe;

  /**
   * @param {Replica} replica
   * @param {{timeZone: () => string, now?: () => number}} surroundings
   */
  constructor(replica, { timeZone, now = Date.now }) {
    this.#replica = replica;
    this.#timeZone = timeZone;
    this.#now = now;
    this.#unsubscribe = replica.subscribe((change) => this.#absorb(change));
    this.#awaitMinute();
  }

  get #current() {
    this.#graph ??= new Graph(this.#replica, { now: this.#now(), zone: this.#timeZone() });
    return this.#graph;
  }

  /**
   * In the stored form of the field's shape. Undefined is an empty cell.
   * @param {string} tableId
   * @param {Row} row
   * @param {Field} field
   */
  value(tableId, row, field) {
    return isPlain(field) ? row.cells[field.id] : this.reader(tableId, field)(row);
  }

  /**
   * For loops over many rows. Good until the next notice.
   * @param {string} tableId
   * @param {Field} field
   * @returns {Reader}
   */
  reader(tableId, field) {
    if (isPlain(field)) return cellReader(field.id);
    const current = this.#current.schema.field(tableId, field.id);
    return current ? this.#current.reader(current) : () => undefined;
  }

  /** @param {Field} field */
  shape(field) {
    return this.#current.schema.shape(field);
  }

  /**
   * Why none of a field's cells can be computed, if that is so.
   * @param {Field} field
   */
  problem(field) {
    return this.#current.schema.problem(field)?.message;
  }

  /** @param {(tables: Set<string>, rows: Affected) => void} listener */
  subscribe(listener) {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  dispose() {
    this.#unsubscribe();
    clearTimeout(this.#timer);
    this.#listeners.clear();
    this.#graph = undefined;
  }

  /** @param {Change} change */
  #absorb({ rows, items }) {
    let count = 0;
    for (const ids of rows.values()) count += ids.length;
    if (items.has("table") || items.has("member") || count > MOST_TRACED || this.#zoneChanged()) {
      this.#restart([...rows.keys(), ...(items.get("table") ?? [])]);
      return;
    }
    /** @type {Affected} */
    const affected = new Map([...rows].map(([tableId, ids]) => [tableId, new Set(ids)]));
    this.#graph?.absorb(rows, affected);
    this.#tell(affected);
  }

  #zoneChanged() {
    return this.#graph !== undefined && this.#graph.clock.zone !== this.#timeZone();
  }

  /** @param {string[]} alsoTables ones that may be gone from the schema */
  #restart(alsoTables) {
    this.#graph = undefined;
    const tableIds = [...this.#replica.items("table").keys(), ...alsoTables];
    this.#tell(new Map(tableIds.map((id) => [id, null])));
  }

  #awaitMinute() {
    this.#timer = setTimeout(() => this.#tick(), MINUTE - (this.#now() % MINUTE));
    // Under Node, a timer would keep the process alive.
    Object(this.#timer).unref?.();
  }

  #tick() {
    this.#awaitMinute();
    if (this.#zoneChanged()) this.#restart([]);
    if (!this.#graph) return;
    const { clock } = this.#graph;
    const day = () => Math.floor(toWall(clock.now, clock.zone) / DAY);
    const before = day();
    clock.now = this.#now();
    const affected = this.#graph.age(day() !== before);
    if (affected.size) this.#tell(affected);
  }

  /** @param {Affected} affected */
  #tell(affected) {
    const tables = new Set(affected.keys());
    for (const listener of this.#listeners) listener(tables, affected);
  }
}

/** @param {Field} field */
const isPlain = (field) => field.type !== "multipleRecordLinks" && !isComputed(field);
