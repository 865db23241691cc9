/** @import {Reader, Source} from "../model/formulas/columns.js" */
/** @import {Field, Row} from "../model/types.js" */
/** @import {Replica} from "../sync/replica.js" */
import { cellReader } from "../model/blocks.js";
import { makeReader } from "../model/formulas/columns.js";
import { Schema } from "../model/formulas/schema.js";

/**
 * @typedef {Map<string, Set<string> | null>} Affected Record ids by table; null means any.
 *
 * @typedef {object} Column A field that has been read.
 * @property {string} tableId
 * @property {Reader} read
 * @property {Map<string, any>} cache by record id
 * @property {Edge[]} edges to the columns that are made from this one
 *
 * @typedef {object} Edge
 * @property {Column} column
 * @property {(recordId: string) => Iterable<string>} reach the column's records that read this one
 *
 * @typedef {object} Watch A table that computed cells are made from.
 * @property {Map<string, Row>} seen its rows as last heard of, to tell what a change changed
 * @property {((old: Row | undefined, row: Row | undefined, id: string) => void)[]} checks
 */

const CACHED = new Set(["formula", "rollup", "multipleLookupValues", "count"]);
const same = (/** @type {string} */ id) => [id];

/** @type {(row: Row | undefined, fieldId: string) => string[]} */
function linksOf(row, fieldId) {
  const cell = row && cellReader(fieldId)(row);
  return Array.isArray(cell) ? /** @type {string[]} */ (cell) : [];
}

/** Replaying the outbox makes equal lists anew. @type {(a: unknown, b: unknown) => boolean} */
const equal = (a, b) =>
  a === b ||
  (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((x, i) => x === b[i]));

/** @type {(a: Row | undefined, b: Row | undefined) => boolean} */
const samePlace = (a, b) =>
  a?.deleted === b?.deleted && a?.number === b?.number && a?.createdAt === b?.createdAt;

/**
 * The cached cells of one schema, and what each was made from. A field joins when first read, so
 * one that nobody looks at costs nothing.
 * @implements {Source}
 */
export class Graph {
  /** @type {Map<string, Column>} */
  #columns = new Map();
  /** @type {Map<string, Watch>} */
  #watches = new Map();
  /** @type {Map<string, Map<string, Set<string>>>} By stored link: who points at each record. */
  #indexes = new Map();
  /** @type {[Column, string][]} */
  #stale = [];
  /** @type {[Column, Field, string][]} Targets of stored links that came or went. */
  #moved = [];
  /** @type {Map<Column, "day" | "minute">} */
  #timed = new Map();
  #replica;

  /**
   * @param {Replica} replica
   * @param {{now: number, zone: string}} clock
   */
  constructor(replica, clock) {
    this.#replica = replica;
    this.clock = clock;
    this.schema = new Schema(replica.items("table"));
  }

  rows = (/** @type {string} */ tableId) => this.#replica.rows(tableId);

  personName = (/** @type {string} */ id) => this.#replica.items("member").get(id)?.name ?? id;

  reader = (/** @type {Field} */ field) => this.#column(field).read;

  /** @type {Source["referrers"]} */
  referrers = (link, recordId) => this.#index(link).get(recordId) ?? [];

