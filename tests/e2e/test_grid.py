from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.support.device import LAPTOP
from tests.support.schema import Meta
from tests.support.sheet import Sheet, choices, fill_table, point


@pytest.fixture
def open_sheet(new_device, shared_firm):
    def make(table, person=None, **options):
        device = new_device(person or shared_firm.staff, path=f"/t/{table.id}", **options)
        expect(device.grid).to_be_visible()
        return device, Sheet(device)

    return make


@pytest.mark.long
def test_each_type_is_typed_as_people_write_it(shared_firm, open_sheet):
    staff = shared_firm.staff
    table = shared_firm.add_table(
        "Types",
        {
            "Name": "singleLineText",
            "Notes": "multilineText",
            "Site": "url",
            "Fee": {"type": "currency", "options": {"precision": 2, "symbol": "$"}},
            "Share": {"type": "percent", "options": {"precision": 1}},
            "Time": {"type": "duration", "options": {"durationFormat": "h:mm"}},
            "Risk": {"type": "rating", "options": {"max": 5}},
            "Due": "date",
            "Hearing": {"type": "dateTime", "options": {"timeZone": "America/New_York"}},
            "Stage": choices("singleSelect", "Not filed", "Filed"),
            "Lawyer": "singleCollaborator",
            "Forms": choices("multipleSelects", "I-589", "I-765", "G-28"),
            "Urgent": "checkbox",
        },
    )
    device, sheet = open_sheet(table, timezone_id="Pacific/Kiritimati")
    device.shows("No records yet")
    device.assert_accessible()

    markup = "<img src=x onerror=alert(1)>"
    device.button("Add record").click()
    sheet.type(f"{markup}\tone")
    sheet.press("Shift+Enter")
    sheet.type("two\tjavascript:alert(1)\tsoon\t")
    expect(sheet.editor).to_have_value("soon")
    device.shows("“soon” is not a number.")
    device.assert_accessible()
    sheet.press("Escape")
    sheet.type("$1,200.50\t12.5%\t1h 30m\t4\t2/29/28\t3/14/27 9:30 am\tfil")
    device.assert_accessible()
    sheet.type("\tsta\ti765\ng28\n\t\n")

    expect(sheet.at(1, 13).get_by_role("img")).to_have_accessible_name("Yes")
    device.synced()
    [record] = staff.api.records(table).values()
    assert record.pop("Lawyer")["id"] == staff.id
    assert record == {
        "Name": markup,
        "Notes": "one\ntwo",
        "Site": "javascript:alert(1)",
        "Fee": Decimal("1200.5"),
        "Share": Decimal("0.125"),
        "Time": 5400,
        "Risk": 4,
        "Due": "2028-02-29",
        "Hearing": "2027-03-14T13:30:00.000Z",
        "Stage": "Filed",
        "Forms": ["I-765", "G-28"],
        "Urgent": True,
    }
    expect(sheet.at(1, 1)).to_have_text(markup)
    expect(sheet.at(1, 8)).to_have_text("Feb 29, 2028")
    sheet.at(1, 3).click()
    expect(sheet.grid.locator("a, img")).to_have_count(0)
    sheet.type("uscis.example/forms\n")
    expect(sheet.grid.locator("a")).to_have_attribute("href", "https://uscis.example/forms")

    protocol = device.context.new_cdp_session(device.page)
    for key in ("Process", "Enter"):  # the Enter is the one that picks a candidate
        down = {"type": "rawKeyDown", "key": key, "windowsVirtualKeyCode": 229}
        protocol.send("Input.dispatchKeyEvent", down)
        expect(sheet.editor).to_be_focused()
        typed = {"text": "huang", "selectionStart": 5, "selectionEnd": 5}
        protocol.send("Input.imeSetComposition", typed)
    protocol.send("Input.insertText", {"text": "黄"})
    expect(sheet.editor).to_have_value("黄")
    sheet.press("Escape")

    sheet.type("half a wo")
    device.button("Lock").evaluate("(button) => button.click()")  # as the idle lock, with no blur
    device.unlock(staff.password)
    expect(sheet.editor).to_have_value("half a wo")
    expect(sheet.editor).to_be_focused()
    sheet.editor.fill("x" * 100_001)
    sheet.press("Enter")
    device.shows("The text has 100,001 characters.")
    expect(sheet.editor).to_have_value("x" * 100_001)


