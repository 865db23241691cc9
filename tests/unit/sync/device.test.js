import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { applyMutation } from "../../../static/js/model/apply.js";
import { advance, timeLeft } from "../../../static/js/model/offline-window.js";
import { nextBatch } from "../../../static/js/sync/outbox.js";
import { Replica } from "../../../static/js/sync/replica.js";
import * as cipher from "../../../static/js/vault/cipher.js";
import { unwrapKeys, wrapKeys } from "../../../static/js/vault/keyring.js";

const DAY = 86_400_000;
const seeded = { seed: 1 };
const fieldId = fc.constantFrom("fldA", "fldB", "fldC");
const items = fc.uniqueArray(fc.constantFrom("x", "y", "z"), { minLength: 1 });
const cells = fc.dictionary(
  fieldId,
  fc.oneof(fc.string({ unit: "grapheme", minLength: 1 }), fc.constant(true), items),
  { noNullPrototype: true },
);
const row = (id, values) => ({ id, number: 1, version: 2, deleted: false, cells: values });

test("a mutation that a pull has already shown changes nothing when replayed", () => {
  const op = fc.constantFrom("INS", "ALT", "NUL", "ADD", "REM", "DEL", "RES");
  const replayed = (start, mutation) => {
    const once = applyMutation(row("rec", start), mutation, "@a");
    assert.deepEqual(applyMutation(once, mutation, "@a"), once);
  };
  const mutation = fc.record({ op, fields: fc.dictionary(fieldId, items), timestamp: fc.nat() });
  fc.assert(fc.property(cells, mutation, replayed), seeded);
});

test("an unsent edit stays over a colleague's change, which shows once the edit is refused", () => {
  const replica = new Replica("@a");
  const entry = {
    mutation: { tableId: "tbl", recordId: "rec", op: "ALT", fields: { fldA: "mine" } },
  };
  replica.update({ rows: [["tbl", [row("rec", { fldA: "old" })]]], outbox: [entry] });
  replica.update({ rows: [["tbl", [row("rec", { fldA: "theirs", fldB: "new" })]]] });
  assert.deepEqual(replica.rows("tbl").get("rec").cells, { fldA: "mine", fldB: "new" });
  assert.deepEqual([...replica.unsentFields("rec")], ["fldA"]);
  replica.update({ outbox: [{ ...entry, refusal: {} }] });
  assert.deepEqual(replica.rows("tbl").get("rec").cells, { fldA: "theirs", fldB: "new" });
  assert.equal(replica.unsentFields("rec"), undefined);
});

test("a batch passes over what was refused, stops at a call, and keeps to the limits", () => {
  const edit = (text = "") => ({ mutation: { text } });
  const [call, refused] = [{ call: {} }, { ...edit(), refusal: {} }];
  assert.deepEqual(nextBatch([refused, edit("a"), call, edit("b")]), [edit("a")]);
  assert.deepEqual(nextBatch([refused, call, call]), [call]);
  assert.equal(nextBatch(Array.from({ length: 1001 }, () => edit())).length, 1000);
  assert.equal(nextBatch([edit("x".repeat(400_000)), edit()]).length, 1);
});

test("however the clock is set, the time left never grows", () => {
  const neverGrows = (readings) => {
    let stamp = { used: 0, at: 0 };
    for (const now of readings) {
      const before = timeLeft(stamp, 30);
      stamp = advance(stamp, now);
      assert.ok(timeLeft(stamp, 30) <= Math.min(before, 30 * DAY - now));
    }
  };
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -400 * DAY, max: 400 * DAY })), neverGrows),
    seeded,
  );
});

test("a sealed value opens only with its key, under its name, and undamaged", async () => {
  const [key, other] = await Promise.all(
    [0, 1].map(() => cipher.importKey(cipher.randomBytes(32))),
  );
  const sealed = await cipher.seal(key, "rows/a/0", ["Muñoz"]);
  assert.deepEqual(await cipher.open(key, "rows/a/0", sealed), ["Muñoz"]);
  assert.equal(await cipher.open(other, "rows/a/0", sealed), undefined);
  assert.equal(await cipher.open(key, "rows/a/1", sealed), undefined);
  assert.equal(await cipher.open(key, "rows/a/0", sealed.with(14, sealed[14] ^ 1)), undefined);
  assert.equal(key.extractable, false);
});

test("keys unwrap with the password however its accents were typed, and for that user only", async () => {
  const raw = { outbox: cipher.randomBytes(32), data: cipher.randomBytes(32) };
  const profile = await wrapKeys("@ana:x", "contraseña".normalize("NFC"), raw);
  assert.equal(profile.rounds, 600_000);
  assert.deepEqual(await unwrapKeys(profile, "contraseña".normalize("NFD")), raw);
  assert.equal(await unwrapKeys(profile, "contrasena"), undefined);
  assert.equal(await unwrapKeys({ ...profile, userId: "@bo:x" }, "contraseña"), undefined);
});
