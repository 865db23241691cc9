"""An admin shapes the firm's tables from the dialogs."""

import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from amino_web.model.ids import new_id
from tests.support.firm import Table
from tests.support.schema import Meta


def start_editing(device):
    device.page.get_by_label("Edit mode").check()
    return device.page, device.page.get_by_role("dialog")


def column_menu(device, column, item):
    device.grid.get_by_role("columnheader", name=column).click()
    device.page.get_by_role("menuitem", name=item).click()


def table_menu(device, item):
    device.button("Table options").click()
    device.page.get_by_role("menuitem", name=item).click()


@pytest.mark.long
def test_an_admin_builds_a_table_mends_a_formula_retypes_a_field_and_undoes_a_deletion(
    shared_firm, new_device
):
    meta, admin = Meta(shared_firm), new_device(shared_firm.admin)
    page, dialog = start_editing(admin)
    admin.button("New table").first.click()
    dialog.get_by_label("Name").fill("Invoices")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Invoices", level=1)).to_be_visible()
    table = Table.find(meta.api, "Invoices")
    meta.fill(table, {"Name": "Ana", "Notes": "$1,200.50"}, {"Name": "Bo", "Notes": "waived"})
    expect(admin.cell("waived")).to_be_visible()

    column_menu(admin, "Notes", "Edit field")
    dialog.get_by_label("Name", exact=True).fill("Fee")
    dialog.get_by_label("Type").select_option("Currency")
    expect(dialog.get_by_role("group", name="Cells that will not convert")).to_contain_text(
        "waived"
    )
    admin.assert_accessible()
    admin.button("Save and lose 1 value").click()
    expect(admin.grid.get_by_role("columnheader", name="Fee")).to_be_visible()

    table_menu(admin, "Add field")
    dialog.get_by_label("Name", exact=True).fill("Half")
    dialog.get_by_label("Type").select_option("Formula")
    formula = dialog.get_by_role("textbox", name="Formula")
    formula.fill('LEN("😀") / 2 * {Fees}')
    expect(dialog.locator("mark")).to_have_text("{Fees}")
    expect(formula).to_have_accessible_description(re.compile("Did you mean “Fee”"))
    admin.assert_accessible()
    formula.fill("0.5 * {f")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(formula).to_have_value("0.5 * {Fee}")
    expect(dialog.get_by_role("group", name="Preview")).to_contain_text("$600.25")

    admin.network.set("down")
    expect(dialog).to_contain_text("changing them needs a connection")
    expect(admin.button("Create field")).to_be_disabled()
    admin.reconnect()
    admin.button("Create field").click()
    expect(admin.cell("$600.25")).to_be_visible()

    meta.describe(table)
    meta.change(table, "Fee", name="Price")
    expect(admin.grid.get_by_role("columnheader", name="Price")).to_be_visible()
    column_menu(admin, "Half", "Edit field")
    expect(formula).to_have_value("0.5 * {Price}")
    page.keyboard.press("Escape")

    column_menu(admin, "Price", "Delete field")
    expect(dialog).to_contain_text("Half (Invoices)")
    admin.button("Delete field").click()
    expect(
        admin.cell("#ERROR!").first.get_by_title("The field “Price” was deleted.")
    ).to_be_visible()
    admin.button("Undo").click()
    expect(admin.cell("$600.25")).to_be_visible()
    assert meta.column(table, "Half") == [Decimal("600.25"), 0]

    page.get_by_label("Edit mode").click()
    admin.button("Table options").click()
    expect(page.get_by_role("menuitem", name="Edit table (needs edit mode)")).to_be_disabled()


