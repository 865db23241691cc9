// Has the disk work while the password is being typed. What it gives is still encrypted.
/** @import {Snapshot} from "../vault/snapshots.js" */
import { Database } from "../vault/database.js";
import { everything } from "../vault/snapshots.js";
import { INDEX } from "./chunks.js";

/** @type {Promise<Snapshot | undefined> | undefined} */
let early;

/** @param {string} userId */
export async function readAhead(userId) {
  const db = new Database(userId);
  early = everything(db)
    .catch(() => undefined) // opening will meet the same fault, and report it
    .finally(() => db.close());
  await early;
}

/** Every commit encrypts the index anew, under a random IV. @param {Snapshot} stored */
const markOf = ({ chunks }) =>
  chunks
    .find(({ name }) => name === INDEX)
    ?.sealed?.slice(0, 12)
    .join();

/**
 * All chunks: those that were read ahead, unless the vault has changed since.
 * @param {Database} db
 * @param {Snapshot} recent holds the index
 * @returns {Promise<Snapshot>}
 */
export async function allChunks(db, recent) {
  const reading = early;
  early = undefined;
  const held = await reading;
  const current = held && markOf(held) && markOf(held) === markOf(recent);
  return current ? { ...recent, chunks: held.chunks } : everything(db);
}
