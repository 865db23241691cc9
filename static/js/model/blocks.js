// Records column by column, as a pull gives them and a device stores them. A record's cells stay in
// their columns until they are read: making an object for each would be most of opening a table.
/** @import {Cell, Row} from "./types.js" */

/**
 * @typedef {object} Column Such as an array.
 * @property {(place: number) => Cell | null | undefined} at
 * @property {(pattern: RegExp) => boolean} [lacks] no cell of it matches
 *
 * @typedef {object} Block A record has the same place in each list and column.
 * @property {string[]} ids
 * @property {number[]} numbers
 * @property {number[]} versions
 * @property {string[]} people
 * @property {number[]} createdAt
 * @property {number[]} createdBy places in `people`
 * @property {number[]} modifiedAt
 * @property {number[]} modifiedBy
 * @property {number[]} deleted the places of those in the trash
 * @property {Array<[number, Row["changedAt"]]>} changedAt with their places, for edited ones
 * @property {Record<string, Column>} cells by field id
 */

/** @implements {Row} */
class BlockRow {
  #columns;
  #place;
  /** @type {Row["cells"] | undefined} */
  #cells;
  deleted = false;
  /** @type {Row["changedAt"]} */
  changedAt;

  /**
   * @param {Block} block
   * @param {number} place
   */
  constructor(block, place) {
    this.#columns = block.cells;
    this.#place = place;
    this.id = block.ids[place];
    this.number = block.numbers[place];
    this.version = block.versions[place];
    this.createdAt = block.createdAt[place];
    this.createdBy = block.people[block.createdBy[place]];
    this.modifiedAt = block.modifiedAt[place];
    this.modifiedBy = block.people[block.modifiedBy[place]];
  }

  get cells() {
    if (this.#cells) return this.#cells;
    this.#cells = {};
    for (const id in this.#columns) {
      const cell = this.#columns[id].at(this.#place);
      if (cell) this.#cells[id] = cell;
    }
    return this.#cells;
  }

  toJSON() {
    return { ...this, cells: this.cells };
  }

  /** @type {(row: Row) => object} Has every field that the row has a cell of, and perhaps more. */
  static fieldsOf = (row) => (row instanceof BlockRow ? row.#columns : row.cells);

  /** @type {(fieldId: string, sought?: RegExp) => (row: Row) => Cell | undefined} */
  static reader(fieldId, sought) {
    /** @type {Block["cells"] | undefined} Rows mostly come block by block. */
    let columns;
    /** @type {Column | undefined} */
    let column;
    return (row) => {
      if (!(row instanceof BlockRow)) return row.cells[fieldId];
      if (columns !== row.#columns) {
        columns = row.#columns;
        column = columns[fieldId];
        if (sought && column?.lacks?.(sought)) column = undefined;
      }
      return column?.at(row.#place) ?? undefined;
    };
  }
}

/**
 * For a loop over a table, which would otherwise put every record's cells together. With a pattern
 * that is `sought`, and has no anchors, a cell that does not match may be given as empty.
 */
export const cellReader = BlockRow.reader;

/** @type {(block: Block) => Row[]} */
export function rowsOf(block) {
  const rows = block.ids.map((_, place) => new BlockRow(block, place));
  for (const place of block.deleted) rows[place].deleted = true;
  for (const [place, times] of block.changedAt) rows[place].changedAt = times;
  return rows;
}

/** @type {(rows: Row[]) => Omit<Block, "cells"> & {cells: Record<string, (Cell | undefined)[]>}} */
export function blockOf(rows) {
  const people = [...new Set(rows.map((x) => x.createdBy).concat(rows.map((x) => x.modifiedBy)))];
  const fieldIds = new Set([...new Set(rows.map(BlockRow.fieldsOf))].flatMap(Object.keys));
  const columns = [...fieldIds].map((id) => /** @type {const} */ ([id, rows.map(cellReader(id))]));
  const places = [...rows.keys()];
  return {
    ids: rows.map((row) => row.id),
    numbers: rows.map((row) => row.number),
    versions: rows.map((row) => row.version),
    people,
    createdAt: rows.map((row) => row.createdAt),
    createdBy: rows.map((row) => people.indexOf(row.createdBy)),
    modifiedAt: rows.map((row) => row.modifiedAt),
    modifiedBy: rows.map((row) => people.indexOf(row.modifiedBy)),
    deleted: places.filter((at) => rows[at].deleted),
    changedAt: places.filter((at) => rows[at].changedAt).map((at) => [at, rows[at].changedAt]),
    cells: Object.fromEntries(columns.filter(([, cells]) => cells.some(Boolean))),
  };
}
