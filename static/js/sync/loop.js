/** @import {Request} from "../net/http.js" */
/** @import {Shelf} from "../vault/shelf.js" */
/** @import {LocalCopy} from "./copy.js" */
/** @import {Page, Standing} from "./page.js" */
/** @import {Queued, SyncState} from "./types.js" */
import { asFailure, CLOSES, RENEWABLE } from "../model/failure.js";
import { countWaiting, nextBatch, send } from "./outbox.js";

const WAIT_SECONDS = 25;
const RENEW_EVERY = 45_000;
const BACKOFF = [500, 1000, 2000, 3000, 5000, 8000, 13_000, 20_000, 30_000];

/**
 * @typedef {object} Parts The clock, the network and the storage, so that tests can replace them.
 * @property {LocalCopy} copy
 * @property {Shelf} drafts
 * @property {Request} request
 * @property {(signal: AbortSignal) => Promise<unknown>} renew checks the login; learns the role
 * @property {(signal: AbortSignal) => Promise<unknown>} probe asks only whether the server is there
 * @property {(standing: Standing) => Promise<void>} learn
 * @property {(state: SyncState) => void} report
 * @property {(type: string, message: string) => void} close
 * @property {{now: () => number, sleep: (ms: number, signal: AbortSignal) => Promise<void>}} clock
 */

/** Checks the login, sends the outbox, pulls, and waits for news. Being offline only pauses it. */
export class SyncLoop {
  #parts;
  /** @type {SyncState} */
  #state;
  #interrupt = new AbortController();
  /** The step under way only waits, so an edit may cut it short. */
  #idle = false;
  #stopped = false;
  #renewedAt = Number.NEGATIVE_INFINITY;
  #failures = 0;
  #current = false;
  /** @type {Queued[]} Taken by the server; they leave the outbox when a pull has shown them. */
  #sent = [];
  /** @type {Array<() => void>} */
  #pullWaiters = [];
  #askIfOffline;

  /**
   * @param {Parts} parts
   * @param {{askIfOffline?: boolean, hold?: SyncState["hold"]}} [options] after an unlock that
   *   turns out to be offline, the user decides when to sync
   */
  constructor(parts, { askIfOffline = false, hold } = {}) {
    this.#parts = parts;
    this.#askIfOffline = askIfOffline;
    this.#state = { phase: hold ? "offline" : "connecting", hold };
  }

  async run() {
    this.#parts.report(this.#state);
    while (!this.#stopped) {
      try {
        await this.#step(this.#nextSignal(false));
      } catch (error) {
        if (!this.#stopped) await this.#recover(error);
      }
    }
  }

  stop() {
    this.#stopped = true;
    this.#interrupt.abort();
  }

  /** The outbox has something new. */
  nudge() {
    if (this.#idle && nextBatch(this.#parts.copy.outbox).length) this.#interrupt.abort();
  }

  /** The network or the login may have changed: drop what is under way and start afresh. */
  retry() {
    this.#renewedAt = Number.NEGATIVE_INFINITY;
    this.#failures = 0;
    this.#interrupt.abort();
  }

  /** @param {SyncState["hold"]} hold undefined syncs */
  setHold(hold) {
    this.#set({ phase: hold ? "offline" : "connecting", hold });
    this.retry();
  }

  /** Resolves after a whole pull that began after this call. */
  pulled() {
    return new Promise((done) => {
      this.#pullWaiters.push(() => done(undefined));
      if (this.#idle) this.#interrupt.abort();
    });
  }

  /** @param {SyncState} state */
  #set(state) {
    this.#state = state;
    this.#parts.report(state);
  }

  /** @param {boolean} idle */
  #nextSignal(idle) {
    this.#idle = idle;
    this.#interrupt = new AbortController();
    return this.#interrupt.signal;
  }

  #renewalIsDue() {
    return Math.abs(this.#parts.clock.now() - this.#renewedAt) > RENEW_EVERY;
  }

  /** @param {AbortSignal} signal */
  async #step(signal) {
    if (this.#state.hold) return this.#holdBack(signal);
    const { copy, clock } = this.#parts;
    if (this.#renewalIsDue()) {
      await this.#parts.renew(signal);
      this.#renewedAt = clock.now();
      this.#askIfOffline = false;
    }
    // One batch at a time is in doubt, so after a lost reply exactly that one is repeated.
    if (!this.#sent.length) await this.#push(nextBatch(copy.outbox), signal);
    await this.#pull(signal);
  }

  /** @param {AbortSignal} signal */
  async #holdBack(signal) {
    if (this.#state.hold !== "chosen") {
      await this.#parts.probe(signal);
      signal.throwIfAborted();
      this.#failures = 0;
      this.#set({ phase: "offline", hold: "asking" });
    }
    await this.#parts.clock.sleep(30_000, signal);
  }

  /**
   * @param {Queued[]} batch
   * @param {AbortSignal} signal
   */
  async #push(batch, signal) {
    if (!batch.length) return;
    const { copy, request, drafts } = this.#parts;
    this.#current = false;
    const { sent, refused } = await send(batch, request, drafts, signal);
    if (refused.length) await copy.changeOutbox({ replace: refused });
    this.#sent = sent;
  }

