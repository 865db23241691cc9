/** @import {Block} from "../model/blocks.js" */
/** @import {Firm, Item, User} from "../model/types.js" */
/** @import {Chunk, Held} from "./chunks.js" */
/** @import {Replica} from "./replica.js" */
import { rowsOf } from "../model/blocks.js";
import { byId, groupOf, holdsRows, itemChunk, rowChunk } from "./chunks.js";

/**
 * @typedef {{user: User, firm: Firm}} Standing
 *
 * @typedef {object} PageContent One reply of GET /api/sync/pull.
 * @property {string} cursor
 * @property {boolean} more
 * @property {number} remaining records still to come
 * @property {boolean} reset the user may see other things now, so the copy starts again
 * @property {Item[]} items
 * @property {Array<Block & {tableId: string, gone: string[]}>} records
 *
 * @typedef {PageContent & Standing} Page
 */

/** @typedef {{afresh: boolean, values: Map<string, Held | undefined>}} Patch Undefined removes one. */

/**
 * How a page changes each chunk that it touches.
 * @param {ReadonlyMap<string, Chunk>} held
 * @param {Replica} replica
 * @param {Page} page
 * @param {boolean} fromStart the page was asked for with no cursor
 */
export function patchesOf(held, replica, page, fromStart) {
  /** @type {Map<string, Patch>} */
  const patches = new Map();
  /** @type {(name: string, key: string, value: Held | undefined) => void} */
  const put = (name, key, value) => {
    if (!patches.has(name)) patches.set(name, { afresh: false, values: new Map() });
    patches.get(name)?.values.set(key, value);
  };

  // A pull from the start does not mention items that are gone.
  for (const name of held.keys()) {
    if (page.reset || (fromStart && !holdsRows(name))) patches.set(name, emptying());
  }
  for (const item of page.items) {
    const { key: id, body } = item;
    put(itemChunk(item), id, body === null ? undefined : { id, body });
  }
  for (const block of page.records) {
    const { tableId, gone } = block;
    const known = replica.rows(tableId);
    /** @type {(id: string, number?: number) => void} */
    const leave = (id, number) => {
      const old = known.get(id)?.number;
      if (old && old !== number) put(rowChunk(tableId, old), id, undefined);
    };
    for (const id of gone) leave(id);
    for (const row of rowsOf(block)) {
      leave(row.id, row.number);
      put(rowChunk(tableId, row.number), row.id, row);
    }
  }
  if (page.more) return patches;
  const ofRows = [...held.keys(), ...patches.keys()].filter(holdsRows);
  for (const key of new Set(ofRows.map(groupOf))) {
    const name = itemChunk({ kind: "table", key, body: null });
    if (patched(held.get(name), patches.get(name)).some(({ id }) => id === key)) continue;
    for (const each of ofRows) if (groupOf(each) === key) patches.set(each, emptying());
  }
  return patches;
}

/** @returns {Patch} */
export const emptying = () => ({ afresh: true, values: new Map() });

/**
 * A copy: the old chunk stays true until this one is on disk.
 * @param {Chunk | undefined} chunk
 * @param {Patch | undefined} patch
 * @returns {Chunk}
 */
export function patched(chunk, patch) {
  const copy = byId((!patch?.afresh && chunk) || []);
  patch?.values.forEach((value, key) => {
    if (value === undefined) copy.delete(key);
    else copy.set(key, value);
  });
  return [...copy.values()];
}
