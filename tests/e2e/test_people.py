"""An office manager runs the firm from its pages."""

import csv
import io
import re
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from amino_web.model.roles import Role
from tests.support.device import PHONE
from tests.support.mailbox import Mailbox, path_of, web_server
from tests.support.people import (
    HOSTILE_NAME,
    invite,
    new_address,
    new_login,
    person_of,
    user_path,
    with_key,
)

PAGES = (
    "Members",
    "Invitations",
    "Groups",
    "API keys",
    "Devices",
    "Import",
    "Airtable sync",
    "Export",
    "Activity",
    "Settings",
    "Ownership",
)


def go(device, name):
    page = device.page
    if "/admin" not in page.url:
        page.get_by_role("link", name="Manage firm").click()
        expect(page.locator("html[data-unlocked]")).to_be_attached()
    with page.expect_navigation():
        page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()
    expect(page.locator("html[data-unlocked]")).to_be_attached()
    return page


def submit(page, button, fields=()):
    """Fills in the open dialog, and presses its button."""
    dialog = page.get_by_role("dialog")
    for label, value in dict(fields).items():
        field = dialog.get_by_label(re.compile(rf"^\s*{label}"))
        if value is True:
            field.check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
    dialog.get_by_role("button", name=button, exact=True).click()


def act_on(page, name, action):
    page.get_by_role("button", name=f"Actions for {name}").click()
    page.get_by_role("menuitem", name=action).click()


def row(page, text):
    return page.get_by_role("row").filter(has_text=text)


def test_from_the_invitation_mail_to_joining_promotion_and_removal(stack, firm, new_device):
    firm.admin.api.write(firm.cases.insert(Name="Confidential matter"))
    address, login = new_address(), new_login()
    with Mailbox() as mailbox, web_server(stack, sign_up=True, **mailbox.settings) as server:
        manager = new_device(firm.admin, server=server, timezone_id="America/Los_Angeles")
        page = go(manager, "Invitations")
        manager.button("Invite").click()
        submit(page, "Send invitation", {"Email": address, "Viewer": True})
        manager.shows("The invitation was mailed.")
        expect(row(page, address)).to_contain_text("Pending")

        joiner = new_device(path=mailbox.link_to(address))
        joiner.assert_accessible()
        joiner.page.get_by_label("Your name").fill("Noor Invented")
        joiner.page.get_by_label("Username").fill(login["username"])
        joiner.page.get_by_label("Password").fill(login["password"])
        joiner.button("Create account and join").click()
        joiner.page.get_by_role("link", name="Go to sign in").click()
        joiner.sign_in(person_of(stack, login)).open_table("Cases")
        expect(joiner.grid).to_have_attribute("aria-readonly", "true")

        act_on(go(manager, "Members"), "Noor Invented", "Change role")
        submit(page, "Change role", {"Staff": True})
        expect(row(page, "Noor Invented")).to_contain_text("Staff")
        expect(joiner.grid).not_to_have_attribute("aria-readonly", "true")
        joiner.edit("Confidential matter", "Confidential work").synced()

        firm.admin.api.ok("POST", f"{user_path(person_of(stack, login))}/change-password")
        joiner.shows("made a link to reset your password")

        assert any(each["data"] for each in joiner.stored().values())
        act_on(page, "Noor Invented", "Remove")
        submit(page, "Remove")
        expect(joiner.page.get_by_text("Confidential")).to_have_count(0, timeout=5_000)
        joiner.shows("You no longer have access")
        assert not any(each["data"] for each in joiner.stored().values())

        manager.shows("Removed Noor Invented.")
        page.get_by_label("Filter by status").select_option(label="Former members")
        expect(row(page, "Noor Invented")).to_contain_text("Former member")
        page.get_by_role("link", name="Back to Amino").click()
        manager.open_table("Cases").shows("Confidential work")

        page.goto("/sign-up")  # the same page as behind the first firm's link
        expect(page.get_by_label("Time zone")).to_have_value("America/Los_Angeles")
        manager.assert_accessible()
        manager.close()


@pytest.fixture(scope="module")
def office(shared_firm):
    shared_firm.add_person(Role.VIEWER, HOSTILE_NAME)
    for name in ("Renée Invented", "Zoe Invented"):
        shared_firm.add_person(Role.STAFF, name)
    return shared_firm