def test_ranges_are_pasted_copied_filled_and_undone(shared_firm, open_sheet):
    table = shared_firm.add_table("Ranges")
    fill_table(shared_firm.staff, table, [{"Name": "Ana"}, {"Name": "=1+1"}])
    device, sheet = open_sheet(table, locale="de-DE", timezone_id="Pacific/Honolulu")
    device.go_offline()

    sheet.at(1, 2).click()
    sheet.paste("a\t1\r\nb\tviele\r\n")
    device.shows("Nothing was pasted. Row 2, Count: “viele” is not a number.")
    sheet.column_is(2, ["", ""])
    sheet.paste('"two\nlines"\t10\t1.200,50\tx\t31.1.28\r\nb\t20\t0,10\t\t29.2.28\r\nc\r\nd\r\n')
    device.shows("Pasted 20 cells. Added 2 records.")
    sheet.column_is(4, ["$1.200,50", "$0,10", "", ""])
    expect(sheet.selected).to_have_count(20)
    expect(sheet.at(1, 4)).to_have_attribute("title", "Saved on this device, not sent yet")

    sheet.drag(point(sheet.at(1, 1)), point(sheet.at(2, 4)))
    assert sheet.copy() == 'Ana\t"two\nlines"\t10\t1200,5\n\'=1+1\tb\t20\t0,1'

    sheet.at(1, 6).click()
    sheet.press("Shift+ArrowDown")
    sheet.drag(point(sheet.grid.locator(".fill-handle")), point(sheet.at(4, 6)))
    sheet.column_is(6, ["31.01.2028", "29.02.2028", "31.03.2028", "30.04.2028"])
    sheet.at(2, 3).click()
    sheet.press("ControlOrMeta+Shift+ArrowDown", "ControlOrMeta+d")
    sheet.column_is(3, ["10", "20", "20", "20"])
    sheet.press("Delete")
    sheet.column_is(3, ["10", "", "", ""])
    sheet.press(*["ControlOrMeta+z"] * 4)
    device.shows("Undid the paste.")
    expect(sheet.grid).to_have_attribute("aria-rowcount", "3")
    sheet.press(*["ControlOrMeta+y"] * 3)
    sheet.column_is(3, ["10", "20", "20", "20"])

    device.reconnect().synced()
    expect(sheet.grid.get_by_title("not sent yet")).to_have_count(0)
    stored = shared_firm.staff.api.records(table).values()
    assert [(each["Count"], each["Due"]) for each in stored] == [
        (10, "2028-01-31"),
        (20, "2028-02-29"),
        (20, "2028-03-31"),
        (20, "2028-04-30"),
    ]


@pytest.mark.long
def test_columns_are_resized_moved_frozen_and_summed(shared_firm, open_sheet):
    table = shared_firm.add_table("Columns")
    fees = {"Muñoz": "0.1", "Chen": "0.2", "Ali": "0.4"}
    rows = [{"Name": name, "Fee": fee} for name, fee in fees.items()]
    ids = fill_table(shared_firm.staff, table, rows)
    device, sheet = open_sheet(table, viewport={"width": 1100, "height": 700})

    x, y = point(sheet.heading("Notes"), across=0.99)
    width = sheet.heading("Notes").bounding_box()["width"]
    sheet.drag((x, y), (x + 60, y))
    expect(sheet.at(1, 2)).to_have_css("width", f"{width + 60:.0f}px")
    sheet.drag(point(sheet.heading("Count")), point(sheet.heading("Notes")))
    expect(sheet.heading("Count")).to_have_attribute("aria-colindex", "3")

    sheet.at(1, 2).click()
    sheet.press("Alt+ArrowDown")
    device.assert_accessible()
    sheet.choose("Freeze up to here")
    sheet.press("End")
    expect(sheet.heading("Stage")).to_be_in_viewport(ratio=0.9)
    assert point(sheet.heading("Count"), 0)[0] == point(sheet.heading("Name"), 1)[0]

    sheet.press("Home", *["ArrowRight"] * 3, "Alt+ArrowDown")
    sheet.choose("Summary…")
    sheet.choose("Sum")
    expect(device.button("Fee: Sum $0.70")).to_be_visible()
    sheet.press("Alt+ArrowDown")
    sheet.choose("Sort: 1 → 9")
    sheet.at(1, 1).click()
    sheet.press("Shift+ArrowDown")
    expect(sheet.selected).to_have_count(2)
    # A corner that a sort carries away does not take the records between into the selection.
    shared_firm.staff.api.write(table.alter(ids[1], Fee="9"))
    sheet.column_is(1, ["Muñoz", "Ali", "Chen"])
    expect(sheet.selected).to_have_text(["Muñoz"])
    sheet.press("ControlOrMeta+f")
    sheet.type("munoz")
    expect(device.button("Fee: Sum $0.10")).to_be_visible()


