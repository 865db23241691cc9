/** @import {Field, Row} from "../types.js" */
/** @import {Shown} from "./cells.js" */
/** @import {Schema} from "./schema.js" */
/** @import {Clock, Value} from "./values.js" */
import { cellReader } from "../blocks.js";
import { CellError } from "./cells.js";
import { compile, modifiedAt } from "./evaluate.js";
import { operandReader, storedForm } from "./operands.js";
import { MAX_ITEMS, TOO_MANY } from "./values.js";

/**
 * @typedef {(row: Row) => Shown} Reader
 *
 * @typedef {object} Source What computed cells are made from.
 * @property {Schema} schema
 * @property {(tableId: string) => ReadonlyMap<string, Row>} rows
 * @property {(field: Field) => Reader} reader
 * @property {(link: Field, recordId: string) => Iterable<string>} referrers the records whose
 *   stored link holds this one
 * @property {(userId: string) => string} personName
 * @property {Clock} clock
 */

/** @param {number | undefined} instant */
const timeCell = (instant) => (instant === undefined ? undefined : new Date(instant).toISOString());

/** Records that the server does not have yet come last. @type {(a: Row, b: Row) => number} */
const byCreation = (a, b) =>
  (a.number || Infinity) - (b.number || Infinity) ||
  a.createdAt - b.createdAt ||
  (a.id < b.id ? -1 : 1);

/** @type {(source: Source, field: Field) => Reader} */
function linkReader({ schema, rows, referrers }, field) {
  const { linkedTableId, inverseLinkFieldId, derived } = field.options;
  if (!schema.hasTable(linkedTableId)) return () => undefined;
  const targets = rows(linkedTableId);
  const isLive = (/** @type {string} */ id) => targets.get(id)?.deleted === false;
  if (!derived) {
    const read = cellReader(field.id);
    return (row) => {
      const ids = /** @type {string[] | undefined} */ (read(row));
      if (!Array.isArray(ids)) return undefined;
      if (ids.every(isLive)) return ids;
      return ids.some(isLive) ? ids.filter(isLive) : undefined;
    };
  }
  const storing = schema.field(linkedTableId, inverseLinkFieldId);
  if (storing?.type !== "multipleRecordLinks") return () => undefined;
  return (row) => {
    const live = [...referrers(storing, row.id)].filter(isLive);
    const found = live.map((id) => /** @type {Row} */ (targets.get(id)));
    return found.length ? found.sort(byCreation).map(({ id }) => id) : undefined;
  };
}

/** @type {(source: Source, field: Field) => (row: Row) => Row[]} */
function linkedRows(source, field) {
  const link = /** @type {Field} */ (source.schema.link(field));
  const [read, targets] = [source.reader(link), source.rows(link.options.linkedTableId)];
  return (row) =>
    /** @type {string[]} */ (read(row) ?? []).map((id) => /** @type {Row} */ (targets.get(id)));
}

/** @type {(source: Source, field: Field) => Reader} */
function lookupReader(source, field) {
  const linked = linkedRows(source, field);
  const read = source.reader(/** @type {Field} */ (source.schema.target(field)));
  return (row) => {
    /** @type {any[]} */
    const items = [];
    for (const target of linked(row)) {
      const cell = read(target);
      if (cell instanceof CellError) return cell;
      if (Array.isArray(cell)) for (const item of cell) items.push(item);
      else if (cell !== undefined) items.push(cell);
      if (items.length > MAX_ITEMS) return TOO_MANY;
    }
    return items.length ? items : undefined;
  };
}

/**
 * @template T
 * @param {() => T} work
 */
function orError(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof CellError) return error;
    throw error;
  }
}

/** @type {(source: Source, field: Field, input: string) => (row: Row) => Value} */
function inputReader(source, field, input) {
  const { schema } = source;
  if (field.type === "formula") {
    return operandReader(source, /** @type {Field} */ (schema.field(schema.tableOf(field), input)));
  }
  const linked = linkedRows(source, field);
  const read = operandReader(source, /** @type {Field} */ (schema.target(field)));
  return (row) => linked(row).map(read);
}

/** @type {(source: Source, field: Field) => Reader} */
function formulaReader(source, field) {
  const program = orError(() => compile(field.options.tree));
  if (program instanceof CellError) return () => program;
  const readers = program.inputs.map((input) => inputReader(source, field, input));
  const [shape, { clock }] = [source.schema.shape(field), source];
  return (row) => {
    // Read first, so that a chain of formulas does not stack one's nesting on another's.
    const inputs = readers.map((read) => orError(() => read(row)));
    return orError(() => storedForm(program.evaluate(row, inputs, clock), shape, clock));
  };
}

/**
 * Works out one field's cells, keeping nothing.
 * @param {Source} source
 * @param {Field} field
 * @returns {Reader}
 */
export function makeReader(source, field) {
  const problem = source.schema.problem(field);
  if (problem) return () => problem;
  switch (field.type) {
    case "multipleRecordLinks":
      return linkReader(source, field);
    case "multipleLookupValues":
      return lookupReader(source, field);
    case "formula":
    case "rollup":
      return formulaReader(source, field);
    case "count": {
      const linked = linkedRows(source, field);
      return (row) => String(linked(row).length);
    }
    case "autoNumber":
      return (row) => (row.number ? String(row.number) : undefined);
    case "createdTime":
      return (row) => timeCell(row.createdAt);
    case "lastModifiedTime":
      return (row) => timeCell(modifiedAt(row, field.options.referencedFieldIds ?? []));
    case "createdBy":
      return (row) => row.createdBy;
    case "lastModifiedBy":
      return (row) => row.modifiedBy;
    default:
      return cellReader(field.id);
  }
}
