/** @import {Edit} from "../model/types.js" */
/** @import {Queued, SyncState} from "../sync/types.js" */
/** @import {Presence} from "./presence.js" */
/** @import {Session} from "./types.js" */
import { computed, effect, signal } from "../../vendor/signals.js";
import { atLeast } from "../model/roles.js";
import { offline } from "../net/http.js";
import { listen, tellAll, tellOthers } from "../net/tabs.js";
import { LocalCopy } from "../sync/copy.js";
import { callEntry, countWaiting, editEntry, retryEntry } from "../sync/outbox.js";
import { Syncing } from "./syncing.js";

// Making a table or importing a file keeps the server busy for a while.
const ASK_PATIENCE = 120_000;

/** A hidden tab is never painted, so this does not wait long. */
const nextPaint = () =>
  new Promise((done) => {
    requestAnimationFrame(() => setTimeout(done));
    setTimeout(done, 500);
  });

/**
 * The Session that screens use, with what the device's own screens need besides.
 * @implements {Session}
 */
export class DeviceSession {
  #copy;
  /** @type {import("@preact/signals-core").Signal<string | undefined>} */
  #editModeRole = signal(undefined);
  /** How many changes are on their way into the outbox. */
  #saving = signal(0);

  /**
   * Resolves as soon as there is enough for a first screen; the rest is read behind it.
   * @param {Presence} presence
   * @param {{afterUnlock: boolean, hold?: SyncState["hold"]}} start
   */
  static async open(presence, start) {
    const copy = new LocalCopy(presence.vault, () =>
      tellOthers({ type: "wrote", userId: presence.userId }),
    );
    const firstRows = new Promise((done, fail) => {
      const showFirstRows = () => {
        done(undefined);
        return nextPaint();
      };
      copy.open(showFirstRows).catch(fail);
    });
    const [editModeRole] = await Promise.all([presence.vault.own.get("edit mode"), firstRows]);
    const session = new DeviceSession(presence, copy, new Syncing(presence, copy, start));
    session.#editModeRole.value = editModeRole;
    // Otherwise a browser that is short of space may delete the vault, unsent edits and all.
    navigator.storage?.persist?.().catch(() => {});
    return session;
  }

  /**
   * @param {Presence} presence
   * @param {LocalCopy} copy
   * @param {Syncing} syncing
   */
  constructor(presence, copy, syncing) {
    this.#copy = copy;
    this.presence = presence;
    this.syncing = syncing;
    this.replica = copy.replica;
    this.complete = copy.complete;
    this.damaged = copy.damaged;
    this.cache = presence.vault.cache;
    this.drafts = presence.vault.drafts;
    this.user = computed(() => presence.standing.value.user);
    this.firm = computed(() => presence.standing.value.firm);
    this.online = computed(() => !["offline", "signin"].includes(syncing.state.value.phase));
    this.editMode = computed(() => this.#editModeRole.value !== undefined);
    this.outbox = signal(copy.outbox);
    copy.replica.subscribe(() => {
      this.outbox.value = copy.outbox;
    });
    /** The loop's phase, but "current" only when nothing is left to save, send or read. */
    this.phase = computed(() => {
      const { phase } = syncing.state.value;
      const behind = this.#saving.value || countWaiting(this.outbox.value) || !copy.complete.value;
      return phase === "current" && behind ? "syncing" : phase;
    });
    presence.carry = () => ({ hold: syncing.state.value.hold });
    presence.beforeLock(() => copy.settled());
    this.#watchEditMode();
  }

  /** It is stored as the role that switched it on, so that a lower one switches it off. */
  #watchEditMode() {
    const { signal: until, userId } = this.presence;
    listen((message) => {
      if (message.type === "edit mode" && message.userId === userId) {
        this.#editModeRole.value = message.role;
      }
    }, until);
    const stop = effect(() => {
      const [role, needed] = [this.user.value.role, /** @type {any} */ (this.#editModeRole.value)];
      if (needed && role !== needed) this.setEditMode(atLeast(role, needed));
    });
    until.addEventListener("abort", stop);
  }

  /** @param {boolean} on */
  async setEditMode(on) {
    const role = on ? this.user.peek().role : undefined;
    const { vault, userId } = this.presence;
    await (role ? vault.own.put("edit mode", role) : vault.own.delete("edit mode"));
    tellAll({ type: "edit mode", userId, role });
  }

  /** @param {Parameters<LocalCopy["changeOutbox"]>[0]} change */
  async #change(change) {
    this.#saving.value++;
    await this.#copy.changeOutbox(change).finally(() => this.#saving.value--);
    this.syncing.nudge();
  }

  /** @param {Edit[]} edits */
  edit = (edits) =>
    this.#change({ add: edits.map((edit) => editEntry(edit, this.replica, Date.now())) });

  /** @type {Session["queue"]} */
  queue = (call, replaces) => {
    const remove = this.#copy.outbox.filter(({ id }) => id === replaces?.id);
    return this.#change({ add: [callEntry(call, Date.now())], remove });
  };

  /**
   * Puts a refused write back at the end of the line.
   * @param {Queued} entry
   * @param {Edit[]} [first] what has to be done before it can succeed
   */
  retry(entry, first = []) {
    const add = [
      ...first.map((edit) => editEntry(edit, this.replica, Date.now())),
      retryEntry(entry),
    ];
    return this.#change({ add, remove: [{ place: entry.place }] });
  }

  /** @param {Queued} entry */
  discard(entry) {
    return this.#change({ remove: [entry] });
  }

  /** After a restore from backup: gives up this device's copy for the server's. */
  async takeServerCopy() {
    await this.#copy.startAgain();
    this.syncing.retry();
  }

  /** @type {import("../net/http.js").Request} */
  #request = async (method, path, options) => {
    if (this.syncing.state.value.hold) throw offline();
    return this.presence.login.request(method, path, options).catch((error) => {
      if (error.type === "OFFLINE" || error.status === 401) this.syncing.retry();
      throw error;
    });
  };

  /** @type {Session["ask"]} */
  ask = async (method, path, body) => {
    const isRead = method === "GET";
    const reply = await this.#request(method, path, {
      body,
      patience: isRead ? 20_000 : ASK_PATIENCE,
    });
    if (!isRead) await this.syncing.catchUp();
    return reply;
  };

  /** @type {Session["download"]} */
  download = (path) => this.#request("GET", path, { binary: true, patience: ASK_PATIENCE });

  /** @type {Session["beforeLock"]} */
  beforeLock = (save) => this.presence.beforeLock(save);
}
