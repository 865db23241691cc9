"""Tabs, new versions, and a browser whose storage fails."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.stack import eventually
from tests.support.web_server import web_server

ROOT = Path(__file__).parents[2]


@pytest.fixture
def laptop(firm, new_device):
    firm.staff.api.write(firm.cases.insert(Name="One"), firm.cases.insert(Name="Two"))
    return new_device(firm.staff).open_table("Cases")


def names(firm):
    return [record["Name"] for record in firm.staff.api.records(firm.cases).values()]


def clear(device, kinds):
    devtools = device.context.new_cdp_session(device.page)
    devtools.send("Storage.clearDataForOrigin", {"origin": device.url, "storageTypes": kinds})


def test_tabs_stay_in_step_and_another_takes_over_from_the_leader(firm, laptop):
    second, third = (
        laptop.new_tab().unlock(firm.staff.password).open_table("Cases") for _ in range(2)
    )
    second.edit("One", "From the second tab").synced()
    laptop.go_offline()
    third.edit("Two", "From the third tab")
    for tab in (laptop, second, third):
        tab.status_says("Offline · 1 unsent")
        expect(tab.cell("From the second tab")).to_be_visible()
        expect(tab.cell("From the third tab")).to_be_visible()

    laptop.page.close()
    laptop.reconnect()
    third.synced()
    assert names(firm) == ["From the second tab", "From the third tab"]
    firm.staff.api.write(firm.cases.insert(Name="From elsewhere"))
    for tab in (second, third):
        expect(tab.cell("From elsewhere")).to_be_visible()


def test_a_new_version_installs_whole_or_not_at_all_and_keeps_unsent_edits(
    stack, firm, laptop, tmp_path
):
    for name in ("amino_web", "static", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    with (tmp_path / "static/built/js/main.js").open("a") as script:
        script.write("\ndocument.documentElement.dataset.release = 'next';")
    (tmp_path / "static/built/js/main.js.br").unlink()
    page, update = laptop.page, "navigator.serviceWorker.ready.then((found) => found.update())"
    versions = """() => [...new Set(performance.getEntriesByType("resource")
        .map(({ name }) => name.match(/assets\\/(\\w+)/)?.[1]).filter(Boolean))]"""
    [old] = page.evaluate(versions)
    page.route("**/api/sync/push", lambda route: route.abort())
    laptop.edit("One", "Unsent across versions")

    with web_server(stack, tmp_path) as port:
        laptop.network.server_port = port
        laptop.network.refused = b"/css/amino.css"
        laptop.network.set("up")
        outcome = """async () => {
            const worker = (await (await navigator.serviceWorker.ready).update()).installing;
            if (worker?.state === "installing") {
                await new Promise((done) => (worker.onstatechange = done));
            }
            return worker?.state ?? "redundant";
        }"""
        assert page.evaluate(outcome) == "redundant"
        assert page.evaluate("caches.keys()") == [f"amino-shell-{old}"]
        page.reload()
        laptop.status_says("1 unsent")
        assert page.evaluate(versions) == [old]

        laptop.network.refused = None
        page.evaluate(update)
        laptop.shows("A new version of Amino is ready")
        assert page.evaluate(versions) == [old]
        laptop.button("Reload").click()
        expect(page.locator("html")).to_have_attribute("data-release", "next")
        laptop.status_says("1 unsent")
        [new] = page.evaluate(versions)
        assert new != old
        page.unroute_all()
        laptop.reconnect().synced()
    assert "Unsent across versions" in names(firm)


def test_a_full_disk_never_shows_as_saved_and_leaves_the_text_on_screen(firm, new_device, tmp_path):
    firm.staff.api.write(firm.cases.insert(Name="One"))
    laptop = new_device(profile=tmp_path)
    devtools = laptop.context.new_cdp_session(laptop.page)
    # Chromium remembers how much room it has, so the limit is set before the vault is made.
    laptop.page.evaluate("navigator.serviceWorker.ready")
    used = laptop.page.evaluate("navigator.storage.estimate()")["usage"]
    devtools.send(
        "Storage.overrideQuotaForOrigin", {"origin": laptop.url, "quotaSize": used + 60_000}
    )
    laptop.sign_in(firm.staff).open_table("Cases")

    text = "long " * 19_000
    laptop.type_over("One", text)
    laptop.shows("this device is out of space")
    expect(laptop.grid.get_by_role("textbox")).to_have_value(text)
    expect(laptop.status).not_to_contain_text("unsent")
    devtools.send("Storage.overrideQuotaForOrigin", {"origin": laptop.url})
    laptop.page.keyboard.press("Enter")
    expect(laptop.grid.get_by_role("textbox")).to_have_count(0)
    laptop.synced()
    assert [name.strip() for name in names(firm)] == [text.strip()]


def test_a_closed_connection_is_reopened_and_persistence_is_asked_for(firm, new_device):
    firm.staff.api.write(firm.cases.insert(Name="One"))
    laptop = new_device()
    laptop.page.evaluate(
        """() => {
            const { transaction } = IDBDatabase.prototype;
            window.connections = new Set();
            IDBDatabase.prototype.transaction = function (...given) {
                connections.add(this);
                return transaction.apply(this, given);
            };
            navigator.storage.persist = async () => (window.askedToPersist = true);
        }"""
    )
    laptop.sign_in(firm.staff).open_table("Cases")
    assert laptop.page.evaluate("window.askedToPersist")
    laptop.page.evaluate("connections.forEach((each) => each.close())")
    laptop.edit("One", "After the close").synced()
    assert names(firm) == ["After the close"]


@pytest.mark.long
def test_losing_cookies_local_storage_or_the_cache_is_repaired(firm, laptop):
    page, cached = laptop.page, "async () => Boolean(await caches.match('/'))"
    for kind, old in (
        ("cookies", "One"),
        ("local_storage", "cookies"),
        ("cache_storage", "local_storage"),
    ):
        clear(laptop, kind)
        laptop.edit(old, kind).synced()
        page.reload()
        laptop.synced()
        assert kind in names(firm)
    eventually(lambda: page.evaluate(cached))
    laptop.go_offline().page.reload()
    expect(laptop.cell("cache_storage")).to_be_visible()


@pytest.mark.long
def test_losing_the_database_is_explained_and_the_unsent_edits_are_offered(firm, laptop):
    laptop.go_offline().edit("One", "Only in memory now")
    clear(laptop, "indexeddb")
    laptop.reconnect().shows("This browser has deleted the data")
    assert laptop.download("Export unsent edits")["unsent"][0]["values"] == {
        "Name": "Only in memory now"
    }
    laptop.page.reload()
    laptop.shows("This browser has deleted the data that Amino kept here. Sign in")
    expect(laptop.sign_in(firm.staff).cell("Two")).to_be_visible()


def test_a_damaged_chunk_is_noticed_and_fetched_again(firm, laptop):
    laptop.go_offline().edit("One", "Unsent")
    laptop.damage(firm.staff, "data", f"rows/{firm.cases.id}/0")
    laptop.page.reload()
    laptop.status_says("1 unsent").shows("Part of this device's copy is damaged")
    expect(laptop.cell("Two")).to_have_count(0)
    expect(laptop.reconnect().synced().cell("Two")).to_be_visible()
    laptop.go_offline().page.reload()
    expect(laptop.cell("Two")).to_be_visible()
    assert names(firm) == ["Unsent", "Two"]


def test_a_vault_that_cannot_be_opened_offers_to_reset_and_retry(firm, laptop):
    laptop.page.goto("/static/manifest.webmanifest")
    from_the_future = (
        "(name) => new Promise((done) => (indexedDB.open(name, 99).onsuccess = () => done()))"
    )
    laptop.page.evaluate(from_the_future, f"amino:{firm.staff.id}")
    laptop.page.goto("/")
    laptop.shows("Amino could not start")
    laptop.button("Reset and retry").click()
    laptop.shows("unsent edits too")
    laptop.button("Delete and retry").click()
    expect(laptop.page.get_by_label("Username")).to_be_visible()
    laptop.sign_in(firm.staff)
