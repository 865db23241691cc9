import "fake-indexeddb/auto";
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { applyMutation } from "../../../static/js/model/apply.js";
import { blockOf, cellReader } from "../../../static/js/model/blocks.js";
import { wordPattern } from "../../../static/js/model/fold.js";
import { rowChunk } from "../../../static/js/sync/chunks.js";
import { LocalCopy } from "../../../static/js/sync/copy.js";
import { packRows, unpackRows } from "../../../static/js/sync/packing.js";
import { readAhead } from "../../../static/js/sync/read-ahead.js";
import { importKey, randomBytes } from "../../../static/js/vault/cipher.js";
import { Database } from "../../../static/js/vault/database.js";
import { Vault } from "../../../static/js/vault/vault.js";

const seeded = { seed: 1 };
const plain = { noNullPrototype: true };
const fieldId = fc.constantFrom("fldA", "fldB", "fldC");
const text = fc.oneof(
  fc.string({ unit: "grapheme", minLength: 1 }),
  fc.constantFrom("\ufeffmark", "two\nlines", "0", "an", "a", "Ána", "𠮷"),
);
const list = fc.array(text, { minLength: 1, maxLength: 2 });
const cell = fc.oneof({ arbitrary: text, weight: 8 }, fc.constant(true), list);
const [time, person] = [fc.integer({ min: 0, max: 2 ** 45 }), fc.constantFrom("@a", "@b", "@c")];
const row = fc.record(
  {
    id: fc.uuid(),
    number: fc.nat(),
    version: fc.nat(),
    createdAt: time,
    createdBy: person,
    modifiedAt: time,
    modifiedBy: person,
    deleted: fc.boolean(),
    changedAt: fc.option(fc.dictionary(fieldId, time, plain), { nil: undefined }),
    cells: fc.dictionary(fieldId, cell, plain),
  },
  plain,
);
const stored = (rows) => unpackRows(packRows(rows));
const whole = (rows) => rows.map((each) => ({ ...each, cells: each.cells }));

test("rows come back from a chunk as they went in, also when it is written again with others", () => {
  const roundTrip = (old, added) => {
    assert.deepEqual(whole(stored(old)), old);
    assert.deepEqual(whole(stored([...added, ...stored(old)])), [...added, ...old]);
  };
  fc.assert(fc.property(fc.array(row), fc.array(row), roundTrip), seeded);
});

test("a column read across chunks gives each row's cell, and a search misses none", () => {
  const read = (first, second, id) => {
    const rows = [...stored(first), ...stored(second), ...first].sort(
      (a, b) => a.number - b.number,
    );
    const [cells, sought] = [rows.map((each) => each.cells[id]), wordPattern("ana")];
    assert.deepEqual(rows.map(cellReader(id)), cells);
    const matches = (each) => typeof each === "string" && sought.test(each);
    assert.deepEqual(rows.map(cellReader(id, sought)).map(matches), cells.map(matches));
  };
  fc.assert(fc.property(fc.array(row), fc.array(row), fieldId, read), seeded);
});

test("a stored row keeps its cells when it goes to the trash", () => {
  const [before] = stored([{ ...fc.sample(row, seeded)[0], cells: { fldA: "kept" } }]);
  assert.deepEqual(applyMutation(before, { op: "DEL" }, "@a").cells, { fldA: "kept" });
});

test("a record stays in the chunk where stored vaults have it", () => {
  const names = [1, 200, 201].map((number) => rowChunk("tbl", number));
  assert.deepEqual(names, ["rows/tbl/0", "rows/tbl/0", "rows/tbl/1"]);
});

async function newVault(userId) {
  const db = new Database(userId);
  await db.create();
  const key = await importKey(randomBytes(32));
  return new Vault(db, { data: key, outbox: key });
}

/** One record in each of more chunks than are read at a time. */
function pageOf(name) {
  const [base] = fc.sample(row, seeded);
  const rows = Array.from({ length: 60 }, (_, at) => {
    return { ...base, id: `rec${at}`, number: at * 200 + 1, cells: { fldA: name } };
  });
  const records = [{ tableId: "tbl", gone: [], ...blockOf(rows) }];
  return { cursor: name, items: [{ kind: "table", key: "tbl", body: {} }], records };
}
const namesIn = (copy) => [...copy.replica.rows("tbl").values()].map(({ cells }) => cells.fldA);

test("opening shows a table's first chunk, and then all of them", async () => {
  const vault = await newVault("@first");
  await new LocalCopy(vault).applyPage(pageOf("Ana"), []);
  const [copy, first] = [new LocalCopy(vault), []];
  await copy.open(() => first.push(namesIn(copy), copy.complete.value));
  assert.deepEqual(first, [["Ana"], false]);
  assert.deepEqual([namesIn(copy), copy.complete.value], [Array(60).fill("Ana"), true]);
});

for (const [meanwhile, change, expected] of [
  ["synced", (other) => other.applyPage(pageOf("Eva"), []), ["Eva", 0]],
  ["edited", (other) => other.changeOutbox({ add: [{ id: "edit" }] }), ["Ana", 1]],
]) {
  test(`what another tab ${meanwhile} while this one was locked is there at its unlock`, async () => {
    const vault = await newVault(`@${meanwhile}`);
    const [other, copy] = [new LocalCopy(vault), new LocalCopy(vault)];
    await other.applyPage(pageOf("Ana"), []);
    await readAhead(vault.db.userId);
    await change(other);
    await copy.open(() => {});
    assert.deepEqual([...new Set(namesIn(copy)), copy.outbox.length], expected);
  });
}

test("after a damaged index, what the server no longer has is neither shown nor kept", async () => {
  const vault = await newVault("@damaged");
  const inData = (work) => vault.db.transact(["data"], "readwrite", (tx) => work(tx.store));
  await new LocalCopy(vault).applyPage(pageOf("Ana"), []);
  await inData((data) => data.put({ name: "index", revision: 1, sealed: randomBytes(40) }));
  const [copy, first] = [new LocalCopy(vault), []];
  await copy.open(() => first.push(...namesIn(copy)));
  assert.deepEqual([first, copy.damaged.value], [[], true]);
  await copy.applyPage({ cursor: "again", items: [], records: [] }, []);
  assert.deepEqual(await inData((data) => data.getAllKeys()), ["index"]);
});
