// Rows and items are stored in named chunks of some hundreds: far faster to encrypt and to read
// than one by one, and small enough to write again for a single edit.
/** @import {Item, Row} from "../model/types.js" */
/** @import {Bytes} from "../vault/cipher.js" */
import { packJson, packRows, unpackJson, unpackRows } from "./packing.js";

// Chromium keeps a value of over 64 kB in a file of its own, which is slower to read.
const ROWS_PER_CHUNK = 200;
const CHUNKS_PER_KIND = 16;
export const INDEX = "index";

/**
 * @typedef {Row | {id: string, body: any}} Held A row, or an item under its key.
 * @typedef {Held[]} Chunk
 */

/**
 * @param {string} tableId
 * @param {number} number
 */
export const rowChunk = (tableId, number) =>
  `rows/${tableId}/${Math.floor((number - 1) / ROWS_PER_CHUNK)}`;

/** @param {Item} item */
export function itemChunk({ kind, key }) {
  let sum = 0;
  for (let at = 0; at < key.length; at++) sum += key.charCodeAt(at);
  return `items/${kind}/${sum % CHUNKS_PER_KIND}`;
}

/** @param {string} name */
export const holdsRows = (name) => name.startsWith("rows/");

/**
 * The table's id, or the items' kind.
 * @param {string} name
 */
export const groupOf = (name) => name.split("/")[1];

/** @type {(name: string, chunk: any[]) => Bytes} */
export const pack = (name, chunk) => (holdsRows(name) ? packRows(chunk) : packJson(chunk));

/** @type {(name: string, bytes: Bytes) => Chunk} */
export const unpack = (name, bytes) => (holdsRows(name) ? unpackRows(bytes) : unpackJson(bytes));

/** @type {(chunk: Chunk) => Map<string, Held>} */
export const byId = (chunk) => new Map(chunk.map((held) => [held.id, held]));

/** Chunks that are to replace others, and what the replica must then be told. */
export class Replacement {
  /** @type {Map<string, Chunk>} An empty chunk is a deleted one. */
  chunks = new Map();
  /** @type {Array<[tableId: string, recordIds: string[]]>} */
  gone = [];
  /** @type {Array<[tableId: string, rows: Row[]]>} */
  rows = [];
  /** @type {Item[]} */
  items = [];

  /**
   * One at a time, because comparing hundreds of chunks in one task would hold up typing.
   * @param {string} name
   * @param {Chunk | undefined} before
   * @param {Chunk} after
   */
  add(name, before, after) {
    const [group, left] = [groupOf(name), byId(before ?? [])];
    /** @type {any[]} */
    const changed = before ? after.filter((held) => !same(left.get(held.id), held)) : after;
    if (before) for (const { id } of after) left.delete(id);
    this.chunks.set(name, after);
    if (holdsRows(name)) {
      this.gone.push([group, [...left.keys()]]);
      this.rows.push([group, changed]);
      return;
    }
    for (const key of left.keys()) this.items.push({ kind: group, key, body: null });
    for (const { id, body } of changed) this.items.push({ kind: group, key: id, body });
  }
}

/**
 * A chunk that another tab wrote is all new objects, though few of them changed.
 * @param {unknown} a
 * @param {unknown} b
 */
const same = (a, b) => a === b || (a !== undefined && JSON.stringify(a) === JSON.stringify(b));
