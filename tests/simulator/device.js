// A device made of the app's own vault, copy, outbox and sync loop, on an IndexedDB in memory.
import "fake-indexeddb/auto";

const NEVER = () => new Promise(() => {});
export const KILL_POINTS = ["before", "during", "after"];

/** The app's modules from a folder, which may be a copy with a bug planted in it. */
export async function loadApp(root = new URL("../../static/js/", import.meta.url)) {
  const names = ["vault/cipher", "vault/database", "vault/vault", "model/failure"];
  names.push("sync/copy", "sync/loop", "sync/outbox");
  return Object.assign(
    {},
    ...(await Promise.all(names.map((name) => import(new URL(`${name}.js`, root))))),
  );
}

/** A seeded source of chance (mulberry32). */
export function dice(seed) {
  let state = seed;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return { below, chance: (odds) => next() < odds, pick: (list) => list[below(list.length)] };
}

export class Device {
  /** Every edit that the user made, with `saved` once the screen said so. */
  edits = [];
  /** Each value that the screen showed in each cell, in order. */
  seen = new Map();
  /** Transactions under way. */
  busy = 0;
  /** Kills the app at a point of a coming transaction: `{skip, point}`. */
  doom;
  #life;

  /** `world` gives `request(life)`, `renew`, `sleep(life)`, `now()`, `tables` and `onKill`. */
  constructor(app, userId, world) {
    Object.assign(this, { app, userId, world });
  }

  async install() {
    const { importKey, randomBytes, Database } = this.app;
    this.keys = {
      outbox: await importKey(randomBytes(32)),
      data: await importKey(randomBytes(32)),
    };
    const db = new Database(this.userId);
    await db.create();
    await db.close();
  }

  get running() {
    return Boolean(this.#life?.loop && !this.#life.dead);
  }

  get dead() {
    return !this.#life || this.#life.dead;
  }

  get copy() {
    return this.#life.copy;
  }

  /** Nothing of a killed app runs on: whatever it waits for never comes. */
  kill() {
    if (this.dead) return;
    this.#life.dead = true;
    this.#life.loop?.stop();
  }

  #mortalDatabase(life) {
    const db = new this.app.Database(this.userId);
    const transact = db.transact.bind(db);
    db.transact = async (stores, mode, work) => {
      const point = !life.dead && this.doom && this.doom.skip-- === 0 ? this.doom.point : undefined;
      const dieIf = (now) => {
        if (now !== point) return;
        this.world.onKill?.(`${point} ${mode} ${stores}`);
        this.kill();
      };
      dieIf("before");
      if (life.dead) return NEVER();
      this.busy++;
      const outcome = transact(stores, mode, async (tx) => {
        const result = await work(tx);
        dieIf("during");
        if (life.dead) throw new Error("killed");
        return result;
      });
      await outcome.catch(() => {});
      this.busy--;
      dieIf("after");
      return life.dead ? NEVER() : outcome;
    };
    return db;
  }

  async boot() {
    const { Vault, LocalCopy, SyncLoop } = this.app;
    const life = { dead: false };
    this.#life = life;
    const vault = new Vault(this.#mortalDatabase(life), this.keys);
    life.copy = new LocalCopy(vault);
    await life.copy.open(() => {});
    this.#look();
    life.copy.replica.subscribe(() => life.dead || this.#look());
    const request = this.world.request(life);
    life.loop = new SyncLoop({
      copy: life.copy,
      drafts: vault.drafts,
      request,
      renew: (signal) => this.world.renew(request, signal),
      learn: async () => {},
      report: (state) => {
        this.state = state;
      },
      clock: { now: () => this.world.now(), sleep: this.world.sleep(life) },
    });
    life.loop.run();
  }

  #look() {
    for (const table of this.world.tables) {
      const rows = this.copy.replica.rows(table.id);
      for (const [cell, values] of this.seen) {
        const [tableId, recordId] = cell.split("/");
        if (tableId === table.id && !rows.has(recordId) && values.at(-1) !== null)
          values.push(null);
      }
      for (const row of rows.values()) {
        for (const fieldId of row.deleted ? [] : table.fields) {
          const cell = `${table.id}/${row.id}/${fieldId}`;
          const values = this.seen.get(cell) ?? [];
          if (values.at(-1) !== (row.cells[fieldId] ?? null))
            values.push(row.cells[fieldId] ?? null);
          this.seen.set(cell, values);
        }
      }
    }
  }

  /** Each value is unique, so the log says how old it is. One with a NUL is refused. */
  editAtRandom({ below, chance, pick }) {
    const table = pick(this.world.tables);
    const row = pick([...this.copy.replica.rows(table.id).values()]);
    const value = `${this.userId} ${this.edits.length}${chance(0.05) ? "\0" : ""}`;
    let edit = { recordId: row?.id, op: "ALT", fields: { [pick(table.fields)]: value } };
    if (!row || chance(0.12)) {
      const recordId = `rec${String(below(1e7)).padStart(7, "0")}${String(below(1e7)).padStart(7, "0")}`;
      edit = { ...edit, recordId, op: "INS" };
    } else if (row.deleted || chance(0.1))
      edit = { recordId: row.id, op: row.deleted ? "RES" : "DEL" };
    const { copy, loop } = this.#life;
    const entry = this.app.editEntry(
      { tableId: table.id, ...edit },
      copy.replica,
      this.world.now(),
    );
    const made = { ...entry.mutation, saved: false };
    this.edits.push(made);
    return copy.changeOutbox({ add: [entry] }).then(() => {
      made.saved = true;
      loop.nudge();
    });
  }

  get drained() {
    return (
      this.running && this.state.phase === "current" && !this.app.countWaiting(this.copy.outbox)
    );
  }

  /** `{record id: {deleted, cells}}` over all tables. */
  records() {
    const rows = this.world.tables.flatMap(({ id }) => [...this.copy.replica.rows(id).values()]);
    return Object.fromEntries(rows.map(({ id, deleted, cells }) => [id, { deleted, cells }]));
  }
}
