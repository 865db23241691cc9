"""A day's work on one large table, in two browsers."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from playwright.sync_api import Playwright

from benchmarks.app import App
from benchmarks.report import Samples
from tests.support.firm import Firm, Table

EDITS = 15


def type_during_a_sync(app: App, firm: Firm, table: Table) -> float:
    """While a colleague changes 1,000 records at a time, spread over the whole table."""
    api = firm.staff2.api
    ids = [id for (id,) in firm.stack.sql("SELECT id FROM records WHERE table_id = %s", table.id)]
    spread = ids[:: max(1, len(ids) // 1000)][:1000]
    app.type_into_first_cell("")
    app.longest_task()
    with ThreadPoolExecutor() as pool:
        pushes = pool.submit(
            lambda: [
                api.write(*(table.alter(id, Dependents=n) for id in spread)) for n in (7, 8, 9)
            ]
        )
        while not pushes.done():
            app.page.keyboard.type("typing ", delay=80)
        pushes.result()
    app.page.keyboard.type("and some more", delay=80)
    app.page.keyboard.press("Escape")
    return app.longest_task()


def arrange(app: App, word: str, found: Samples) -> None:
    """Each in a view of its own, so that it starts from the whole table, unsorted."""
    found["search"].append(app.search(word))
    app.open_new_view()
    found["filter"].append(app.filter("Notes", "sponsor"))
    for name, field in (("sort name", "Name"), ("sort date", "Born")):
        app.open_new_view()
        found[name].append(app.sort(field))
    by_name = {"fieldId": app.table.fields["Name"], "direction": "asc"}
    found["view"].append(app.open_new_view(sorts=[by_name]))
    app.open_table(app.table.name).rest()


def measure(playwright: Playwright, firm: Firm, table: Table, folder: Path, runs: int) -> Samples:
    found = Samples()
    colleague = App(playwright, folder / "colleague", firm.staff2, table)
    found["first sync"].append(colleague.first_sync())
    app = App(playwright, folder / "own", firm.staff, table)
    found["first sync"].append(app.first_sync())
    for run in range(runs):
        app.reload(found)
        app.reopen(found)
        arrange(app, ["bondar", "munoz", "rahimi"][run % 3], found)
    found["heap"].append(app.heap_megabytes())
    for number in range(EDITS):
        app.edit_for(colleague, f"Edit number {number}.", found)
    colleague.context.close()
    if runs:
        found["scroll"] += [app.scroll() for _ in range(runs)]
        found["typing"].append(type_during_a_sync(app, firm, table))
        found["offline edits"] += [app.send_offline_edits(1000) for _ in range(3)]
    app.context.close()
    return found
