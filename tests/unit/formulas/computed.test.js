import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Computed } from "../../../static/js/state/computed.js";
import { Replica } from "../../../static/js/sync/replica.js";

const field = (id, type, options = {}) => ({ id, name: id, type, options, deleted: false });
const tree = (...steps) => ({ version: 1, steps });
const formula = (id, type, ...steps) =>
  field(id, "formula", { tree: tree(...steps), result: { type } });
const through = (link, target) => ({ recordLinkFieldId: link, fieldIdInLinkedTable: target });
const link = (id, linkedTableId, inverseLinkFieldId, derived) =>
  field(id, "multipleRecordLinks", { linkedTableId, inverseLinkFieldId, derived });

const TABLES = [
  {
    id: "clients",
    primaryFieldId: "name",
    fields: [
      field("name", "singleLineText"),
      link("matters", "matters", "client", true),
      field("count", "count", through("matters")),
      field("titles", "multipleLookupValues", through("matters", "title")),
      field("total", "rollup", {
        ...through("matters", "double"),
        tree: tree(["values"], ["SUM", 1]),
        result: { type: "number" },
      }),
    ],
  },
  {
    id: "matters",
    primaryFieldId: "title",
    fields: [
      formula("title", "singleLineText", ["field", "client"], ["field", "number"], ["&", 2]),
      field("number", "autoNumber"),
      field("fee", "currency"),
      field("note", "singleLineText"),
      link("client", "clients", "matters", false),
      link("related", "matters"),
      formula("double", "number", ["field", "fee"], ["number", "2"], ["*", 2]),
      formula("others", "singleLineText", ["field", "related"]),
      field("clientTotal", "multipleLookupValues", through("client", "total")),
      formula("today", "date", ["TODAY", 0]),
    ],
  },
];
const FIELDS = Object.fromEntries(TABLES.flatMap(({ fields }) => fields.map((x) => [x.id, x])));
const items = (tables) => tables.map((body) => ({ kind: "table", key: body.id, body }));
const row = (id, number, cells, deleted = false) => ({ id, number, cells, deleted, createdAt: 0 });

function open(rows, now = () => 0) {
  const replica = new Replica("@ana:firm.test");
  const computed = new Computed(replica, { timeZone: () => "Pacific/Honolulu", now });
  const put = (...all) => replica.update({ rows: all.map(([table, x]) => [table, [x]]) });
  const read = (table, id, name) =>
    computed.value(table, replica.rows(table).get(id), FIELDS[name]);
  replica.update({ items: items(TABLES) });
  put(...rows);
  return { replica, computed, put, read };
}

const SMALL = [
  ["clients", row("c1", 1, { name: "Ana" })],
  ["clients", row("c2", 2, { name: "Bo" })],
  ["matters", row("m1", 1, { client: ["c1"], fee: "0.1" })],
  ["matters", row("m2", 2, { client: ["c2"], fee: "0.2" })],
];

test("after any changes, cached cells equal fresh ones and every changed record was announced", () => {
  const ids = (prefix) =>
    fc.subarray(
      [1, 2, 3].map((n) => prefix + n),
      { minLength: 1 },
    );
  const cells = fc.record(
    {
      name: fc.constantFrom("Ana", "Bo"),
      fee: fc.constantFrom("1", "2.5"),
      client: ids("c"),
      related: ids("m"),
    },
    { requiredKeys: [] },
  );
  const change = fc
    .tuple(fc.constantFrom("clients", "matters"), fc.integer({ min: 1, max: 3 }), cells, fc.nat(5))
    .map(([table, n, given, luck]) => [table, row(table[0] + n, luck === 1 ? 0 : n, given, !luck)]);
  const everything = (replica, computed) =>
    new Map(
      TABLES.flatMap(({ id, fields }) =>
        [...replica.rows(id).values()].map((each) => [
          each.id,
          JSON.stringify(fields.map((x) => computed.value(id, each, x))),
        ]),
      ),
    );
  fc.assert(
    fc.property(fc.array(fc.array(change, { maxLength: 3 }), { maxLength: 12 }), (batches) => {
      const { replica, computed, put } = open(SMALL);
      let announced;
      computed.subscribe((_, rows) => {
        announced = [...rows.values()].flatMap((each) => [...each]);
      });
      for (const batch of batches) {
        const before = everything(replica, computed);
        put(...batch);
        const fresh = new Computed(replica, { timeZone: () => "Pacific/Honolulu", now: () => 0 });
        const after = everything(replica, fresh);
        fresh.dispose();
        assert.deepEqual(everything(replica, computed), after);
        for (const [id, shown] of after)
          assert.ok(shown === before.get(id) || announced.includes(id));
      }
      computed.dispose();
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a change leaves alone what does not depend on it", () => {
  const { computed, put, read } = open(SMALL);
  const titles = () => ["c1", "c2"].map((id) => read("clients", id, "titles"));
  const notices = [];
  computed.subscribe((_, rows) => notices.push(rows));
  const before = titles();

  put(["matters", row("m1", 1, { client: ["c1"], fee: "0.1", note: "Call" })]);
  assert.equal(titles()[0], before[0]);
  assert.deepEqual(notices.pop(), new Map([["matters", new Set(["m1"])]]));

  put(["clients", row("c1", 1, { name: "Ana María" })]);
  assert.deepEqual(titles()[0], ["Ana María1"]);
  assert.equal(titles()[1], before[1]);
});

test("a rollup follows an unsent edit, and goes back when that is refused", () => {
  const { replica, read } = open(SMALL);
  const mutation = { tableId: "matters", recordId: "m2", op: "ADD", fields: { client: ["c1"] } };
  assert.equal(read("clients", "c1", "total"), "0.2");
  replica.update({ outbox: [{ id: "1", mutation }] });
  assert.equal(read("clients", "c1", "total"), "0.6");
  replica.update({ outbox: [{ id: "1", mutation, refusal: { type: "FORBIDDEN" } }] });
  assert.equal(read("clients", "c1", "total"), "0.2");
});

test("a deleted field is named in every cell that depends on it", () => {
  const { replica, read } = open(SMALL);
  assert.equal(read("clients", "c1", "total"), "0.2");
  const fields = TABLES[1].fields.map((x) => ({ ...x, deleted: x.id === "fee" }));
  replica.update({ items: items([{ ...TABLES[1], fields }]) });
  assert.equal(read("clients", "c1", "total").message, "The field “fee” was deleted.");
});

test("TODAY() moves on at the firm's midnight, and only then", (t) => {
  t.mock.timers.enable({ apis: ["setTimeout", "Date"], now: Date.parse("2028-02-29T09:58:30Z") });
  const { computed, read } = open(SMALL, () => Date.now());
  const notices = [];
  computed.subscribe((tables) => notices.push([...tables]));
  assert.equal(read("matters", "m1", "today"), "2028-02-28");
  t.mock.timers.tick(30_000);
  assert.deepEqual(notices, []);
  t.mock.timers.tick(60_000);
  assert.deepEqual(notices, [["matters"]]);
  assert.equal(read("matters", "m1", "today"), "2028-02-29");
});
