// The simulator's devices against a real server, editing until standard input closes.
// Prints a line for each push, so that the test can kill a part of the server in the middle of one.
import { setTimeout as pause } from "node:timers/promises";
import { rowsOf } from "../../static/js/model/blocks.js";
import { request } from "../../static/js/net/http.js";
import { Device, dice, KILL_POINTS, loadApp } from "./device.js";
import { checkPromises } from "./promises.js";

const { url, logins, tables } = JSON.parse(process.argv[2]);
const YEAR = 365 * 86_400_000;
const app = await loadApp();
const chance = dice(1);
const cookies = new Map();
let faults = true;

const plainFetch = fetch;
globalThis.fetch = async (path, options) => {
  const device = options.headers["Amino-Device"];
  const headers = { ...options.headers, Cookie: cookies.get(device) ?? "" };
  if (path.endsWith("/push")) console.log("pushing");
  const response = await plainFetch(url + path, { ...options, headers });
  const [cookie] = response.headers.getSetCookie();
  if (cookie) cookies.set(device, cookie.split(";")[0]);
  if (faults && device && chance.chance(0.05)) throw new Error("The reply was lost");
  return response;
};

async function newDevice(login, at) {
  const { device: grant } = await request("POST", "/api/session", {
    body: { ...login, device: {} },
    patience: 60_000,
  });
  const device = new Device(app, `@device${at}`, {
    tables,
    now: () => Date.now() + ((at % 3) - 1) * YEAR,
    renew: (send, signal) => send("POST", "/api/session/renew", { body: grant, signal }),
    request: (life) => async (method, path, options) => {
      const reply = request(method, path, { ...options, device: grant.id });
      await reply.catch(() => {});
      return life.dead ? new Promise(() => {}) : reply;
    },
    sleep: () => (ms, signal) => pause(Math.min(ms, 500), undefined, { signal }).catch(() => {}),
  });
  await device.install();
  return Object.assign(device, { ask: (path) => request("GET", path, { device: grant.id }) });
}

const devices = [];
for (const [at, login] of logins.entries()) devices.push(await newDevice(login, at));
process.stdin
  .on("end", () => {
    faults = false;
  })
  .resume();

const deadline = Date.now() + 10 * 60_000;
while (faults && Date.now() < deadline) {
  const device = chance.pick(devices);
  if (device.dead) device.boot();
  else if (chance.chance(0.04))
    device.doom = { skip: chance.below(3), point: chance.pick(KILL_POINTS) };
  else if (device.running && device.copy.complete.value) device.editAtRandom(chance);
  await pause(100);
}

for (const device of devices) device.doom = undefined;
const alike = () =>
  new Set(devices.map((each) => JSON.stringify(Object.entries(each.records()).sort()))).size === 1;
while (!(devices.every((each) => each.drained && !each.busy) && alike()) && Date.now() < deadline) {
  for (const device of devices) if (device.dead) device.boot();
  await pause(100);
}

const page = await devices[0].ask("/api/sync/pull");
const records = Object.fromEntries(
  page.records.flatMap(rowsOf).map(({ id, deleted, cells }) => [id, { deleted, cells }]),
);
const history = [];
for (const id of Object.keys(records))
  history.push(...(await devices[0].ask(`/api/records/${id}/history`)).history);
const log = history
  .sort((a, b) => a.version - b.version)
  .map(({ mutationId, fields }) => ({ id: mutationId, fields }));
checkPromises(devices, log, records);
console.log(`applied ${log.length}`);
process.exit(0);
