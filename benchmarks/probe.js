// Runs in the app's page before the app does, and only watches it.
(() => {
  const now = () => performance.timeOrigin + performance.now();
  /** After the frame that shows what is in the DOM now. */
  const painted = () =>
    new Promise((done) =>
      requestAnimationFrame(() => done(scheduler.postTask(now, { priority: "user-blocking" }))),
    );
  const probe = { longTasks: [], watched: {} };
  window.probe = probe;

  /** Notes under `name` when an element that holds `text` is first painted. */
  probe.watch = (name, selector, text = "") => {
    probe.watched[name] = new Promise((done) => {
      const observer = new MutationObserver(() => {
        if (![...document.querySelectorAll(selector)].some((e) => e.textContent.includes(text)))
          return;
        observer.disconnect();
        painted().then(done);
      });
      observer.observe(document, {
        subtree: true,
        childList: true,
        characterData: true,
        attributes: true,
      });
    });
  };

  probe.watch("rows", "[role=gridcell]");
  probe.watch("all", ".app-content[aria-busy=false]");

  for (const type of ["keydown", "click"]) {
    addEventListener(
      type,
      (event) => Object.assign(probe, { pressed: performance.timeOrigin + event.timeStamp }),
      true,
    );
  }
  const { deriveKey } = SubtleCrypto.prototype;
  SubtleCrypto.prototype.deriveKey = async function (...given) {
    const key = await deriveKey.apply(this, given);
    probe.keyDerived = now();
    return key;
  };
  const plainFetch = fetch;
  window.fetch = (address, options) => {
    if (`${address}`.includes("/sync/pull")) probe.firstPull ??= now();
    if (`${address}`.includes("/sync/push")) probe.firstPush ??= now();
    return plainFetch(address, options);
  };
  new PerformanceObserver((list) => {
    probe.longTasks.push(...list.getEntries().map(({ duration }) => duration));
  }).observe({ type: "longtask" });
})();
