// A workspace over a replica in memory, with a clock that stands still.
import { allRecords } from "../../../static/js/model/views/view.js";
import { RowList } from "../../../static/js/state/row-list.js";
import { arrangementOf } from "../../../static/js/state/views/arrangement.js";
import { sourceOf } from "../../../static/js/state/views/source.js";
import { Workspace } from "../../../static/js/state/workspace.js";
import { Replica } from "../../../static/js/sync/replica.js";
import { signal } from "../../../static/vendor/signals.js";

export const ANA = "@ana:firm.test";

export function shelf() {
  const kept = new Map();
  return {
    kept,
    get: async (name) => structuredClone(kept.get(name)),
    put: async (name, value) => void kept.set(name, structuredClone(value)),
    delete: async (name) => void kept.delete(name),
  };
}

export function open({ tables, rows = [], people = {}, now = 0, zone = "UTC", cache = shelf() }) {
  const replica = new Replica(ANA);
  const session = {
    replica,
    cache,
    drafts: shelf(),
    user: signal({ id: ANA, role: "staff" }),
    firm: signal({ timeZone: zone }),
    beforeLock: () => () => {},
    queue: async (call) => replica.update({ outbox: [...replica.outbox, { call }] }),
  };
  const workspace = new Workspace(session, "en-US");
  workspace.context.now = () => now;
  replica.update({
    rows: rows.map(([tableId, row]) => [tableId, [row]]),
    items: [
      ...tables.map((body) => ({ kind: "table", key: body.id, body })),
      ...Object.entries(people).map(([key, name]) => ({ kind: "member", key, body: { name } })),
    ],
  });
  const source = sourceOf(workspace);
  function list(view) {
    const whole = { ...allRecords(view.tableId), ...view };
    return new RowList(workspace, view.tableId, arrangementOf(source, whole));
  }
  const put = (tableId, row) => replica.update({ rows: [[tableId, [row]]] });
  return { workspace, session, replica, source, list, put };
}

/** Each field is a type, or a type and its options. Its name is its id. */
export function table(id, fields) {
  const made = Object.entries(fields).map(([name, spec]) => {
    const [type, options = {}] = [spec].flat();
    return { id: name, name, type, options };
  });
  return { id, name: id, order: 0, primaryFieldId: made[0].id, fields: made };
}

let count = 0;
export const row = (id, cells, more) => ({ id, number: ++count, deleted: false, cells, ...more });
