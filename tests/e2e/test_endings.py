"""What a device finds when it comes back, and its login or its rights have changed."""

import pytest
from playwright.sync_api import expect

from amino_web.accounts import passwords
from amino_web.model.roles import Role
from tests.support.stack import eventually

NEW_PASSWORD = "a brand new password"


@pytest.fixture
def away(firm, new_device):
    """A device of the firm's staff member, offline with one unsent edit."""
    firm.admin.api.write(
        firm.cases.insert(Name="Edit me"), firm.cases.insert(Name="A colleague's secret")
    )
    return new_device(firm.staff).open_table("Cases").go_offline().edit("Edit me", "My unsent edit")


def names(firm):
    return {record["Name"] for record in firm.admin.api.records(firm.cases).values()}


def lock(device):
    device.button("Lock").click()
    expect(device.button("Unlock")).to_be_visible()


def forget_devices(stack, firm):
    """As a restore from a backup older than the device does."""
    stack.sql("DELETE FROM directory WHERE kind = 'device' AND firm = %s", firm.id)
    stack.sql("DELETE FROM logins WHERE organization_id = %s AND device_id IS NOT NULL", firm.id)
    stack.sql("DELETE FROM devices WHERE organization_id = %s", firm.id)


def test_an_expired_login_is_renewed_in_place_and_the_outbox_is_sent(stack, firm, away):
    firm.configure(loginLifetimeHours=8)
    stack.sql(
        "UPDATE logins SET created_at = now() - interval '9 hours' WHERE user_id = %s",
        firm.staff.id,
    )
    away.reconnect().status_says("Sign-in needed · 1 unsent")
    away.button("Sign in again").click()
    away.page.get_by_label("Password").fill(firm.staff.password)
    away.assert_accessible()
    away.button("Sign in").click()
    expect(away.synced().cell("My unsent edit")).to_be_visible()
    assert "My unsent edit" in names(firm)


def test_after_a_reset_the_new_password_opens_everything_and_the_old_one_nothing(stack, firm, away):
    passwords.set_password(stack.backend, firm.id, firm.staff.id, NEW_PASSWORD)
    away.reconnect().shows("Your password was changed")
    away.unlock(firm.staff.password).shows("Incorrect password")
    away.network.set("down")
    away.unlock(firm.staff.password).shows("Connect to unlock with the new one")
    away.network.set("up")
    away.unlock(NEW_PASSWORD).synced()
    assert "My unsent edit" in names(firm)

    lock(away.go_offline())
    away.unlock(firm.staff.password).shows("Incorrect password")
    away.unlock(NEW_PASSWORD).status_says("Offline")


@pytest.mark.long
def test_without_the_devices_keys_the_old_password_is_asked_for_once(stack, firm, away):
    lock(away)
    passwords.set_password(stack.backend, firm.id, firm.staff.id, NEW_PASSWORD)
    forget_devices(stack, firm)
    away.reconnect().unlock(NEW_PASSWORD).shows("Enter your previous password")
    away.page.get_by_label("Password").fill(firm.staff.password)
    away.button("Continue").click()
    away.synced()
    assert "My unsent edit" in names(firm)

    away.go_offline().edit("My unsent edit", "After a second reset")
    passwords.set_password(stack.backend, firm.id, firm.staff.id, "yet another password")
    away.reconnect().unlock("yet another password").synced()
    assert "After a second reset" in names(firm)


@pytest.mark.long
def test_without_the_keys_or_the_old_password_the_device_is_wiped_after_a_warning(
    stack, firm, away
):
    lock(away)
    passwords.set_password(stack.backend, firm.id, firm.staff.id, NEW_PASSWORD)
    forget_devices(stack, firm)
    away.reconnect().unlock(NEW_PASSWORD).button("I do not remember it").click()
    away.shows("1 unsent edit or draft will be lost for good")
    away.button("Remove").click()
    expect(away.synced().cell("Edit me")).to_be_visible()


