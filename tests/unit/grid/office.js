// A workspace over the real replica, with a disk that is only memory.
import { Workspace } from "../../../static/js/state/workspace.js";
import { Replica } from "../../../static/js/sync/replica.js";
import { signal } from "../../../static/vendor/signals.js";

export const ME = "@ana:test";

export const field = (id, type, options = {}, rest = {}) => ({
  id,
  name: id,
  type,
  options,
  ...rest,
});

const choices = ["Filed", "Not filed", "Denied, appealed"].map((name, at) => ({
  id: `sel${at}`,
  name,
}));
const link = (id, linkedTableId, inverseLinkFieldId, options) =>
  field(id, "multipleRecordLinks", { linkedTableId, inverseLinkFieldId, ...options });

const TABLES = {
  clients: [
    field("name", "singleLineText"),
    field("number", "singleLineText"),
    field("born", "date"),
    field("seen", "dateTime"),
    field("paid", "currency", { precision: 2, symbol: "$" }),
    field("tags", "multipleSelects", { choices }),
    field("fee", "currency", {}, { readOnly: true }),
    link("matters", "matters", "client", { derived: true }),
  ],
  matters: [
    field("title", "singleLineText"),
    link("client", "clients", "matters", { prefersSingleRecordLink: true }),
  ],
};

export function office({ role = "staff", staffEditScope = "all", shelf = new Map() } = {}) {
  const replica = new Replica(ME);
  const disk = { full: false };
  const savers = new Set();
  let count = 0;
  const session = {
    replica,
    user: signal({ id: ME, role }),
    firm: signal({ timeZone: "Pacific/Honolulu", staffEditScope }),
    drafts: {
      get: async (name) => shelf.get(name),
      put: async (...pair) => shelf.set(...pair),
      delete: async (name) => shelf.delete(name),
    },
    beforeLock(save) {
      savers.add(save);
      return () => savers.delete(save);
    },
    async edit(edits) {
      await Promise.resolve();
      if (disk.full) throw new Error("The disk is full.");
      const entries = edits.map((edit) => ({
        mutation: { ...edit, id: `m${++count}`, timestamp: 0 },
      }));
      replica.update({ outbox: [...replica.outbox, ...entries] });
    },
  };
  const items = Object.entries(TABLES).map(([id, fields]) => ({
    kind: "table",
    key: id,
    body: { id, name: id, order: 0, primaryFieldId: fields[0].id, fields },
  }));
  replica.update({ items });
  const workspace = new Workspace(session, "en-US");
  return {
    workspace,
    disk,
    /** A record as the server sends it. */
    arrive(tableId, id, cells, rest = {}) {
      const number = replica.rows(tableId).get(id)?.number || ++count;
      const row = { id, number, version: 1, createdBy: ME, deleted: false, cells, ...rest };
      replica.update({ rows: [[tableId, [row]]] });
    },
    /** The server has taken the outbox. */
    settle() {
      const rows = Object.keys(TABLES).map((id) => [id, [...replica.rows(id).values()]]);
      replica.update({ rows, outbox: [] });
    },
    async lock() {
      await Promise.all([...savers].map((save) => save()));
      workspace.dispose();
    },
    cells: (tableId, id) => replica.rows(tableId).get(id).cells,
    sent: () =>
      replica.outbox.map(({ mutation: { op, recordId, fields } }) => [op, recordId, fields]),
  };
}
