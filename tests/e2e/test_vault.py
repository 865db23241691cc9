"""What rests on disk, and who can open it."""

import re
import secrets

import pytest
from playwright.sync_api import expect

from tests.support.firm import Api

LISTEN_FOR_ACTIVITY = """() => {
    const tabs = new BroadcastChannel("amino");
    window.heard = new Promise((done) => {
        tabs.onmessage = ({ data }) => data.type === "active" && done();
    });
}"""


def files_holding(folder, text):
    """Chromium keeps strings as UTF-8, Latin-1 or UTF-16."""
    forms = [text.encode(), text.encode("utf-16-le")]
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path for path in files if any(form in path.read_bytes() for form in forms)]


def test_what_is_typed_is_nowhere_in_the_browsers_profile(firm, new_device, tmp_path):
    pulled, synced, unsent, typing, control = (secrets.token_hex(12) for _ in range(5))
    cases = firm.cases
    firm.staff.api.write(*(cases.insert(Name=name) for name in (pulled, "one", "two", "three")))
    laptop = new_device(firm.staff, profile=tmp_path).open_table("Cases")
    laptop.edit("one", synced).synced()
    laptop.page.reload()
    laptop.synced().go_offline().edit("two", unsent).status_says("1 unsent")
    laptop.page.get_by_role("searchbox", name="Search").fill(unsent)
    laptop.page.get_by_role("searchbox", name="Search").clear()
    laptop.cell("three").click()
    laptop.page.keyboard.press("Enter")
    laptop.page.keyboard.type(typing)
    laptop.page.evaluate(
        """(text) => new Promise((done) => {
            const opening = indexedDB.open("control");
            opening.onupgradeneeded = () => opening.result.createObjectStore("plain").put(text, 1);
            opening.onsuccess = () => done();
        })""",
        control,
    )
    laptop.close()

    assert files_holding(tmp_path, control)
    for secret in (pulled, synced, unsent, typing, firm.staff.password):
        assert files_holding(tmp_path, secret) == []
    laptop.open().unlock(firm.staff.password).open_table("Cases")
    for text in (pulled, synced, unsent):
        expect(laptop.cell(text)).to_be_visible()


def test_a_reload_stays_unlocked_and_a_new_tab_asks_for_the_password(shared_firm, new_device):
    person = shared_firm.staff
    laptop = new_device(person)
    for _ in range(3):
        laptop.page.reload()
        laptop.synced()
    assert laptop.page.evaluate("sessionStorage.length") == 0
    laptop.go_offline().page.reload()
    laptop.status_says("Offline")

    tab = laptop.new_tab()
    expect(tab.button("Unlock")).to_be_visible()
    tab.assert_accessible()
    tab.unlock(person.password).status_says("Offline")
    failed = "fetch('/api/sync/pull').then((reply) => reply.status, (error) => error.name)"
    assert tab.page.evaluate(failed) == "TypeError"


def test_the_app_is_installable(new_device, tmp_path):
    visitor = new_device(profile=tmp_path)
    visitor.page.evaluate("navigator.serviceWorker.ready")
    devtools = visitor.context.new_cdp_session(visitor.page)
    assert devtools.send("Page.getAppManifest")["errors"] == []
    assert devtools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []


@pytest.mark.long
def test_each_failed_sign_in_has_its_own_message(stack, firm, new_device):
    person, disabled, guessed = firm.staff, firm.viewer, firm.staff2
    stack.backend.matrix.accounts.put(disabled.id, locked=True)
    laptop = new_device()
    laptop.page.evaluate("navigator.serviceWorker.ready")
    laptop.network.set("down")
    laptop.page.reload()
    laptop.shows("The first sign-in on this device needs a connection")
    laptop.network.set("up")

    laptop.submit_sign_in(person.username, "not the password")
    laptop.shows("Incorrect username or password")
    laptop.assert_accessible()
    laptop.submit_sign_in(disabled.username, disabled.password)
    laptop.shows("This account has been disabled")
    guess = {"username": guessed.username, "password": "a guess"}
    while Api(stack.url).post("/api/session", json=guess).status_code != 429:
        continue
    laptop.submit_sign_in(guessed.username, guessed.password)
    countdown = laptop.page.get_by_role("timer")
    expect(countdown).to_have_text(re.compile(r"\d+ seconds"))
    expect(countdown).not_to_have_text(countdown.inner_text())

    laptop.sign_in(person).button("Lock").click()
    laptop.button("Use another account").click()
    with stack.without("synapse"):
        laptop.submit_sign_in(person.username, person.password)
        laptop.shows("The server that checks passwords cannot be reached")
        laptop.button(f"Unlock offline as {person.username}").click()
        laptop.unlock(person.password).synced()


