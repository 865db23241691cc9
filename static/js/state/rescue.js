// Files that let a user take their work out of a device before it is wiped or replaced.
/** @import {Cell, Table} from "../model/types.js" */
/** @import {Replica} from "../sync/replica.js" */
/** @import {Entry} from "../sync/types.js" */
/** @import {Vault} from "../vault/vault.js" */
import { storedOutbox } from "../vault/snapshots.js";

const ACTIONS = {
  INS: "New record",
  ALT: "Change",
  NUL: "Clear",
  ADD: "Add",
  REM: "Remove",
  DEL: "Delete record",
  RES: "Restore record",
};

/**
 * @param {Cell | null} cell
 * @param {Record<string, string>} names
 * @returns {string}
 */
function spell(cell, names) {
  if (cell === null) return "";
  if (cell === true) return "checked";
  if (typeof cell === "string") return Object.hasOwn(names, cell) ? names[cell] : cell;
  return cell
    .map((item) => (typeof item === "string" ? spell(item, names) : item.filename))
    .join(", ");
}

/**
 * An entry in words, from what the entry itself holds: none of the firm's data is needed.
 * @param {Entry} entry
 * @returns {{action: string, table?: string, values: Array<[label: string, text: string]>}}
 */
export function describe({ mutation, call, names = {} }) {
  if (!mutation) {
    return {
      action: call?.label ?? "Unreadable edit",
      values: call?.text ? [["Text", call.text]] : [],
    };
  }
  return {
    action: ACTIONS[mutation.op],
    table: names[mutation.tableId],
    values: Object.entries(mutation.fields ?? {}).map(([id, cell]) => [
      names[id] ?? id,
      spell(cell, names),
    ]),
  };
}

/** @param {readonly Entry[]} outbox */
function readable(outbox) {
  return outbox.map((entry) => {
    const { values, ...what } = describe(entry);
    return {
      at: new Date(entry.at).toISOString(),
      ...what,
      recordId: entry.mutation?.recordId,
      values: Object.fromEntries(values),
      file: entry.call?.file,
      refused: entry.refusal?.message,
    };
  });
}

/** @param {object} content */
const asFile = (content) =>
  new Blob([JSON.stringify({ format: 1, ...content }, null, 2)], { type: "application/json" });

/** @param {Uint8Array<ArrayBuffer>} bytes */
function asDraft(bytes) {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    let binary = "";
    for (let at = 0; at < bytes.length; at += 8192) {
      binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
    }
    return { base64: btoa(binary) };
  }
}

/**
 * The user's own unsent edits, drafts and files, and nothing else.
 * @param {Vault} vault
 */
export async function exportUnsent(vault) {
  const outbox = await storedOutbox(vault.db);
  const entries = await Promise.all(outbox.map((stored) => vault.openEntry(stored)));
  /** @type {Record<string, unknown>} */
  const drafts = {};
  for (const name of await vault.drafts.names()) {
    const bytes = await vault.drafts.getBytes(name);
    if (bytes) drafts[name] = asDraft(bytes);
  }
  return asFile({ unsent: readable(entries.filter(Boolean)), drafts });
}

/**
 * For when the vault is gone and the outbox survives only in memory.
 * @param {readonly Entry[]} outbox
 */
export const exportEntries = (outbox) => asFile({ unsent: readable(outbox) });

/**
 * Every record as this device shows it.
 * @param {Replica} replica
 */
export function exportCopy(replica) {
  const tables = [...replica.items("table").values()].map((/** @type {Table} */ table) => {
    const choices = table.fields.flatMap((field) => field.options.choices ?? []);
    const names = Object.fromEntries(
      [...table.fields, ...choices].map(({ id, name }) => [id, name]),
    );
    const records = [...replica.rows(table.id).values()].map((row) => ({
      id: row.id,
      modified: new Date(row.modifiedAt).toISOString(),
      deleted: row.deleted || undefined,
      values: Object.fromEntries(
        Object.entries(row.cells).map(([id, cell]) => [names[id] ?? id, spell(cell, names)]),
      ),
    }));
    return { name: table.name, records };
  });
  return asFile({ tables, unsent: readable(replica.outbox) });
}