@pytest.mark.parametrize("ending", ["disabled", "removed"])
def test_an_ended_account_loses_the_firms_data_and_can_export_only_its_own(firm, away, ending):
    person = firm.staff
    if ending == "removed":
        firm.admin.api.ok("DELETE", f"/api/users/{person.id}")
        lock(away)  # a locked device finds out too
    else:
        firm.admin.api.ok("PUT", f"/api/users/{person.id}", {"status": "disabled"})
    away.reconnect().shows("data has been removed from this device")
    stored = away.stored()[f"amino:{person.id}"]
    assert (stored["data"], stored["cache"], stored["outbox"]) == (0, 0, 1)
    away.assert_accessible()

    away.button("Export unsent edits").click()
    away.page.get_by_label("Password").fill(person.password)
    exported = away.download("Export")
    assert [edit["values"] for edit in exported["unsent"]] == [{"Name": "My unsent edit"}]
    assert "secret" not in str(exported)
    assert "My unsent edit" not in names(firm)


def test_a_lowered_role_shows_the_refused_edit_and_a_raised_one_fetches_more(
    firm, away, new_device
):
    away.page.get_by_role("switch", name="Edit mode").check()
    eventually(lambda: "edit mode" in away.names_in(firm.staff, "own"))
    away.page.reload()
    expect(away.page.get_by_role("switch", name="Edit mode")).to_be_checked()
    firm.set_role(firm.staff, Role.VIEWER)
    away.reconnect().status_says("1 refused").button("See why").click()
    away.shows("Your role can read records but not change them")
    firm.set_role(firm.staff, Role.STAFF)
    away.button("Retry").click()
    away.shows("All your edits have reached the firm")
    assert "My unsent edit" in names(firm)
    away.page.keyboard.press("Escape")
    expect(away.page.get_by_role("switch", name="Edit mode")).not_to_be_checked()

    person = firm.client
    phone = new_device(person)
    firm.set_role(person, Role.VIEWER)
    expect(phone.open_table("Cases").cell("A colleague's secret")).to_be_visible()
    assert any(name.startswith("rows/") for name in phone.names_in(person, "data"))
    firm.set_role(person, None)
    expect(phone.cell("A colleague's secret")).to_have_count(0)
    phone.synced()
    assert not any(name.startswith("rows/") for name in phone.names_in(person, "data"))


def test_a_device_ahead_of_a_restored_server_offers_an_export_and_deletes_nothing(
    stack, firm, away
):
    gone = "organization_id = %s AND cells::text LIKE '%%secret%%'"
    stack.sql(f"DELETE FROM records WHERE {gone}", firm.id)
    stack.sql("UPDATE feed_marks SET mark = gen_random_uuid() WHERE organization_id = %s", firm.id)
    away.reconnect().shows("The server was restored from an older backup")
    away.page.reload()
    expect(away.status_says("Sync paused").cell("A colleague's secret")).to_be_visible()
    [table] = away.download("Export this device's copy")["tables"]
    assert {record["values"]["Name"] for record in table["records"]} == {
        "My unsent edit",
        "A colleague's secret",
    }

    away.button("Take the server's copy").click()
    away.button("Replace").click()
    expect(away.synced().cell("A colleague's secret")).to_have_count(0)
    assert names(firm) == {"My unsent edit"}


@pytest.mark.long
def test_a_user_changes_their_password_and_signs_out_another_device(firm, new_device):
    person = firm.staff
    lost, laptop = new_device(person), new_device(person)
    laptop.account_menu("Your devices")
    laptop.shows("This device")
    laptop.assert_accessible()
    laptop.button("Sign out").click()
    laptop.page.get_by_role("dialog", name="Sign out Chrome").get_by_role(
        "button", name="Sign out"
    ).click()
    lost.shows("This device was signed out")
    assert lost.stored() == {}

    laptop.shows("Signed out")
    laptop.page.keyboard.press("Escape")
    laptop.account_menu("Change password")
    laptop.page.get_by_label("Current password").fill("not the password")
    laptop.page.get_by_label("New password").fill(NEW_PASSWORD)
    laptop.button("Change password").click()
    laptop.shows("The current password is incorrect")
    laptop.page.get_by_label("Current password").fill(person.password)
    laptop.button("Change password").click()
    laptop.shows("Your password has been changed")
    lock(laptop.synced().go_offline())
    laptop.unlock(NEW_PASSWORD).status_says("Offline")


def test_a_user_made_by_an_admin_chooses_a_password_before_anything_is_fetched(firm, new_device):
    person = firm.add_person(Role.STAFF, must_change_password=True)
    assert person.api.get("/api/sync/pull").status_code == 403
    laptop = new_device()
    laptop.submit_sign_in(person.username, person.password)
    laptop.page.get_by_label("New password").fill(NEW_PASSWORD)
    laptop.button("Save and continue").click()
    laptop.synced()
