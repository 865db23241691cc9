/** @import {Field, Row, Table} from "../../model/types.js" */
import { TEXTS } from "../../model/cells/types.js";
import { liveFields } from "../../state/workspace.js";

/**
 * @typedef {object} Layout How a view sets out its columns. Every key may be absent.
 * @property {string[]} [order] field ids; the primary field is always first, and new ones last
 * @property {string[]} [hidden]
 * @property {Record<string, number>} [widths] in pixels
 * @property {number} [frozen] how many columns stay while the rest scroll; 1 by default
 * @property {Record<string, string>} [summaries] by field id
 *
 * @typedef {object} Column
 * @property {Field} field
 * @property {number} index
 * @property {number} left
 * @property {number} width
 * @property {boolean} frozen
 * @property {boolean} [edge] the last frozen one
 */

export const ROW_HEIGHT = 34;
export const HEADER_HEIGHT = 34;
export const GUTTER = 64;

/** @type {Record<string, number>} */
const WIDTHS = {
  multilineText: 280,
  singleLineText: 170,
  email: 220,
  url: 220,
  multipleRecordLinks: 220,
  multipleSelects: 220,
  multipleCollaborators: 220,
  checkbox: 90,
  number: 110,
  currency: 120,
  percent: 100,
  duration: 100,
  count: 100,
  autoNumber: 100,
  rating: 120,
  date: 130,
  dateTime: 190,
  createdTime: 190,
  lastModifiedTime: 190,
};

/** @param {Field} field */
const headingWidth = ({ name }) => Math.min(name.length * 7 + 64, 260);

/** @param {number} width */
export const allowedWidth = (width) => Math.round(Math.min(Math.max(width, 64), 900));

/**
 * Every field in the layout's order, the hidden ones too.
 * @param {Table} table
 * @param {Layout} layout
 */
export function orderedFields(table, { order = [] }) {
  const places = new Map(order.map((id, at) => [id, at])).set(table.primaryFieldId, -1);
  const place = (/** @type {Field} */ field) => places.get(field.id) ?? order.length;
  return liveFields(table).sort((a, b) => place(a) - place(b));
}

/** @type {(table: Table, layout: Layout) => Field[]} */
export function shownFields(table, layout) {
  return orderedFields(table, layout).filter(
    ({ id }) => id === table.primaryFieldId || !layout.hidden?.includes(id),
  );
}

const SAMPLE = 50;

/**
 * Widths that suit the values in a table's first records, for columns that nobody has resized.
 * @param {Table} table
 * @param {Iterable<Row>} rows
 * @returns {Record<string, number>}
 */
export function fittedWidths(table, rows) {
  /** @type {Row[]} */
  const sample = [];
  for (const row of rows) if (sample.push(row) === SAMPLE) break;
  const fitted = table.fields
    .filter(({ type }) => TEXTS.has(type) || type === "number" || type === "currency")
    .flatMap((field) => {
      const lengths = sample.flatMap(({ cells }) =>
        cells[field.id] ? [String(cells[field.id]).length] : [],
      );
      if (lengths.length < 5) return [];
      const usual = lengths.sort((a, b) => a - b)[Math.floor(lengths.length * 0.9)];
      const least = field.id === table.primaryFieldId ? 180 : 110;
      // A number is shown with separators, and perhaps a symbol.
      const wanted = usual * (TEXTS.has(field.type) ? 7.5 : 11) + 30;
      return [[field.id, Math.min(Math.max(wanted, headingWidth(field), least), 360)]];
    });
  return Object.fromEntries(fitted);
}

/**
 * @param {Field[]} fields
 * @param {Layout} layout
 * @param {number} room frozen columns never take all of it
 * @returns {Column[]}
 */
export function columnsOf(fields, { widths, frozen = 1 }, room) {
  let right = GUTTER;
  /** @type {Column[]} */
  const columns = fields.map((field, index) => {
    const usual = Math.max(WIDTHS[field.type] ?? 160, index ? 0 : 240);

    const width = allowedWidth(widths?.[field.id] ?? Math.max(usual, headingWidth(field)));
    right += width;
    return {
      field,
      index,
      left: right - width,
      width,
      frozen: index < frozen && right < room - 120,
    };
  });
  const edge = columns.findLast((column) => column.frozen);
  if (edge) edge.edge = true;
  return columns;
}

/**
 * @param {Table} table
 * @param {Layout} layout
 * @param {Field} moved
 * @param {Field | undefined} before undefined puts it last
 * @returns {Layout}
 */
export function withFieldMoved(table, layout, moved, before) {
  const order = orderedFields(table, layout)
    .map(({ id }) => id)
    .filter((id) => id !== moved.id);
  order.splice(before ? order.indexOf(before.id) : order.length, 0, moved.id);
  return { ...layout, order };
}

/** @param {Column} column */
export const columnStyle = ({ width, left, frozen }) => ({
  width: `${width}px`,
  left: frozen ? `${left}px` : undefined,
});

/** Past this many columns, only those near the view are drawn. */
const ALL_DRAWN = 20;

/**
 * The columns to draw, with the width of each run that is left out in its place.
 * @param {Column[]} columns
 * @param {{left: number, width: number}} view
 * @param {number | undefined} cursor its column is always drawn, as it may hold an editor
 * @returns {(Column | number)[]}
 */
export function drawnColumns(columns, view, cursor) {
  if (columns.length <= ALL_DRAWN) return columns;
  /** @type {(Column | number)[]} */
  const drawn = [];
  for (const column of columns) {
    const { left, width, frozen, index } = column;
    const near = left + width > view.left - 200 && left < view.left + view.width + 200;
    const last = drawn.at(-1);
    if (near || frozen || index === cursor) drawn.push(column);
    else if (typeof last === "number") drawn[drawn.length - 1] = last + width;
    else drawn.push(width);
  }
  return drawn;
}
