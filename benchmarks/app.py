"""Amino in Chromium, driven as a person would, with a real disk behind IndexedDB."""

from pathlib import Path

from playwright.sync_api import Playwright, expect

from amino_web.model.ids import new_id
from benchmarks.report import Samples
from tests.support.chromium import launch_options
from tests.support.device import LAPTOP, Tab
from tests.support.firm import Person, Table

_STATUS = "[role=status]"
_CELL = "[role=gridcell]"
_PATIENCE = 600_000


class App(Tab):  # type: ignore[misc]
    def __init__(self, playwright: Playwright, profile: Path, person: Person, table: Table) -> None:
        self.person, self.table = person, table
        self.context = playwright.chromium.launch_persistent_context(
            profile, **launch_options(playwright), viewport=LAPTOP, locale="en-US"
        )
        self.context.set_default_timeout(_PATIENCE)
        self.context.add_init_script(path=Path(__file__).with_name("probe.js"))
        super().__init__(self.context.new_page())
        self.page.goto(f"{person.stack.url}/t/{table.id}")

    def watch(self, name: str, selector: str, text: str = "") -> None:
        self.page.evaluate("(given) => probe.watch(...given)", [name, selector, text])

    def seen(self, name: str) -> float:
        return float(self.page.evaluate("(name) => probe.watched[name]", name))

    def noted(self, name: str) -> float:
        return float(self.page.evaluate("(name) => probe[name]", name))

    def rest(self) -> None:
        """A person's pause between two actions."""
        self.synced().page.wait_for_timeout(300)

    def first_sync(self) -> float:
        self.watch("synced", _STATUS, "Synced")
        self.submit_sign_in(self.person.username, self.person.password)
        return self.seen("synced") - self.noted("firstPull")

    def reopen(self, found: Samples) -> None:
        """From a fresh page, so that nothing is warm but the disk's cache."""
        self.button("Lock").click()
        expect(self.button("Unlock")).to_be_visible()
        self.page.reload()
        self.page.get_by_label("Password").press_sequentially(self.person.password, delay=50)
        self.page.keyboard.press("Enter")
        for name in ("rows", "all"):
            found[f"open {name}"].append(self.seen(name) - self.noted("keyDerived"))
        self.rest()

    def reload(self, found: Samples) -> None:
        """While unlocked, so that the disk gets no head start."""
        self.page.reload(wait_until="commit")
        start = self.page.evaluate("performance.timeOrigin")
        for name in ("rows", "all"):
            found[f"reload {name}"].append(self.seen(name) - start)
        self.rest()

    def _type_at_once(self, word: str, watched: str) -> float:
        """The whole word as one key press, so that no earlier letter has narrowed the table."""
        self.page.keyboard.press("Shift")
        self.page.keyboard.insert_text(word)
        return self.seen(watched) - self.noted("pressed")

    def search(self, word: str) -> float:
        box = self.page.get_by_role("searchbox", name="Search")
        box.click()
        self.watch("found", f"{_CELL}.hit")
        took = self._type_at_once(word, "found")
        box.clear()
        self.rest()
        return took

    def _column_menu(self, field: str, item: str) -> None:
        self.grid.get_by_role("columnheader", name=field, exact=True).click()
        self.page.get_by_role("menuitem", name=item).first.focus()

    def sort(self, field: str) -> float:
        self._column_menu(field, "Sort:")
        self.rest()
        self.watch("sorted", "[data-tool=Sort].on")
        self.page.keyboard.press("Enter")
        return self.seen("sorted") - self.noted("pressed")

    def filter(self, field: str, word: str) -> float:
        self._column_menu(field, "Filter by")
        self.page.keyboard.press("Enter")
        self.page.get_by_label("Value").click()
        self.rest()
        self.watch("filtered", "[data-tool=Filter].on")
        took = self._type_at_once(word, "filtered")
        self.page.keyboard.press("Escape")
        return took

    def open_new_view(self, **view: object) -> float:
        id = name = new_id("viw")
        body = {"tableId": self.table.id, "name": name, "type": "grid", **view}
        self.person.api.ok("PUT", f"/api/views/private/{id}", body)
        link = self.page.locator(f"nav a[href$={id}]")
        link.hover()
        self.rest()
        self.watch("view", ".view-toolbar", name)
        link.click()
        return self.seen("view") - self.noted("pressed")

    def type_into_first_cell(self, text: str) -> None:
        self.page.locator(_CELL).first.click()
        self.page.keyboard.press("Enter")
        self.grid.get_by_role("textbox").fill(text)
        self.page.wait_for_timeout(100)

    def edit_for(self, colleague: "App", text: str, found: Samples) -> None:
        self.type_into_first_cell(text)
        self.watch("saved", f"{_CELL}.unsent", text)
        colleague.watch("arrived", _CELL, text)
        self.page.keyboard.press("Enter")
        found["colleague"].append(colleague.seen("arrived") - self.noted("pressed"))
        found["edit"].append(self.seen("saved") - self.noted("pressed"))
        self.rest()

    def longest_task(self) -> float:
        """Since it was last asked. Browsers report only tasks of 50 ms and more."""
        return float(self.page.evaluate("Math.max(0, ...probe.longTasks.splice(0))"))

    def scroll(self) -> float:
        self.page.locator(_CELL).first.hover()
        self.longest_task()
        for distance in [400] * 60 + [40_000] * 20 + [-1e9]:
            self.page.mouse.wheel(0, distance)
            self.page.wait_for_timeout(16)
        self.rest()
        return self.longest_task()

    def send_offline_edits(self, count: int) -> float:
        """From the first push until the status says Synced."""
        self.context.set_offline(True)
        self.status_says("Offline").page.locator(_CELL).first.click()
        paste = """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            const options = { clipboardData, bubbles: true, cancelable: true };
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
        }"""
        self.page.evaluate(paste, "\n".join(f"{new_id('')} {row}" for row in range(count)))
        self.status_says(f"{count} unsent").page.evaluate("probe.firstPush = undefined")
        self.watch("sent", _STATUS, "Synced")
        self.context.set_offline(False)
        return self.seen("sent") - self.noted("firstPush")

    def heap_megabytes(self) -> float:
        devtools = self.context.new_cdp_session(self.page)
        devtools.send("HeapProfiler.collectGarbage")
        return float(devtools.send("Runtime.getHeapUsage")["usedSize"] / 1e6)