def test_locking_reaches_every_tab_and_ends_the_cookie(shared_firm, new_device):
    person, cases = shared_firm.staff, shared_firm.cases
    person.api.write(cases.insert(Name="Private name"))
    laptop = new_device(person)
    tab = laptop.new_tab().unlock(person.password).synced().open_table("Cases")
    tab.cell("Private name").click()
    tab.page.keyboard.type("half a wor")
    [cookie] = laptop.context.cookies()

    with laptop.page.expect_response("**/api/session/lock"):
        laptop.button("Lock").click()
    for each in (laptop, tab):
        expect(each.button("Unlock")).to_be_visible()
        assert "Private name" not in each.page.content()
    copied = {cookie["name"]: cookie["value"]}
    assert Api(laptop.url).get("/api/sync/pull", cookies=copied).status_code == 401
    tab.page.reload()
    tab.unlock(person.password).synced()
    expect(tab.grid.get_by_role("textbox")).to_have_value("half a wor")


def test_an_idle_app_locks_in_every_tab_at_the_firms_limit(firm, new_device):
    firm.configure(idleLockMinutes=5)
    laptop = new_device()
    laptop.context.clock.install()
    laptop.page.reload()
    laptop.sign_in(firm.staff)
    tab = laptop.new_tab().unlock(firm.staff.password).synced()
    for each in (tab, laptop):
        laptop.context.clock.fast_forward("03:00")
        other = laptop if each is tab else tab
        other.page.evaluate(LISTEN_FOR_ACTIVITY)
        each.page.keyboard.press("Shift")
        other.page.evaluate("window.heard")
    laptop.synced()
    tab.synced()
    laptop.context.clock.fast_forward("05:10")
    for each in (laptop, tab):
        each.shows("Amino locked itself")


def test_repeated_wrong_passwords_are_slowed_offline(shared_firm, new_device):
    laptop = new_device(shared_firm.staff).go_offline()
    laptop.button("Lock").click()
    laptop.context.clock.set_fixed_time(laptop.page.evaluate("Date.now()") / 1000)
    for attempt in range(5):
        laptop.unlock(f"guess {attempt}").shows("Incorrect password")
    laptop.page.reload()
    laptop.unlock(shared_firm.staff.password).shows("Too many attempts")
    laptop.context.clock.set_fixed_time(laptop.page.evaluate("Date.now()") / 1000 + 6)
    laptop.unlock(shared_firm.staff.password).status_says("Offline")


def test_signing_out_warns_of_unsent_edits_and_then_removes_everything(shared_firm, new_device):
    person = shared_firm.staff
    person.api.write(shared_firm.cases.insert(Name="Before leaving"))
    laptop = new_device(person).open_table("Cases").go_offline()
    laptop.edit("Before leaving", "Typed and unsent").account_menu("Sign out")
    laptop.shows("Some of your work has not been sent")
    laptop.assert_accessible()
    [edit] = laptop.download("Export unsent edits")["unsent"]
    assert (edit["table"], edit["values"]) == ("Cases", {"Name": "Typed and unsent"})
    laptop.button("Sign out anyway").click()
    expect(laptop.page.get_by_label("Username")).to_be_visible()
    assert laptop.stored() == {}

    laptop.network.set("up")
    laptop.sign_in(person).account_menu("Sign out")
    expect(laptop.page.get_by_label("Username")).to_be_visible()
    assert (laptop.stored(), laptop.context.cookies()) == ({}, [])
    assert laptop.page.evaluate("localStorage.length") == 0


def test_two_people_share_a_browser_and_neither_reads_or_sends_the_others_work(firm, new_device):
    first, second, cases = firm.staff, firm.staff2, firm.cases
    new = cases.insert(Name="Shared record")
    first.api.write(new)
    laptop = new_device(first).open_table("Cases").go_offline()
    laptop.edit("Shared record", "First person's edit").button("Lock").click()
    laptop.network.set("up")
    laptop.unlock(second.password).shows("Incorrect password")
    laptop.button("Use another account").click()
    laptop.sign_in(second).open_table("Cases")
    expect(laptop.cell("Shared record")).to_be_visible()
    assert len(first.api.history(new["recordId"])) == 1

    tab = laptop.new_tab()
    tab.button("Use another account").click()
    tab.button(f"Continue as {first.username}").click()
    tab.unlock(first.password).synced()
    laptop.shows("Someone else unlocked Amino")
    assert [entry["actor"] for entry in first.api.history(new["recordId"])] == [first.id] * 2