  /** @param {AbortSignal} signal */
  async #pull(signal) {
    const { copy, request } = this.#parts;
    const waiters = this.#pullWaiters.length;
    /** @type {(cursor: string, wait: number) => Promise<Page>} */
    const ask = (cursor, wait) => {
      const path = `/api/sync/pull?${new URLSearchParams({ cursor, wait: `${wait}` })}`;
      return request("GET", path, { signal, patience: (wait + 15) * 1000 });
    };
    this.#idle = this.#current && !waiters && !countWaiting(copy.outbox);
    let page = await ask(copy.cursor, this.#idle ? WAIT_SECONDS : 0);
    this.#idle = false;
    // The server makes the next page while this one is stored, unless other work has come up.
    while (page.more && !countWaiting(copy.outbox) && !this.#renewalIsDue()) {
      const next = ask(page.cursor, 0);
      next.catch(() => {}); // storing may fail first
      await this.#store(page, waiters, signal);
      page = await next;
    }
    await this.#store(page, waiters, signal);
  }

  /**
   * @param {Page} page
   * @param {number} waiters how many were waiting for a pull when this one began
   * @param {AbortSignal} signal
   */
  async #store(page, waiters, signal) {
    const { copy, learn } = this.#parts;
    await copy.applyPage(page, page.more ? [] : this.#sent);
    await learn(page);
    this.#current = !page.more;
    this.#failures = 0;
    if (this.#current) {
      this.#sent = [];
      for (const done of this.#pullWaiters.splice(0, waiters)) done();
    }
    if (signal.aborted && this.#state.hold) return;
    const fetched = page.records.reduce(
      (sum, { ids }) => sum + ids.length,
      this.#state.fetched ?? 0,
    );
    this.#set(
      page.more ? { phase: "syncing", fetched, remaining: page.remaining } : { phase: "current" },
    );
  }

  /** @param {unknown} error */
  async #recover(error) {
    const { type, message, retryAfter } = asFailure(error);
    if (this.#interrupt.signal.aborted) return;
    // The server may have been restored meanwhile, so what it had taken is offered again.
    this.#sent = [];
    this.#current = false;
    this.#renewedAt = Number.NEGATIVE_INFINITY;
    if (CLOSES.includes(type) || type === "VAULT_LOST") {
      this.stop();
      return this.#parts.close(type, message);
    }
    let pause = BACKOFF[Math.min(this.#failures++, BACKOFF.length - 1)];
    const { hold } = this.#state;
    if (type === "OFFLINE") {
      this.#set({ phase: "offline", hold: hold || this.#askIfOffline ? "waiting" : undefined });
    } else if (RENEWABLE.includes(type)) {
      this.#set({ phase: "signin", message });
      pause = 30_000;
    } else if (type === "SERVER_RESTORED" || type === "INVALID_CURSOR") {
      this.#set({ phase: "restored" });
      pause = 30_000;
    } else if (type !== "STALE") {
      this.#set({ phase: "trouble", message, hold });
    }
    this.#askIfOffline = false;
    const signal = this.#nextSignal(false);
    if (type === "STALE") await this.#parts.copy.refresh().catch(() => {});
    await this.#parts.clock.sleep(Math.max(pause, retryAfter * 1000), signal);
  }
}
