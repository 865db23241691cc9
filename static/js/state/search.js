/** @import {Kind} from "../model/cells/types.js" */
/** @import {Choice, Field, Row} from "../model/types.js" */
/** @import {Workspace} from "./workspace.js" */
import { cellReader } from "../model/blocks.js";
import { isoDay, readDay } from "../model/cells/dates.js";
import { wallOf } from "../model/cells/format.js";
import { readNumber, shift } from "../model/cells/numbers.js";
import {
  DATES,
  FILES,
  itemsOf,
  LINK,
  NUMBERS,
  PEOPLE,
  SELECTS,
  TEXTS,
} from "../model/cells/types.js";
import { wordPattern, wordsOf } from "../model/fold.js";
import { DAY } from "../model/formulas/zones.js";

/** @typedef {(row: Row) => boolean} RowTest */
/** @typedef {(item: any) => boolean} ItemTest */

/**
 * A whole day, or the year or month that an ISO date begins with.
 * @type {(workspace: Workspace, kind: Kind, word: string) => ItemTest | undefined}
 */
function dateTest({ context }, kind, word) {
  const start = /^\d{4}(-\d\d)?$/.test(word) ? word : /\d/.test(word) && readDay(word, context);
  if (!start) return undefined;
  if (kind.type === "date") return (item) => item.startsWith(start);
  // No zone is more than a day from UTC, so most moments are told apart by their text alone.
  const first = Date.parse(start);
  if (Number.isNaN(first)) return undefined;
  const span = { 4: 366, 7: 31 }[start.length] ?? 1;
  const [from, to] = [isoDay(first - DAY), isoDay(first + (span + 1) * DAY)];
  return (item) =>
    item >= from && item < to && isoDay(wallOf(kind, item, context)).startsWith(start);
}

/**
 * Undefined when no value of this kind could hold the word, which spares reading the column.
 * @param {Workspace} workspace
 * @param {Kind} kind
 * @param {string} word
 * @param {number} depth how many links have been followed
 * @returns {ItemTest | undefined}
 */
function itemTest(workspace, kind, word, depth) {
  const { type, options } = kind;
  if (DATES.has(type)) return dateTest(workspace, kind, word);
  if (NUMBERS.has(type)) {
    const number = readNumber(word.replace("%", ""), workspace.context.locale);
    if (number === undefined || type === "duration") return undefined;
    if (type !== "percent") return (item) => item.includes(number);
    const fraction = shift(number, -2);
    return (item) => item === fraction;
  }
  if (type === LINK) return depth ? undefined : linkTest(workspace, options.linkedTableId, word);
  const pattern = wordPattern(word);
  if (TEXTS.has(type)) return (item) => pattern.test(item);
  if (type === FILES) return (item) => pattern.test(item.filename);
  /** @type {Choice[]} */
  let named = [];
  if (SELECTS.has(type)) named = options.choices ?? [];
  if (PEOPLE.has(type)) named = [...workspace.context.members.values()];
  const ids = new Set(named.filter(({ name }) => pattern.test(name)).map(({ id }) => id));
  return ids.size ? (item) => ids.has(item) : undefined;
}

/** @type {(workspace: Workspace, tableId: string, word: string) => ItemTest | undefined} */
function linkTest(workspace, tableId, word) {
  const title = workspace.field(tableId, workspace.table(tableId)?.primaryFieldId ?? "");
  const test = title && fieldTest(workspace, tableId, title, word, 1);
  const rows = workspace.session.replica.rows(tableId);
  if (!test) return undefined;
  return (id) => {
    const row = rows.get(id);
    return row !== undefined && !row.deleted && test(row);
  };
}

/**
 * @param {Workspace} workspace
 * @param {string} tableId
 * @param {Field} field
 * @param {string} word
 * @returns {RowTest | undefined}
 */
function fieldTest(workspace, tableId, field, word, depth = 0) {
  const test = itemTest(workspace, workspace.computed.shape(field), word, depth);
  if (!test) return undefined;
  const sought = TEXTS.has(field.type) ? wordPattern(word) : undefined;
  const stored = sought || (field.type === LINK && !field.options.derived);
  const read = stored ? cellReader(field.id, sought) : workspace.computed.reader(tableId, field);
  /** @type {RowTest} */
  const ask = (row) => {
    const value = read(row);
    if (typeof value === "string") return test(value);
    return Array.isArray(value) && value.some(test);
  };
  return field.options.derived ? fromStoringSide(workspace, field, test, ask) : ask;
}

/** More records than an edit or a screenful asks about. */
const FEW = 200;

/**
 * For a whole table, one pass over the side that stores a link is far quicker than deriving it.
 * @type {(workspace: Workspace, link: Field, test: ItemTest, ask: RowTest) => RowTest}
 */
function fromStoringSide(workspace, { options }, test, ask) {
  let asked = 0;
  /** @type {Set<string> | undefined} */
  let found;
  return (row) => {
    if (asked++ < FEW) return ask(row);
    if (!found) {
      found = new Set();
      const read = cellReader(options.inverseLinkFieldId);
      for (const other of workspace.session.replica.rows(options.linkedTableId).values()) {
        if (test(other.id)) for (const target of itemsOf(read(other))) found.add(target);
      }
    }
    return found.has(row.id);
  };
}

/**
 * A record is found when each word is in one of its fields. It reads the cells as they are stored,
 * so there is no index to build or keep. Good until the next change.
 * @param {Workspace} workspace
 * @param {string} tableId
 * @param {Field[]} fields
 * @param {string} query
 * @returns {{finds: RowTest, hits: (row: Row, field: Field) => boolean}}
 */
export function searcher(workspace, tableId, fields, query) {
  const whole = query.trim();
  // "Mar 4, 2025" is one thing to look for, not three.
  const isDay = /\p{L}.*\d{4}$/u.test(whole) && readDay(whole, workspace.context);
  const byWord = (isDay ? [whole] : wordsOf(whole)).map((word) =>
    fields.map((field) => fieldTest(workspace, tableId, field, word)),
  );
  const wanted = byWord.map((tests) => tests.filter((test) => test !== undefined));
  return {
    finds(row) {
      words: for (const tests of wanted) {
        for (const test of tests) if (test(row)) continue words;
        return false;
      }
      return true;
    },
    hits: (row, field) => byWord.some((tests) => tests[fields.indexOf(field)]?.(row)),
  };
}

/**
 * Whether a query can find only what the one before it found. Not so with digits: "3/4" and
 * "3/4/25" are different days.
 * @param {string} query
 * @param {string} before
 */
export function narrows(query, before) {
  return query.startsWith(before) && /^[\p{L}\s]+$/u.test(query);
}
