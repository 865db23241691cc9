// Keeps a tab unlocked while it shows one of the server's pages. A private page names its user
// in `data-user`, and is left at once when the tab is not unlocked for them.
import { asFailure, CLOSES } from "./model/failure.js";
import { installShell } from "./net/shell.js";
import { inheritVault, Presence } from "./state/presence.js";
import { withCookie } from "./sync/login.js";

const RENEW_EVERY = 45_000;
const userId = /** @type {HTMLElement | null} */ (document.querySelector("[data-user]"))?.dataset
  .user;

/** @param {Presence} presence */
async function renew(presence) {
  try {
    await presence.vouch(await presence.login.renew());
  } catch (error) {
    const { type, status } = asFailure(error);
    if (CLOSES.includes(type)) presence.end(type);
    else if (status === 401) presence.lock();
  }
}

async function main() {
  installShell();
  const inherited = await inheritVault();
  const presence = inherited && (await Presence.begin(inherited.vault));
  if (presence && (userId ?? presence.userId) === presence.userId) {
    presence.carry = () => inherited.carried;
    for (const button of document.querySelectorAll("[data-lock]")) {
      button.addEventListener("click", () => presence.lock());
    }
    document.documentElement.dataset.unlocked = "";
    // On a phone the menu is one row that scrolls sideways.
    const here = document.querySelector("[aria-current=page]");
    if (here && here.getBoundingClientRect().right > innerWidth) {
      here.scrollIntoView({ block: "nearest", inline: "center" });
    }
    const timer = setInterval(() => renew(presence), RENEW_EVERY);
    renew(presence);
    await presence.closed;
    clearInterval(timer);
  }
  if (!userId) return;
  document.body.replaceChildren();
  // After the request that ends the cookie, which leaving the page would cancel.
  await withCookie(async () => {});
  location.replace(`/login?${new URLSearchParams({ next: location.pathname })}`);
}

main();
