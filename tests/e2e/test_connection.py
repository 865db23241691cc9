"""Going offline, coming back, and the limit on staying away."""

import time

import pytest
from playwright.sync_api import expect

from amino_web.log import writer
from tests.support.stack import eventually

DAY = 86_400
EXPIRED = "Offline access has expired. Connect to the internet to re-authenticate."


def name_of(person, table, new):
    return person.api.records(table)[new["recordId"]]["Name"]


def with_record(firm, name):
    new = firm.cases.insert(Name=name)
    firm.staff.api.write(new)
    return new


@pytest.mark.parametrize("trouble", ["down", "hang", "portal", "browser"])
def test_a_drop_is_noticed_and_heals_by_itself(shared_firm, new_device, trouble):
    new = with_record(shared_firm, f"before {trouble}")
    laptop = new_device()
    laptop.context.clock.install()
    laptop.page.reload()
    laptop.sign_in(shared_firm.staff).open_table("Cases")
    if trouble == "browser":
        laptop.context.set_offline(True)
        laptop.status_says("Offline")
    else:
        laptop.network.set(trouble)
    laptop.edit(f"before {trouble}", f"during {trouble}").status_says("1 unsent")
    if trouble == "hang":
        laptop.context.clock.fast_forward("00:45")
    laptop.status_says("Offline").shows("1 edit is saved on this device. Last synced")

    laptop.context.set_offline(False)
    laptop.network.set("up")
    laptop.synced()
    assert name_of(shared_firm.staff, shared_firm.cases, new) == f"during {trouble}"


def test_a_busy_server_is_not_offline_and_no_edit_overtakes_the_one_that_failed(
    shared_firm, new_device
):
    new = with_record(shared_firm, "zeroth")
    laptop = new_device(shared_firm.staff).open_table("Cases")
    busy = {"error": {"type": "RATE_LIMITED", "message": "Too many requests.", "retryAfter": 1}}
    laptop.page.route(
        "**/api/sync/push",
        lambda route: route.fulfill(status=429, json=busy, headers={"Amino": "1"}),
    )
    laptop.edit("zeroth", "first").shows("Too many requests. Your edits are kept on this device.")
    laptop.edit("first", "second").status_says("2 unsent")
    expect(laptop.status).not_to_contain_text("Offline")
    laptop.page.unroute("**/api/sync/push")
    laptop.synced()
    history = shared_firm.staff.api.history(new["recordId"])
    assert [next(iter(entry["fields"].values())) for entry in history] == [
        "zeroth",
        "first",
        "second",
    ]


@pytest.mark.long
def test_after_an_offline_unlock_the_user_decides_when_to_sync(stack, firm, new_device):
    person, new = firm.admin, with_record(firm, "at the office")
    laptop = new_device(person).go_offline()
    laptop.button("Lock").click()
    laptop.unlock(person.password).status_says("Offline").open_table("Cases")
    laptop.edit("at the office", "at the court")
    expect(
        laptop.page.get_by_role("link", name="Manage firm (needs a connection)")
    ).to_be_disabled()
    laptop.network.set("up")
    laptop.shows("Connection restored")
    laptop.assert_accessible()
    laptop.button("Stay offline").click()
    laptop.page.reload()
    laptop.status_says("Offline · 1 unsent").shows("You chose to work without syncing")
    assert name_of(person, firm.cases, new) == "at the office"

    asked = []
    laptop.page.on(
        "request", lambda request: asked.append(request) if "/api/" in request.url else None
    )
    laptop.button("Sync now").click()
    laptop.synced()
    assert [each.url.split("?")[0].rpartition("/")[2] for each in asked[:3]] == [
        "renew",
        "push",
        "pull",
    ]
    assert name_of(person, firm.cases, new) == "at the court"

    report = asked[0].post_data_json["report"]
    assert report["outboxDepth"] == 1
    assert report.keys() == {"outboxDepth", "refused", "secondsSinceSync", "offlineSeconds"}
    eventually(
        lambda: person.api.ok("GET", "/api/devices")["devices"][0]["telemetry"]["outboxDepth"] == 0
    )
    laptop.page.goto("/admin/devices")
    expect(laptop.page.get_by_role("row", name="Chrome on Linux")).to_contain_text("Admin")