@pytest.mark.long
def test_an_admin_adds_choices_a_link_and_a_rollup_and_rearranges_things(shared_firm, new_device):
    meta = Meta(shared_firm)
    clients, matters = meta.table(), meta.table(Fee="currency")
    admin = new_device(shared_firm.admin).open_table(matters.name)
    page, dialog = start_editing(admin)

    def add_field(name, type, fill):
        table_menu(admin, "Add field")
        dialog.get_by_label("Name", exact=True).fill(name)
        dialog.get_by_label("Type").select_option(type)
        fill()
        admin.assert_accessible()
        admin.button("Create field").click()
        expect(dialog).to_have_count(0)

    def choices():
        admin.button("Add choice").click()
        for n, name in enumerate(("Filed", "Open"), 1):
            expect(dialog.get_by_role("textbox", name=f"Choice {n}")).to_be_focused()
            page.keyboard.insert_text(name)
            expect(admin.button(f"Move {name} up")).to_be_visible()
            page.keyboard.press("Enter")
        admin.button("Move Open up").click()

    def rollup():
        dialog.get_by_label("Link field").select_option(matters.name)
        dialog.get_by_label(f"Field in {matters.name}").select_option("Fee")
        expect(dialog.get_by_role("group", name="Preview")).to_contain_text("$0.30")

    add_field("Stage", "Single select", choices)
    add_field(
        "Client",
        "Link to records",
        lambda: dialog.get_by_label("Table to link to").select_option(clients.name),
    )
    assert [x["name"] for x in meta.describe(matters)["Stage"]["options"]["choices"]] == [
        "Open",
        "Filed",
    ]
    [ana] = meta.fill(clients, {"Name": "Ana"})
    meta.fill(matters, *({"Fee": fee, "Client": [ana]} for fee in ("0.1", "0.2")))
    admin.open_table(clients.name)
    add_field("Total", "Rollup", rollup)
    expect(admin.cell("$0.30")).to_be_visible()

    table_menu(admin, "Edit table")
    dialog.get_by_label("Name", exact=True).fill("People")
    admin.button("Move Total up").click()
    expect(admin.button("Move Total up")).to_be_focused()
    admin.assert_accessible()
    admin.button("Save").click()
    expect(page.get_by_role("heading", name="People", level=1)).to_be_visible()
    assert list(meta.describe(clients)) == ["Name", "Total", matters.name]

    table_menu(admin, "Delete table")
    admin.button("Delete table").click()
    expect(page.get_by_role("link", name="People", exact=True)).to_have_count(0)
    table_menu(admin.open_table(matters.name), "Arrange tables")
    admin.button("Restore People").click()
    admin.button("Move People down").click()
    admin.button("Save").click()
    expect(dialog).to_have_count(0)
    assert [x["id"] for x in meta.api.ok("GET", meta.path)["tables"][-2:]] == [
        matters.id,
        clients.id,
    ]
    expect(admin.open_table("People").cell("$0.30")).to_be_visible()


def test_offline_edits_to_retyped_and_deleted_fields_are_applied_or_shown_as_refused(
    shared_firm, new_device
):
    meta = Meta(shared_firm)
    table = meta.table(Children="singleLineText", Due="singleLineText", Memo="singleLineText")
    [record] = meta.fill(
        table, {"Name": "Ana", "Children": "1", "Due": "2027-01-31", "Memo": "old"}
    )
    staff = new_device(shared_firm.staff).open_table(table.name).go_offline()
    staff.edit("1", "3").edit("2027-01-31", "after the hearing").edit("old", "Call her sister")
    meta.change(table, "Children", type="number")
    meta.change(table, "Due", type="date")
    meta.api.ok("DELETE", meta.field(table, "Memo"))

    staff.reconnect().status_says("2 refused").status.click()
    refused = staff.page.get_by_role("region", name="Refused").get_by_role("listitem")
    expect(refused).to_contain_text(["after the hearing", "Call her sister"])
    expect(refused).to_contain_text(["type of “Due” was changed", "“Memo” has been deleted"])
    assert meta.api.records(table)[record] == {"Name": "Ana", "Children": 3, "Due": "2027-01-31"}


def test_an_admin_in_edit_mode_adds_a_choice_from_a_cell(shared_firm, new_device):
    table, api = shared_firm.add_table("Stages"), shared_firm.admin.api
    api.write(table.insert(Name="Ana", Stage="Open"))
    admin = new_device(shared_firm.admin).open_table("Stages")
    create = admin.page.get_by_role("option", name="Create")

    def look_for(name):
        admin.cell("Open").click()
        admin.page.keyboard.press("Enter")
        admin.page.get_by_role("combobox").fill(name)

    look_for("Appealed")
    admin.shows("An admin can add a choice")
    admin.page.keyboard.press("Escape")
    start_editing(admin)
    look_for("filed")
    expect(admin.page.get_by_role("option")).to_have_text(["Filed"])
    admin.page.get_by_role("combobox").fill("Appealed")
    create.click()
    expect(admin.cell("Appealed")).to_be_visible()
    admin.synced()
    assert list(api.records(table).values()) == [{"Name": "Ana", "Stage": "Appealed"}]


@pytest.mark.long
def test_a_double_click_in_a_list_of_several_chooses_once(shared_firm, new_device):
    choices = [{"id": new_id("sel"), "name": name} for name in ("G-28", "I-765")]
    tags = {"type": "multipleSelects", "options": {"choices": choices}}
    table = shared_firm.add_table("Tagged", {"Name": "singleLineText", "Tags": tags})
    shared_firm.admin.api.write(table.insert(Name="Ana", Tags=["G-28"]))
    admin = new_device(shared_firm.admin).open_table("Tagged")
    admin.cell("G-28").click()
    admin.page.keyboard.press("Enter")
    admin.page.get_by_role("combobox").fill("765")
    admin.page.get_by_role("option", name="I-765").dblclick()
    expect(admin.cell("I-765")).to_be_visible()
    admin.synced()
    assert Meta(shared_firm).column(table, "Tags") == [["G-28", "I-765"]]
