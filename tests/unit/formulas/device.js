// Works out, as a device does, every cell of the bases given on standard input.
import { readFileSync } from "node:fs";
import { CellError } from "../../../static/js/model/formulas/cells.js";
import { Computed } from "../../../static/js/state/computed.js";
import { Replica } from "../../../static/js/sync/replica.js";

function cellsOf({ tables, rows, people, now, zone }) {
  const replica = new Replica("@ana:firm.test");
  const computed = new Computed(replica, { timeZone: () => zone, now: () => now });
  replica.update({
    rows: rows.map(([tableId, row]) => [tableId, [row]]),
    items: [
      ...tables.map((body) => ({ kind: "table", key: body.id, body })),
      ...Object.entries(people).map(([key, name]) => ({ kind: "member", key, body: { name } })),
    ],
  });
  const shown = (value) => (value instanceof CellError ? { error: value.message } : value);
  const columns = tables.flatMap(({ id, fields }) =>
    fields
      .filter((field) => !field.deleted)
      .map((field) => [
        field.id,
        [...replica.rows(id).values()].map((row) => shown(computed.value(id, row, field))),
      ]),
  );
  computed.dispose();
  return Object.fromEntries(columns);
}

process.stdout.write(JSON.stringify(JSON.parse(readFileSync(0, "utf8")).map(cellsOf)));