  /** @param {string} tableId */
  #watch(tableId) {
    let watch = this.#watches.get(tableId);
    if (!watch) {
      watch = { seen: new Map(this.rows(tableId)), checks: [] };
      this.#watches.set(tableId, watch);
    }
    return watch;
  }

  /** @param {Field} link */
  #index(link) {
    const known = this.#indexes.get(link.id);
    if (known) return known;
    /** @type {Map<string, Set<string>>} */
    const index = new Map();
    /** @type {Watch["checks"][0]} */
    const move = (old, row, id) => {
      const [before, after] = [linksOf(old, link.id), linksOf(row, link.id)];
      if (equal(before, after)) return;
      for (const target of before) index.get(target)?.delete(id);
      for (const target of after) index.set(target, (index.get(target) ?? new Set()).add(id));
    };
    const { seen, checks } = this.#watch(this.schema.tableOf(link) ?? "");
    for (const [id, row] of seen) move(undefined, row, id);
    checks.push(move);
    this.#indexes.set(link.id, index);
    return index;
  }

  /**
   * From a linked record back to the records that link to it.
   * @param {Field} link
   * @returns {Edge["reach"]}
   */
  #backAlong(link) {
    const { derived, linkedTableId, inverseLinkFieldId } = link.options;
    if (!derived) return (id) => this.referrers(link, id);
    return (id) => linksOf(this.rows(linkedTableId).get(id), inverseLinkFieldId);
  }

  /**
   * @param {Field} field
   * @returns {Column}
   */
  #column(field) {
    const compute = this.#columns.get(field.id)?.read ?? makeReader(this, field);
    // Making the reader can lead back here, through a link to a table's primary field.
    const known = this.#columns.get(field.id);
    if (known) return known;
    const tableId = this.schema.tableOf(field) ?? "";
    /** @type {Column} */
    const column = { tableId, read: compute, cache: new Map(), edges: [] };
    if (CACHED.has(field.type) || field.options.derived) {
      const [{ seen }, { cache }] = [this.#watch(tableId), column];
      column.read = (row) => {
        // A draft or a past version of a record must not be taken for the record.
        if (seen.get(row.id) !== row) return compute(row);
        let value = cache.get(row.id);
        if (value === undefined) {
          value = compute(row) ?? null;
          cache.set(row.id, value);
        }
        return value ?? undefined;
      };
    }
    // A link is known before it is wired, as the linked table's primary field may read it back.
    this.#columns.set(field.id, column);
    if (!this.schema.problem(field)) this.#wire(field, column);
    return column;
  }

  /**
   * @param {Field} field
   * @param {Column} column
   */
  #wire(field, column) {
    const isLink = field.type === "multipleRecordLinks";
    const link = isLink ? field : this.schema.link(field);
    const reach = link ? this.#backAlong(link) : same;
    for (const input of this.schema.reads(field)) this.#column(input).edges.push({ column, reach });
    if (link && !isLink) this.#column(link).edges.push({ column, reach: same });
    if (isLink) this.#wireLink(field, column);

    /** @type {Set<string>} */
    const steps = new Set(field.options.tree?.steps.map((/** @type {string[]} */ [kind]) => kind));
    if (["NOW", "TONOW", "FROMNOW"].some((name) => steps.has(name))) {
      this.#timed.set(column, "minute");
    } else if (steps.has("TODAY") || steps.has("DATETIME_PARSE")) this.#timed.set(column, "day");

    const followsEdits = field.type.startsWith("lastModified") || steps.has("modified");
    this.#watch(column.tableId).checks.push((old, row, id) => {
      const sameCell = equal(old?.cells[field.id], row?.cells[field.id]);
      if (followsEdits || !sameCell || !samePlace(old, row)) this.#stale.push([column, id]);
    });
  }

  /**
   * @param {Field} link
   * @param {Column} column
   */
  #wireLink(link, column) {
    const { derived, linkedTableId, inverseLinkFieldId } = link.options;
    this.#watch(linkedTableId).checks.push((old, row, id) => {
      if (!derived) {
        if (old?.deleted !== row?.deleted) this.#moved.push([column, link, id]);
        return;
      }
      const [before, after] = [old, row].map((each) => linksOf(each, inverseLinkFieldId));
      if (samePlace(old, row) && equal(before, after)) return;
      for (const target of [...before, ...after]) this.#stale.push([column, target]);
    });
  }

  /**
   * Forgets the cells that depend on these records' changes.
   * @param {Map<string, string[]>} changed
   * @param {Affected} affected gains the records whose cells were forgotten
   */
  absorb(changed, affected) {
    for (const [tableId, ids] of changed) {
      const watch = this.#watches.get(tableId);
      if (!watch) continue;
      for (const id of ids) {
        const [old, row] = [watch.seen.get(id), this.rows(tableId).get(id)];
        if (old === row) continue;
        if (row) watch.seen.set(id, row);
        else watch.seen.delete(id);
        for (const check of watch.checks) check(old, row, id);
      }
    }
    // Only now do the indexes hold the whole change.
    for (const [column, link, id] of this.#moved.splice(0)) {
      for (const each of this.referrers(link, id)) this.#stale.push([column, each]);
    }
    /** @type {Map<Column, Set<string>>} */
    const done = new Map();
    for (let next = this.#stale.pop(); next; next = this.#stale.pop()) {
      const [column, id] = next;
      const ids = done.get(column) ?? new Set();
      if (ids.has(id)) continue;
      done.set(column, ids.add(id));
      column.cache.delete(id);
      if (!affected.has(column.tableId)) affected.set(column.tableId, new Set());
      affected.get(column.tableId)?.add(id);
      for (const edge of column.edges) {
        for (const each of edge.reach(id)) this.#stale.push([edge.column, each]);
      }
    }
  }

  /**
   * Forgets the cells that depend on the time.
   * @param {boolean} newDay
   * @returns {Affected}
   */
  age(newDay) {
    const timed = [...this.#timed].filter(([, pace]) => newDay || pace === "minute");
    const columns = new Set(timed.map(([column]) => column));
    /** @type {Affected} */
    const affected = new Map();
    for (const column of columns) {
      column.cache.clear();
      affected.set(column.tableId, null);
      for (const edge of column.edges) columns.add(edge.column);
    }
    return affected;
  }
}
