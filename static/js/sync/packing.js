// A chunk as bytes: a line of JSON, and after it, for rows, each column of text. The disk and the
// cipher cost by the byte, and a column is not decoded until it is read.
/** @import {Block} from "../model/blocks.js" */
/** @import {Row} from "../model/types.js" */
/** @import {Bytes} from "../vault/cipher.js" */
import { blockOf, rowsOf } from "../model/blocks.js";

/** No cell can hold it. */
const BETWEEN = "\0";
const NEWLINE = 10;
/** Stored as steps from one record to the next, which are mostly one digit. */
const RISING = /** @type {const} */ (["numbers", "versions", "createdAt", "modifiedAt"]);
const encoder = new TextEncoder();
// A cell may start with what looks like a byte order mark.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** @param {string} whole */
function startsIn(whole) {
  const starts = [0];
  for (let at = whole.indexOf(BETWEEN); at >= 0; at = whole.indexOf(BETWEEN, at + 1)) {
    starts.push(at + 1);
  }
  return starts;
}

/** One string for all its cells, which are cut from it as they are asked for. */
class TextColumn {
  #bytes;
  /** @type {string | undefined} */
  #text;
  /** @type {number[] | undefined} */
  #starts;
  /** @type {WeakMap<RegExp, boolean> | undefined} A sorted list comes back again and again. */
  #lacking;

  /** @param {Bytes} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
  }

  get #whole() {
    this.#text ??= decoder.decode(this.#bytes);
    return this.#text;
  }

  /** @param {number} place */
  at(place) {
    const whole = this.#whole;
    this.#starts ??= startsIn(whole);
    return whole.slice(this.#starts[place], this.#starts[place + 1] - 1) || undefined;
  }

  /** @param {RegExp} pattern */
  lacks(pattern) {
    this.#lacking ??= new WeakMap();
    if (!this.#lacking.has(pattern)) this.#lacking.set(pattern, !pattern.test(this.#whole));
    return this.#lacking.get(pattern) === true;
  }
}

/** @type {(value: unknown) => Bytes} */
export const packJson = (value) => encoder.encode(JSON.stringify(value));

/** @type {(bytes: Bytes) => any} */
export const unpackJson = (bytes) => JSON.parse(decoder.decode(bytes));

/** @type {(rows: Row[]) => Bytes} */
export function packRows(rows) {
  const block = blockOf(rows);
  /** @type {Array<[string, Bytes]>} */
  const texts = [];
  for (const [id, cells] of Object.entries(block.cells)) {
    if (cells.some((cell) => cell !== undefined && typeof cell !== "string")) continue;
    texts.push([id, encoder.encode(cells.join(BETWEEN) + BETWEEN)]);
    delete block.cells[id];
  }
  for (const key of RISING) block[key] = block[key].map((n, at, all) => n - (all[at - 1] ?? 0));
  const head = packJson({ ...block, texts: texts.map(([id, bytes]) => [id, bytes.length]) });
  const parts = [head, [NEWLINE], ...texts.map(([, bytes]) => bytes)];
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

/** @type {(bytes: Bytes) => Row[]} */
export function unpackRows(bytes) {
  let end = bytes.indexOf(NEWLINE) + 1;
  /** @type {Block & {texts: Array<[string, number]>}} */
  const block = unpackJson(bytes.subarray(0, end));
  for (const [id, length] of block.texts) {
    block.cells[id] = new TextColumn(bytes.subarray(end, end + length));
    end += length;
  }
  for (const key of RISING) {
    const list = block[key];
    for (let at = 1; at < list.length; at++) list[at] += list[at - 1];
  }
  return rowsOf(block);
}
