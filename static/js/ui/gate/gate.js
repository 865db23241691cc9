/** @import {Profile} from "../../vault/keyring.js" */
/** @import {Phrase} from "../language.js" */
/** @import {Vault} from "../../vault/vault.js" */

import { asFailure, PURGES } from "../../model/failure.js";
import { request } from "../../net/http.js";
import { listen } from "../../net/tabs.js";
import * as entry from "../../state/entry.js";
import { exportUnsent } from "../../state/rescue.js";
import { forgetVault, profiles, unsentCount, wasEvicted } from "../../state/vaults.js";
import { readAhead } from "../../sync/read-ahead.js";
import { saveFile } from "../device/save-file.js";
import { phrase, t, tn } from "../language.js";
import { EVICTED, FIRST_SIGN_IN, REASONS } from "./reasons.js";
import { GateScreen } from "./screen.js";

const CHECK_EVERY = 30_000;

/** Everything before the app: signing in, unlocking, and what to do when neither can be done. */
export class Gate {
  #root;
  #open;
  #done = new AbortController();

  /**
   * @param {HTMLElement} root
   * @param {string} [reason] why the app has just closed
   * @returns {Promise<Vault>}
   */
  static pass(root, reason) {
    return new Promise((open, fail) => new Gate(root, open).#start(reason).catch(fail));
  }

  /**
   * @param {HTMLElement} root
   * @param {(vault: Vault) => void} open
   */
  constructor(root, open) {
    this.#root = root;
    this.#open = open;
    listen(({ type, reason }) => {
      if (type === "forgotten") this.#start(reason);
    }, this.#done.signal);
  }

  /** @param {string} [reason] */
  async #start(reason) {
    const held = await profiles();
    if (this.#done.signal.aborted) return;
    if (
      held.length &&
      !wasEvicted(held) &&
      !(reason && PURGES.includes(reason) && !held[0].ended)
    ) {
      await this.#unlock(held[0], reason);
    } else this.#signIn(held, REASONS[reason ?? ""] ?? (wasEvicted(held) ? EVICTED : undefined));
  }

  /**
   * @param {{vault: Vault, mustChangePassword?: boolean}} result
   * @param {string} password
   */
  #enter({ vault, mustChangePassword }, password) {
    if (mustChangePassword) return this.#newPassword(vault.db.userId, password);
    this.#done.abort();
    new GateScreen(this.#root, "message", { title: phrase("Opening…") });
    this.#open(vault);
  }

  /**
   * @param {Profile[]} held
   * @param {Phrase} [notice]
   */
  #signIn(held, notice) {
    const screen = new GateScreen(this.#root, "sign-in");
    /** @param {(values: {username: string}) => Phrase} words */
    const offerVaults = (words) =>
      screen.offer(
        held.map((each) => ({
          label: words({ username: each.username }),
          run: () => this.#unlock(each),
        })),
      );
    screen.notice(notice, "warning");
    offerVaults((who) => phrase("Continue as {username}", who));
    if (!held.length && !notice) {
      request("GET", "/static/manifest.webmanifest").catch(() =>
        screen.notice(FIRST_SIGN_IN, "warning"),
      );
    }
    screen.onSubmit(async ({ username, password }) => {
      const name = username.trim().toLowerCase();
      try {
        this.#enter(await entry.signIn(name, password), password);
      } catch (error) {
        const { type, status } = asFailure(error);
        const own = held.find((each) => [each.username, each.userId].includes(name));
        if (type !== "OFFLINE" && status !== 503) return this.#refused(error, own, password);
        offerVaults((who) => phrase("Unlock offline as {username}", who));
        const down =
          type === "OFFLINE"
            ? phrase("The server cannot be reached.")
            : phrase("The server that checks passwords cannot be reached.");
        const way = held.length
          ? phrase("You can unlock this device and work offline.")
          : FIRST_SIGN_IN;
        screen.notice(() => `${down()} ${way()}`);
      }
    });
  }

  /**
   * Deals with the refusals that concern the vault, and throws the others for the screen to show.
   * @param {unknown} error
   * @param {Profile | undefined} profile
   * @param {string} password
   */
  async #refused(error, profile, password) {
    const { type } = asFailure(error);
    const reason = type === "NO_ACCESS" ? "ACCOUNT_REMOVED" : type;
    if (profile && type === "OLD_PASSWORD_NEEDED") return this.#oldPassword(profile, password);
    if (!profile || !PURGES.includes(reason)) throw error;
    await entry.actOnEnding(profile.userId, reason);
    await this.#start(reason);
  }

  /**
   * @param {Profile} profile
   * @param {string} [reason]
   */
  async #unlock(profile, reason) {
    const unsent = await unsentCount(profile.userId);
    if (profile.ended && PURGES.includes(profile.ended)) return this.#purged(profile, unsent);
    if (profile.dataKey) readAhead(profile.userId);
    const screen = new GateScreen(this.#root, "unlock", {
      who: phrase("Amino is locked for {username}.", { username: profile.username }),
    });
    /** @param {string | null | undefined} why */
    const explain = (why) => {
      screen.notice(REASONS[why ?? ""], why === "OFFLINE_EXPIRED" ? "danger" : "info");
      const shutOut = why === "OFFLINE_EXPIRED" || why === "PASSWORD_CHANGED";
      screen.offer([
        shutOut &&
          unsent > 0 && { label: phrase("Export unsent edits"), run: () => this.#export(profile) },
        { label: phrase("Use another account"), run: async () => this.#signIn(await profiles()) },
        {
          label: phrase("Remove from this device"),
          run: () => this.#wipe(profile, () => this.#start()),
        },
      ]);
    };
    explain(reason);
    let last = reason;
    const check = async () => {
      if (!screen.showing || screen.busy) return;
      const answer = await entry.checkIn(profile);
      if (!screen.showing || screen.busy) return;
      if (PURGES.includes(answer)) return this.#start(answer);
      const expired = profile.ended === "OFFLINE_EXPIRED" || Date.now() > profile.expiresAt;
      const offline = expired ? "OFFLINE_EXPIRED" : profile.ended;
      const why = answer === "OFFLINE" ? offline : answer in REASONS ? answer : undefined;
      if (why && why !== last) explain(why);
      last = why ?? last;
    };
    const timer = setInterval(() => (screen.showing ? check() : clearInterval(timer)), CHECK_EVERY);
    addEventListener("online", check, { signal: this.#done.signal });
    screen.onSubmit(async ({ password }) => {
      try {
        this.#enter(await entry.unlock(profile, password), password);
      } catch (error) {
        if (asFailure(error).type === "OFFLINE_EXPIRED") explain("OFFLINE_EXPIRED");
        await this.#refused(error, profile, password);
      }
    });
    check();
  }

  /**
   * @param {Profile} profile
   * @param {number} unsent
   */
  #purged(profile, unsent) {
    const screen = new GateScreen(this.#root, "message", {
      title: phrase("Your access has ended"),
    });
    const kept = phrase("Your own unsent edits are still here, and you can export them.");
    const why = REASONS[profile.ended ?? ""];
    screen.notice(unsent ? () => `${why()} ${kept()}` : why, "warning");
    screen.offer([
      unsent > 0 && {
        label: phrase("Export unsent edits"),
        kind: "primary large",
        run: () => this.#export(profile),
      },
      { label: phrase("Sign in again"), run: async () => this.#signIn(await profiles()) },
      {
        label: phrase("Remove from this device"),
        run: () => this.#wipe(profile, () => this.#start()),
      },
    ]);
  }

  /** @param {Profile} profile */
  #export(profile) {
    const texts = { title: phrase("Export unsent edits"), action: phrase("Export") };
    const screen = new GateScreen(this.#root, "ask-password", texts);
    screen.notice(phrase("Enter the password that you last used on this device."), "info");
    screen.offer([{ label: phrase("Back"), run: () => this.#start() }]);
    screen.onSubmit(async ({ password }) => {
      const vault = await entry.openOwnWork(profile.userId, password);
      saveFile(await exportUnsent(vault), "amino-unsent-edits.json");
      screen.notice(phrase("Exported. The file is not encrypted, so keep it safe."), "info");
    });
  }

  /**
   * @param {Profile} profile
   * @param {() => Promise<unknown>} then
   */
  async #wipe(profile, then) {
    const unsent = await unsentCount(profile.userId);
    const screen = new GateScreen(this.#root, "message", {
      title: phrase("Remove from this device?"),
    });
    const { username } = profile;
    const what = phrase("This deletes all that Amino keeps here for {username}.", { username });
    const loss = () =>
      unsent
        ? tn(
            unsent,
            "{count} unsent edit or draft will be lost for good.",
            "{count} unsent edits or drafts will be lost for good.",
          )
        : t("Nothing is waiting to be sent.");
    screen.notice(() => `${what()} ${loss()}`, "warning");
    const remove = () => forgetVault(profile.userId).then(then);
    screen.offer([
      { label: phrase("Remove"), kind: "danger large", run: remove },
      unsent > 0 && { label: phrase("Export unsent edits"), run: () => this.#export(profile) },
      { label: phrase("Cancel"), run: () => this.#start() },
    ]);
  }

  /**
   * @param {Profile} profile
   * @param {string} current
   */
  #oldPassword(profile, current) {
    const texts = { title: phrase("Enter your previous password"), action: phrase("Continue") };
    const screen = new GateScreen(this.#root, "ask-password", texts);
    screen.notice(
      phrase(
        "The copy on this device is locked with the password that you had before, and the server no longer has its keys.",
      ),
      "info",
    );
    /** @param {string} [oldPassword] */
    const signIn = async (oldPassword) =>
      this.#enter(await entry.signIn(profile.userId, current, { oldPassword }), current);
    screen.offer([
      { label: phrase("I do not remember it"), run: () => this.#wipe(profile, signIn) },
    ]);
    screen.onSubmit(({ password }) => signIn(password));
  }

  /**
   * @param {string} userId
   * @param {string} current
   */
  #newPassword(userId, current) {
    const screen = new GateScreen(this.#root, "new-password");
    screen.onSubmit(async ({ password }) => {
      this.#enter(await entry.changePassword(userId, current, password), password);
    });
  }
}
