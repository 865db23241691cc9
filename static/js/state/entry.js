// The ways into a vault, online and offline, and the ways in which it is closed for good.
/** @import {Standing} from "../sync/page.js" */
/** @import {Profile, RawKeys} from "../vault/keyring.js" */
import { asFailure, CLOSES, Failure, PURGES, RENEWABLE } from "../model/failure.js";
import { advance, EXPIRED, timeLeft } from "../model/offline-window.js";
import { request } from "../net/http.js";
import { tellOthers } from "../net/tabs.js";
import { askStatus, withCookie } from "../sync/login.js";
import { fromBase64, toBase64 } from "../vault/cipher.js";
import { Database } from "../vault/database.js";
import * as keyring from "../vault/keyring.js";
import { storedOutbox } from "../vault/snapshots.js";
import { Vault } from "../vault/vault.js";
import { deviceLabel, forgetVault, noteVault, profiles } from "./vaults.js";

/**
 * @typedef {object} Grant What a password sign-in gives.
 * @property {Standing["user"] & {mustChangePassword: boolean}} user
 * @property {Standing["firm"]} firm
 * @property {{id: string, secret: string, statusToken: string, dataKey: string, outboxKey: string}} device
 */

const incorrect = () => new Failure("WRONG_PASSWORD", "Incorrect password");

/**
 * Rejects with OLD_PASSWORD_NEEDED when the vault here is under a password that has since changed
 * and the server no longer has its keys. Call again with that password, or after wiping the vault.
 * @param {string} username
 * @param {string} password
 * @param {{oldPassword?: string, change?: () => Promise<unknown>}} [options] `change` runs first,
 *   and no tab learns of the logins that it ends before this one is made
 */
export function signIn(username, password, { oldPassword, change } = {}) {
  return withCookie(async () => {
    await change?.();
    const known = await profiles();
    const device = { known: known.map(({ deviceId }) => deviceId), label: deviceLabel() };
    /** @type {Grant} */
    const grant = await request("POST", "/api/session", {
      body: { username, password, device },
      patience: 40_000,
    });
    const old = known.find(({ userId }) => userId === grant.user.id);
    const vault = await enrol(grant, password, old, oldPassword);
    tellOthers({ type: "retry", userId: grant.user.id });
    return { vault, mustChangePassword: grant.user.mustChangePassword };
  });
}

/**
 * @param {Grant} grant
 * @param {string} password
 * @param {Profile | undefined} old
 * @param {string | undefined} oldPassword
 */
async function enrol({ user, firm, device }, password, old, oldPassword) {
  const db = new Database(user.id);
  /** @type {RawKeys} */
  const raw = { outbox: fromBase64(device.outboxKey), data: fromBase64(device.dataKey) };
  const sameFirm = old?.firmId === firm.id;
  if (!old) {
    await db.destroy(); // in case a first sign-in was cut off
    await db.create();
  } else if (old.deviceId !== device.id) {
    const held = await keyring.unwrapKeys(old, oldPassword ?? password);
    if (!held && oldPassword !== undefined) throw incorrect();
    if (!held && (old.dataKey || (await keyring.countUnsent(db)))) {
      throw new Failure(
        "OLD_PASSWORD_NEEDED",
        "This device is locked with your previous password.",
      );
    }
    raw.outbox = held?.outbox ?? raw.outbox;
    if (held?.data && sameFirm) raw.data = held.data;
    else await keyring.clearFirmData(db);
    const keys = { outboxKey: toBase64(raw.outbox), dataKey: toBase64(raw.data ?? raw.outbox) };
    const { statusToken, secret } = device;
    await request("POST", "/api/devices/keys", { body: { statusToken, secret, ...keys } });
  }
  const vault = new Vault(db, await keyring.importKeys(raw));
  if (old && !sameFirm) await refuseAll(vault);
  const stamp = { ...(await vault.own.get("stamp")), used: 0, at: Date.now() };
  await vault.own.put("secret", device.secret);
  await vault.own.put("standing", { user, firm });
  await vault.own.put("stamp", stamp);
  const offlineDays = firm.offlineAccessMaxDays;
  /** @type {Profile} */
  const profile = {
    v: 1,
    ...(await keyring.wrapKeys(user.id, password, offlineDays ? raw : { ...raw, data: undefined })),
    username: user.username,
    firmId: firm.id,
    staff: user.role !== "client",
    deviceId: device.id,
    statusToken: device.statusToken,
    ended: offlineDays ? null : "OFFLINE_EXPIRED",
    expiresAt: stamp.at + timeLeft(stamp, offlineDays),
    failures: 0,
    failedAt: 0,
  };
  // Last, so that a vault either has a profile and all that goes with it, or does not count.
  await db.transact(["profile"], "readwrite", (tx) =>
    tx.objectStore("profile").put(profile, "profile"),
  );
  noteVault(user.id);
  return vault;
}

/**
 * Work for one firm must never be sent to another that the user has since joined.
 * @param {Vault} vault
 */