@pytest.mark.long
def test_a_first_sync_that_is_cut_off_says_so_and_resumes(stack, firm, new_device):
    rows = [firm.cases.insert(Name=f"Client {number}") for number in range(5_100)]
    writer.write_all(stack.backend, writer.Author.service(stack.backend, firm.id, "test"), rows)
    laptop, held = new_device(), []
    laptop.page.route("**/api/sync/pull?cursor=A*", lambda route: held.append(route))
    laptop.submit_sign_in(firm.staff.username, firm.staff.password)
    laptop.status_says("Syncing").shows("5,000 of 5,100")
    laptop.network.set("down")
    laptop.page.unroute_all()
    laptop.page.reload()
    laptop.shows("The first sync did not finish")

    with laptop.page.expect_request("**/api/sync/pull?*") as resumed:
        laptop.reconnect().synced().open_table("Cases").shows("5,100 records")
    asked_for = firm.staff.api.ok("GET", resumed.value.url.removeprefix(laptop.url))
    assert [len(block["ids"]) for block in asked_for["records"]] == [100]


def test_offline_access_ends_after_the_firms_limit_whatever_the_clock_is_set_to(firm, new_device):
    firm.configure(offlineAccessMaxDays=10)
    person, new = firm.staff, with_record(firm, "at the office")
    laptop = (
        new_device(person).open_table("Cases").go_offline().edit("at the office", "in the field")
    )
    start, page = time.time(), laptop.page

    def return_on_day(day):
        laptop.button("Lock").click()
        expect(laptop.button("Unlock")).to_be_visible()
        laptop.context.clock.set_system_time(start + day * DAY)
        page.reload()
        laptop.unlock(person.password)

    return_on_day(6)
    laptop.status_says("Offline")
    expect(page.get_by_text("Offline access ends")).to_have_count(0)
    return_on_day(7.5)
    laptop.shows("Offline access ends in 2 days")
    return_on_day(0)
    laptop.shows("Offline access ends in 2 days")
    return_on_day(3)
    laptop.shows(EXPIRED)

    laptop.context.clock.set_system_time(start)
    page.reload()
    laptop.unlock(person.password).shows(EXPIRED)
    assert laptop.profile(person)["dataKey"] is None
    assert laptop.stored()[f"amino:{person.id}"]["data"] > 0
    laptop.button("Export unsent edits").click()
    page.get_by_label("Password").fill(person.password)
    assert laptop.download("Export")["unsent"][0]["values"] == {"Name": "in the field"}

    laptop.network.set("up")
    laptop.button("Back").click()
    laptop.unlock(person.password).synced()
    assert name_of(person, firm.cases, new) == "in the field"


def test_a_tampered_record_of_the_last_sign_in_counts_as_expired(shared_firm, new_device):
    person = shared_firm.staff
    laptop = new_device(person).go_offline()
    laptop.button("Lock").click()
    expect(laptop.button("Unlock")).to_be_visible()
    laptop.damage(person, "own", "stamp")
    laptop.unlock(person.password).shows(EXPIRED)


def test_a_firm_can_allow_no_offline_access_at_all(firm, new_device):
    laptop = new_device(firm.staff)
    firm.configure(offlineAccessMaxDays=0)
    eventually(lambda: laptop.profile(firm.staff)["dataKey"] is None)
    laptop.go_offline().button("Lock").click()
    laptop.unlock(firm.staff.password).shows(EXPIRED)
    laptop.network.set("up")
    laptop.unlock(firm.staff.password).synced()
    assert laptop.profile(firm.staff)["dataKey"] is None