@pytest.mark.long
def test_members_are_filtered_sorted_and_changed_several_at_once(office, new_device):
    manager = new_device(office.owner)
    page = go(manager, "Members")
    names = page.get_by_role("rowheader")
    expect(names).to_contain_text(["<img src=x", "Owner", "Renée", "Zoe"])
    manager.button("Name").click()
    expect(names).to_contain_text(["Zoe", "Renée", "Owner", "<img src=x"])
    page.get_by_label("Search members").fill("renee")
    expect(names).to_have_count(1)
    page.get_by_label("Search members").fill("invented")
    page.get_by_label("Select all shown").check()
    manager.button("With selected").click()
    page.get_by_role("menuitem", name="Disable").click()
    manager.shows("For Zoe Invented and Renée Invented.")
    submit(page, "Disable")
    manager.shows("Disabled 2 people.")
    expect(row(page, "Disabled")).to_have_count(2)
    act_on(page, "Zoe", "Enable")
    expect(row(page, "Disabled")).to_have_count(1)

    act_on(page, "Zoe", "Reset password")
    submit(page, "Reset password")
    link = page.get_by_label("Link for Zoe Invented").input_value()
    manager.assert_accessible()
    manager.button("Done").click()
    expect(page.get_by_role("button", name="Actions for Zoe")).to_be_focused()
    zoe = new_device(path=path_of(link))
    zoe.shows("Choose a new password")
    zoe.assert_accessible()

    manager.button("Add directly").click()
    submit(page, "Add", {"Name": "Added Invented", "Username": "admin"})
    expect(page.get_by_role("alert")).to_have_text("The username “admin” is taken.")
    manager.assert_accessible()
    submit(page, "Add", {"Username": new_login()["username"]})
    expect(page.get_by_role("textbox", name="First password")).not_to_be_empty()
    expect(page.locator("tr", has_text="Added Invented")).to_contain_text("First password")


@pytest.mark.long
def test_groups_keys_settings_and_activity_are_managed_from_their_pages(stack, office, new_device):
    manager = new_device(office.owner)
    page = go(manager, "Groups")
    manager.button("New group").click()
    submit(page, "Create", {"Name": "Asylum 'team'"})
    manager.button("Add person").click()
    submit(page, "Add", {"Person": office.owner.id})
    expect(page.get_by_role("region", name="Asylum 'team'")).to_contain_text("1 person")

    go(manager, "API keys")
    manager.button("New key").click()
    submit(page, "Create key", {"Name": "Reports", "Owner": office.owner.id, "Read only": True})
    script = with_key(stack, page.get_by_role("textbox", name="API key").input_value())
    manager.button("Done").click()
    assert script.ok("GET", "/v0/meta/whoami")["role"] == "viewer"
    manager.button("Revoke Reports").click()
    submit(page, "Revoke key")
    expect(row(page, "Reports")).to_contain_text("Revoked")
    assert script.get("/v0/meta/whoami").status_code == 401

    go(manager, "Settings")
    page.get_by_label("Offline window").fill("7")
    page.get_by_label("Name").fill("Renamed Law")
    manager.button("Save firm").click()
    expect(page.get_by_role("banner")).to_contain_text("Renamed Law")
    manager.button("Save limits").click()  # what was typed in the other form is still there
    expect(manager.button("Save limits")).to_be_enabled()

    go(manager, "Activity")
    page.get_by_label("Action").select_option(label="Setting changed")
    expect(page.get_by_role("rowheader")).to_have_count(2)
    expect(row(page, "offline access max days: 30 → 7")).to_be_visible()
    with page.expect_download() as download:
        manager.button("Export CSV").click()
    rows = csv.DictReader(io.StringIO(Path(download.value.path()).read_text("utf-8-sig")))
    assert [each["Action"] for each in rows] == ["setting.changed"] * 2

    page.get_by_role("button", name="Lock").click()
    expect(manager.button("Unlock")).to_be_visible()
    assert page.request.get("/api/users").status == 401


@pytest.mark.parametrize(
    "looks", [{}, {"viewport": PHONE, "color_scheme": "dark"}], ids=["laptop", "dark phone"]
)
def test_every_page_is_accessible_and_fits_the_screen(office, new_device, looks):
    invite(office.owner.api)
    manager = new_device(path="/admin/members", **looks)
    manager.submit_sign_in(office.owner.username, office.owner.password)
    expect(manager.page.get_by_role("heading", name="Members")).to_be_visible()
    expect(manager.page.locator("html[data-unlocked]")).to_be_attached()
    for name in PAGES:
        page = go(manager, name)
        manager.assert_accessible()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
    for path in (f"/guest/{office.id}", "/accept-invite?token=made-up"):
        page.goto(path)
        manager.assert_accessible()


@pytest.mark.long
def test_a_firm_is_handed_over_and_then_deleted_from_its_page(firm, new_device):
    firm.staff.api.write(firm.cases.insert(Name="Confidential matter"))
    founder = new_device(firm.owner)
    page = go(founder, "Ownership")
    founder.button("Hand over").click()
    founder.assert_accessible()
    submit(page, "Hand over", {"New owner": firm.staff.id, "Your password": firm.owner.password})
    expect(row(page, "(you)")).to_contain_text("Admin")
    expect(page.locator("html[data-unlocked]")).to_be_attached()
    page.get_by_role("link", name="Back to Amino").click()
    founder.open_table("Cases").shows("Confidential matter")

    heir = new_device(firm.staff)
    page = go(heir, "Ownership")
    answers = {"The firm's name": "Invented Law", "Your password": firm.staff.password}
    heir.button("Delete firm").click()
    submit(page, "Delete everything", answers)
    expect(page.get_by_role("alert")).to_contain_text("Download the firm's archive first")
    heir.button("Cancel").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download archive").click()
    assert zipfile.ZipFile(download.value.path()).testzip() is None
    heir.button("Delete firm").click()
    submit(page, "Delete everything", answers)
    for device in (founder, heir):
        device.shows("You no longer have access")
        assert not any(each["data"] for each in device.stored().values())