async function refuseAll(vault) {
  const refusal = {
    type: "OTHER_FIRM",
    message: "This was written for a firm that you have left.",
  };
  const outbox = await storedOutbox(vault.db);
  const replace = await Promise.all(
    outbox.map(async (stored) => {
      return { ...(await vault.openEntry(stored)), id: stored.id, place: stored.place, refusal };
    }),
  );
  await vault.changeOutbox({ replace });
}

/**
 * Does on disk what the end of a login calls for.
 * @param {string} userId
 * @param {string} reason
 */
export async function actOnEnding(userId, reason) {
  const db = new Database(userId);
  try {
    if (reason === "PASSWORD_CHANGED" || reason === "OFFLINE_EXPIRED" || PURGES.includes(reason)) {
      await keyring.dropDataKey(db, reason);
    }
    if (PURGES.includes(reason)) {
      await keyring.clearFirmData(db);
      if (!(await keyring.countUnsent(db))) await forgetVault(userId, reason);
    }
  } catch (error) {
    if (asFailure(error).type !== "VAULT_LOST") throw error; // another tab was quicker
  } finally {
    await db.close();
  }
}

/**
 * Asks the server about a locked vault and acts on the answer, which it gives: "WELCOME",
 * "OFFLINE", or why the login is over.
 * @param {Profile} profile
 */
export async function checkIn({ userId, statusToken, expiresAt }) {
  const answer = await withCookie(() => askStatus(statusToken, { patience: 2500 })).then(
    () => "WELCOME",
    (error) => asFailure(error).type,
  );
  if (CLOSES.includes(answer)) {
    tellOthers({ type: "close", userId, reason: answer });
    await actOnEnding(userId, answer);
  } else if (answer !== "WELCOME" && Date.now() > expiresAt) {
    await actOnEnding(userId, "OFFLINE_EXPIRED");
  }
  return answer === "WELCOME" || [...CLOSES, ...RENEWABLE].includes(answer) ? answer : "OFFLINE";
}

/**
 * Opens the vault with the password alone if it can, and through the server if it must.
 * @param {Profile} profile
 * @param {string} password
 * @returns {Promise<{vault: Vault, mustChangePassword?: boolean}>}
 */
export async function unlock(profile, password) {
  const db = new Database(profile.userId);
  const [raw, answer] = await Promise.all([
    keyring.tryPassword(db, password, Date.now()).catch((error) => {
      if (asFailure(error).type !== "VAULT_LOST") throw error; // purged just now
    }),
    checkIn(profile),
  ]);
  if (PURGES.includes(answer)) throw new Failure(answer, "");
  // A login that merely expired does not keep someone from their data while Synapse is down.
  const local =
    raw?.data && answer !== "PASSWORD_CHANGED" ? await openIfInTime(db, raw) : undefined;
  if (local && (answer === "WELCOME" || answer === "OFFLINE")) return { vault: local };
  try {
    // Also when the password did not fit: it may be a new one.
    return await signIn(profile.userId, password);
  } catch (error) {
    const failure = asFailure(error);
    if (failure.type === "OLD_PASSWORD_NEEDED" || failure.status === 403) throw failure;
    if (failure.type === "INVALID_CREDENTIALS" && answer !== "UNKNOWN_DEVICE") {
      if (raw) await actOnEnding(profile.userId, "PASSWORD_CHANGED");
      throw incorrect();
    }
    if (local) return { vault: local };
    if (failure.type === "RATE_LIMITED") throw failure;
    const { ended } = (await keyring.readProfile(db)) ?? {};
    if (ended === "PASSWORD_CHANGED") {
      throw new Failure(ended, "Your password was changed. Connect to unlock with the new one.");
    }
    throw raw ? new Failure("OFFLINE_EXPIRED", EXPIRED) : incorrect();
  }
}

/**
 * @param {Database} db
 * @param {RawKeys} raw
 */
async function openIfInTime(db, raw) {
  const vault = new Vault(db, await keyring.importKeys(raw));
  const [stamp, standing] = await Promise.all([vault.own.get("stamp"), vault.own.get("standing")]);
  if (standing?.user.mustChangePassword) return undefined;
  // Both are encrypted, so one that was tampered with is missing, and counts as expired.
  const days = standing?.firm.offlineAccessMaxDays;
  if (stamp && days && timeLeft(advance(stamp, Date.now()), days) > 0) return vault;
  await keyring.dropDataKey(db, "OFFLINE_EXPIRED");
  return undefined;
}

/**
 * Opens only the user's own unsent work, which outlives an expiry or a purge.
 * @param {string} userId
 * @param {string} password
 */
export async function openOwnWork(userId, password) {
  const db = new Database(userId);
  const raw = await keyring.tryPassword(db, password, Date.now());
  if (!raw) throw incorrect();
  return new Vault(db, await keyring.importKeys({ ...raw, data: undefined }));
}

/**
 * @param {string} userId
 * @param {string} currentPassword
 * @param {string} newPassword
 */
export function changePassword(userId, currentPassword, newPassword) {
  const options = { body: { currentPassword, newPassword }, patience: 40_000 };
  const change = () => request("POST", "/api/session/password", options);
  return signIn(userId, newPassword, { change });
}
