// A small model of push and pull. test_crashes.py holds the same devices to the real server.
import { blockOf } from "../../static/js/model/blocks.js";

const UNSTAMPED = { createdAt: 0, createdBy: "", modifiedAt: 0, modifiedBy: "" };
const PAGE = 3;

export class ModelServer {
  log = [];
  #records = new Map();
  #verdicts = new Map();
  #counts = new Map();
  #seq = 0;

  constructor(tables) {
    this.tables = tables;
  }

  #refusal({ op, recordId, fields }) {
    const record = this.#records.get(recordId);
    if (JSON.stringify(fields ?? {}).includes("\\u0000")) return "INVALID_VALUE_FOR_COLUMN";
    if (op === "INS") return record && "RECORD_EXISTS";
    if (!record) return "RECORD_NOT_FOUND";
    return record.deleted && op === "ALT" ? "RECORD_DELETED" : undefined;
  }

  #apply(mutation) {
    const { op, tableId, recordId } = mutation;
    if (op === "INS") {
      // Spread out, so that a few records fill several chunks.
      this.#counts.set(tableId, (this.#counts.get(tableId) ?? 0) + 70);
      this.#records.set(recordId, { tableId, number: this.#counts.get(tableId), cells: {} });
    }
    const record = this.#records.get(recordId);
    const cells = { ...record.cells, ...mutation.fields };
    Object.assign(record, { cells, deleted: op === "DEL", seq: ++this.#seq });
    this.log.push(mutation);
  }

  /** Stops after `limit` mutations, as a server does that dies half way. */
  push(mutations, limit = mutations.length) {
    const results = mutations.slice(0, limit).map((mutation) => {
      const { id } = mutation;
      if (this.#verdicts.has(id)) return this.#verdicts.get(id);
      const type = this.#refusal(mutation);
      if (!type) this.#apply(mutation);
      const rejected = { id, status: "rejected", error: { type, message: type } };
      this.#verdicts.set(id, type ? rejected : { id, status: "duplicate" });
      return type ? rejected : { id, status: "applied" };
    });
    return { results };
  }

  hasNews(cursor) {
    return cursor === "" || Number(cursor) < this.#seq;
  }

  pull(cursor) {
    const news = [...this.#records].filter(([, { seq }]) => seq > Number(cursor));
    const page = news.sort(([, a], [, b]) => a.seq - b.seq).slice(0, PAGE);
    const more = news.length > PAGE;
    const tables = this.tables.map(({ id }) => ({
      kind: "table",
      key: id,
      body: { id, fields: [] },
    }));
    return {
      cursor: String(more ? page.at(-1)[1].seq : this.#seq),
      more,
      remaining: news.length - page.length,
      items: cursor ? [] : tables,
      records: [...Map.groupBy(page, ([, { tableId }]) => tableId)].map(([tableId, records]) => {
        const rows = records.map(([id, record]) => ({
          ...UNSTAMPED,
          ...record,
          id,
          version: record.seq,
        }));
        return { tableId, gone: [], ...blockOf(rows) };
      }),
    };
  }

  records() {
    return Object.fromEntries(
      [...this.#records].map(([id, { deleted, cells }]) => [id, { deleted, cells }]),
    );
  }
}