@pytest.mark.long
def test_a_sync_disturbs_neither_scroll_nor_selection_nor_typing(shared_firm, open_sheet):
    table, colleague = shared_firm.add_table("Long"), shared_firm.staff2
    ids = fill_table(colleague, table, [{"Name": f"Case {n}"} for n in range(500)])
    device, sheet = open_sheet(table)
    sheet.grid.evaluate("(grid) => grid.scrollTo(0, grid.scrollHeight / 2)")
    device.cell("Case 260").click()
    assert sheet.grid.get_by_role("row").count() < 50
    place = point(device.cell("Case 259"))
    sheet.press("Enter")
    sheet.type(" half")

    colleague.api.write(
        *[table.mutation("DEL", id) for id in ids[:100]], table.alter(ids[260], Count=7)
    )
    device.shows("400 records")
    assert point(device.cell("Case 259")) == place
    colleague.api.write(table.mutation("DEL", ids[260]), table.alter(ids[261], Name="Next"))
    expect(device.cell("Next")).to_be_visible()
    sheet.type(" typed\n")
    device.shows("This record is in the trash.")
    expect(sheet.editor).to_have_value("Case 260 half typed")

    colleague.api.write(table.mutation("RES", ids[260]), table.alter(ids[261], Name="Back"))
    expect(device.cell("Back")).to_be_visible()
    sheet.press("Enter")
    expect(sheet.selected).to_have_text("Back")
    colleague.api.write(*[table.mutation("RES", id) for id in ids[:100]])
    device.shows("500 records")
    expect(sheet.selected).to_have_text("Back")
    expect(device.cell("Case 260 half typed")).to_be_visible()
    assert point(device.cell("Case 259")) == place


@pytest.mark.long
def test_a_wide_table_keeps_typed_text_when_its_field_is_deleted(shared_firm, open_sheet):
    fields = {f"Column {n}": "singleLineText" for n in range(1, 61)}
    table = shared_firm.add_table("Wide", fields)
    fill_table(shared_firm.staff, table, [{"Column 1": name} for name in ("Ana", "Wei", "Eva")])
    device, sheet = open_sheet(table)
    device.page.set_viewport_size({"width": 2600, "height": 900})
    expect(sheet.heading("Column 13")).to_be_in_viewport()
    device.page.set_viewport_size(LAPTOP)
    device.cell("Ana").click()
    sheet.press("End")
    sheet.type("far away")
    expect(sheet.heading("Column 60")).to_be_in_viewport()
    assert sheet.grid.get_by_role("columnheader").count() < 20

    meta = Meta(shared_firm)
    meta.api.ok("DELETE", meta.field(table, "Column 60"))
    meta.change(table, "Column 59", name="Last")
    expect(sheet.heading("Last")).to_be_visible()
    sheet.press("Enter")
    device.shows("This field has been deleted.")
    expect(sheet.editor).to_have_value("far away")
    sheet.press("Escape")
    expect(sheet.heading("Column 60")).to_have_count(0)

    # Deleting several records at once needs edit mode.
    sheet.press("Home", "Shift+ArrowDown", "Shift+F10")
    expect(device.page.get_by_role("menuitem", name="Clear")).to_be_visible()
    expect(device.page.get_by_role("menuitem", name="(needs edit mode)")).to_be_disabled()
    device.page.get_by_label("Edit mode").click()
    expect(device.page.get_by_label("Edit mode")).to_be_checked()
    device.cell("Wei").click(button="right")
    sheet.choose("Delete 2 records")
    sheet.column_is(1, ["Eva"])
    device.button("Undo").click()
    sheet.column_is(1, ["Ana", "Wei", "Eva"])


@pytest.mark.long
def test_what_a_person_may_not_change_is_read_only(shared_firm, open_sheet):
    fields = {"Name": "singleLineText", "Fee": {"type": "number", "readOnly": True}}
    table = shared_firm.add_table("Fees", fields)
    [id] = fill_table(shared_firm.admin, table, [{"Name": "Ana", "Fee": 100}])

    device, sheet = open_sheet(table)
    sheet.at(1, 2).click()
    sheet.type("5")
    device.shows("Only an admin can change Fee.")
    sheet.press("Home")
    sheet.paste("Eva\t5")
    device.shows("Pasted 1 cell. Skipped 1 read-only cell.")
    device.synced()

    device, sheet = open_sheet(table, shared_firm.viewer, color_scheme="dark")
    expect(device.button("Add record")).to_have_count(0)
    device.cell("Eva").click()
    sheet.press("Delete")
    device.shows("You can read records but not change them.")
    sheet.press("Space")
    panel = device.page.get_by_role("dialog", name="Eva")
    expect(panel).to_contain_text("created this record")
    expect(panel.get_by_role("textbox")).to_have_count(0)
    expect(device.button("Delete record")).to_have_count(0)
    device.assert_accessible()
    assert shared_firm.staff.api.records(table) == {id: {"Name": "Eva", "Fee": 100}}
