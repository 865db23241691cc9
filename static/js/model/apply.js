/** @import {Attachment, Cell, Mutation, Row} from "./types.js" */

/** @param {string | Attachment} item */
const keyOf = (item) => (typeof item === "string" ? item : item.id);

/**
 * @param {Mutation["op"]} op
 * @param {Cell | undefined} current
 * @param {Cell | null} given
 * @returns {Cell | null}
 */
function nextCell(op, current, given) {
  if (op === "NUL") return null;
  if (op !== "ADD" && op !== "REM") return given;
  const [held, items] = [current, given].map((cell) => (Array.isArray(cell) ? cell : []));
  const known = new Set((op === "ADD" ? held : items).map(keyOf));
  const others = (op === "ADD" ? items : held).filter((item) => !known.has(keyOf(item)));
  return /** @type {Cell} */ (op === "ADD" ? [...held, ...others] : others);
}

/**
 * The record as it will be once the server has applied the mutation. Applying one twice changes
 * nothing more, because a pull can show a mutation before its reply arrives.
 * @param {Row | undefined} row
 * @param {Mutation} mutation
 * @param {string} userId
 * @returns {Row | undefined}
 */
export function applyMutation(row, mutation, userId) {
  const { op, recordId: id, timestamp } = mutation;
  const stamp = { modifiedAt: timestamp, modifiedBy: userId };
  if (op === "INS") {
    if (row) return row;
    const born = { createdAt: timestamp, createdBy: userId, ...stamp };
    row = { id, number: 0, version: 0, deleted: false, cells: {}, ...born };
  }
  if (!row) return undefined;
  const cells = { ...row.cells };
  if (op === "DEL" || op === "RES") return { ...row, ...stamp, cells, deleted: op === "DEL" };
  // In the trash too: the record may be restored first, and only the server can refuse the edit.
  for (const [fieldId, given] of Object.entries(mutation.fields ?? {})) {
    const cell = nextCell(op, cells[fieldId], given);
    if (cell === null || cell === "" || (Array.isArray(cell) && !cell.length))
      delete cells[fieldId];
    else cells[fieldId] = cell;
  }
  if (op === "INS") return { ...row, cells };
  const changed = Object.keys(mutation.fields ?? {}).map((fieldId) => [fieldId, timestamp]);
  return {
    ...row,
    ...stamp,
    cells,
    changedAt: { ...row.changedAt, ...Object.fromEntries(changed) },
  };
}
