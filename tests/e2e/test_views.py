import re

import pytest
from playwright.sync_api import expect

from amino_web.model.ids import new_id
from tests.support.device import PHONE
from tests.support.firm import Firm, Table
from tests.support.sheet import Sheet, choices, fill_table

NOW = "2028-03-01T09:45:00Z"  # 23:45 on 29 February where the firm is, at UTC-10


@pytest.fixture(scope="module")
def firm(shared_firm):
    shared_firm.configure(timeZone="Pacific/Honolulu")
    return shared_firm


def share(firm, table, name, **keys):
    """Gives the view's address."""
    id = new_id("viw")
    firm.staff.api.ok("PUT", f"/api/views/shared/{id}", {"tableId": table.id, "name": name} | keys)
    return f"/t/{table.id}/{id}"


def tool(device, name):
    device.page.get_by_role("button", name=re.compile(f"^{name}")).click()
    return device.page.get_by_role("dialog", name=name)


def titles_are(device, titles):
    expect(device.grid.locator("[role=gridcell][aria-colindex='2']")).to_have_text(titles)


def installed(device):
    """From then on, a page loads with no network."""
    device.page.evaluate("navigator.serviceWorker.ready")
    return device


def link(device, name):
    return device.page.get_by_role("link", name=name, exact=True)


@pytest.mark.long
def test_a_view_made_offline_follows_its_owner_and_is_shared_deleted_and_restored(new_device, firm):
    table = firm.add_table("Filings")
    fill_table(
        firm.staff,
        table,
        [
            {"Name": "Muñoz asylum", "Fee": 900, "Stage": "Open"},
            {"Name": "Peña permit", "Fee": 1500, "Stage": "Filed"},
            {"Name": "Bondar TPS", "Fee": 2500, "Stage": "Open", "Urgent": True},
            {"Name": "Lin petition", "Fee": 1800, "Stage": "Open"},
            {"Name": "Muñoz appeal", "Fee": 3000, "Stage": "Open"},
        ],
    )
    device = installed(new_device(firm.staff, path=f"/t/{table.id}")).go_offline()
    page, sheet = device.page, Sheet(device)

    editor = tool(device, "Filter")
    editor.get_by_role("button", name="Add condition").click()
    editor.get_by_label("Field").select_option(label="Fee")
    editor.get_by_label("Comparison").select_option(label="is more than")
    editor.get_by_label("Value").press_sequentially("$1,200.50")
    editor.get_by_role("button", name="Add group").click()
    group = editor.get_by_role("group", name="Group 2")
    group.get_by_label("Value").fill("munoz")
    titles_are(device, ["Muñoz appeal"])
    group.get_by_role("button", name="Add condition").click()
    group.get_by_label("Field").last.select_option(label="Stage")
    group.get_by_role("button", name="Value").click()
    sheet.type("fil\n")
    sheet.press("Escape")
    titles_are(device, ["Peña permit", "Muñoz appeal"])
    expect(editor.get_by_label("Value").first).to_have_value("$1,200.50")
    device.assert_accessible()
    group.get_by_role("button", name="Remove group").click()
    sheet.press("Escape")
    tool(device, "Sort").get_by_label("Sort by").select_option(label="Fee")
    page.get_by_label("Direction").select_option(label="9 → 1")
    tool(device, "Group").get_by_label("Group by").select_option(label="Stage")
    tool(device, "Fields").get_by_label("Notes", exact=True).uncheck()
    tool(device, "Color").get_by_label("Color records by").select_option(label="The color of Stage")
    sheet.press("Escape")
    ordered = ["Muñoz appeal", "Bondar TPS", "Lin petition", "Peña permit"]
    titles_are(device, ordered)
    device.button("Stage Open 3").click()
    titles_are(device, ["Peña permit"])

    device.button("Save as new view").click()
    page.get_by_label("Name", exact=True).fill("Large fees")
    device.assert_accessible()
    device.button("Create view").click()
    expect(device.button("View: Large fees")).to_be_visible()
    address = page.url.removeprefix(device.url)
    page.go_back()
    expect(device.grid.get_by_role("row")).to_have_count(6)
    page.go_forward()
    page.reload()
    titles_are(device, ordered)
    device.reconnect().synced()

    other = new_device(firm.staff, path=address)
    titles_are(other, ordered)
    expect(Sheet(other).heading("Notes")).to_have_count(0)
    viewer = new_device(firm.viewer, path=address)
    viewer.shows("There is no such view")
    served = firm.staff.api.ok("GET", f"/v0/{firm.id}/{table.id}", view="Large fees")["records"]
    assert [record["fields"]["Name"] for record in served] == ordered

    device.button("View options").click()
    sheet.choose("Share with the firm…")
    device.button("Share").click()
    titles_are(viewer, ordered)
    for each in (device, viewer):
        tool(each, "Filter").get_by_label("Value").fill("2,000")
        each.page.keyboard.press("Escape")
        titles_are(each, ordered[:2])
    expect(viewer.button("Save for everyone")).to_have_count(0)
    titles_are(other.synced(), ordered)
    device.button("Save for everyone").click()
    titles_are(other, ordered[:2])

    device.button("View options").click()
    sheet.choose("Delete view")
    viewer.shows("This view has been deleted")
    device.button("View options").click()
    sheet.choose("Deleted views")
    device.button("Restore Large fees").click()
    titles_are(viewer, ordered[:2])

    fee = f"/v0/meta/bases/{firm.id}/tables/{table.id}/fields/{table.fields['Fee']}"
    firm.admin.api.ok("DELETE", fee)
    expect(device.button("Filter 0 of 1")).to_be_visible()
    expect(tool(device, "Filter")).to_contain_text("Left out: the field is deleted.")


@pytest.mark.long
def test_cards_move_by_key_by_drag_and_by_menu_and_few_are_drawn(new_device, firm):
    stages = choices("singleSelect", "Intake", "Filed", "Approved")
    table = firm.add_table("Board", {"Name": "singleLineText", "Stage": stages, "Due": "date"})
    ids = fill_table(
        firm.staff, table, [{"Name": f"Case {n}", "Stage": "Intake"} for n in range(300)]
    )
    address = share(firm, table, "Stages", type="kanban", stackFieldId=table.fields["Stage"])
    device = new_device(firm.staff, path=address).go_offline()
    page, sheet = device.page, Sheet(device)

    def column(name):
        return page.get_by_role("list", name=name, exact=True)

    expect(page.get_by_role("heading", name="Intake 300")).to_be_visible()
    assert column("Intake").get_by_role("link").count() < 30
    page.get_by_role("searchbox").press("Enter")
    sheet.press("End")
    expect(link(device, "Case 299")).to_be_focused()
    expect(link(device, "Case 299")).to_be_in_viewport()
    sheet.press("Shift+ArrowRight", "Shift+ArrowRight")
    expect(column("Approved").get_by_role("link")).to_be_focused()
    sheet.press("ControlOrMeta+z")
    expect(column("Filed").get_by_role("link")).to_have_text(["Case 299"])
    link(device, "Case 298").drag_to(page.get_by_role("heading", name="Approved 0"))
    expect(column("Approved").get_by_role("link")).to_have_text(["Case 298"])
    device.assert_accessible()

    page.set_viewport_size(PHONE)
    column("Filed").get_by_role("button", name="Card options").click()
    sheet.choose("Move to No Stage")
    expect(column("No Stage").get_by_role("link")).to_be_focused()
    device.assert_accessible()
    device.reconnect().synced()
    stored = firm.staff.api.records(table)
    assert [stored[id].get("Stage") for id in ids[-3:]] == ["Intake", "Approved", None]


@pytest.mark.long
def test_home_and_the_calendar_go_by_the_firms_day(new_device, firm):
    done = new_id("fld")
    table = firm.add_table(
        "Court",
        {
            "Name": "singleLineText",
            "Done": {"id": done, "type": "checkbox"},
            "Due": {"type": "date", "options": {"deadline": True, "doneFieldId": done}},
            "Hearing": {"type": "dateTime", "options": {"timeZone": "America/New_York"}},
        },
    )
    late, brief, _, undated = fill_table(
        firm.staff,
        table,
        [
            {"Name": "Late exhibits", "Due": "2028-02-28"},
            {"Name": "Brief", "Due": "2028-02-29", "Hearing": "2028-03-10T14:30:00.000Z"},
            {"Name": "Biometrics", "Due": "2028-03-01", "Hearing": "2028-03-01T02:00:00.000Z"},
            {"Name": "Renewal", "Due": "2028-03-30"},
        ],
    )
    address = share(firm, table, "Hearings", type="calendar", dateFieldId=table.fields["Hearing"])
    device = new_device(timezone_id="Pacific/Kiritimati")
    page, sheet = device.page, Sheet(device)
    page.clock.install(time=NOW)
    page.reload()
    device.sign_in(firm.staff).go_offline()

    def home_is(*spans):
        names = ["Overdue", "Today", "Next 7 days", "Next 30 days"]
        for name, titles in zip(names, spans, strict=True):
            expect(page.get_by_role("region", name=name).get_by_role("link")).to_have_text(titles)

    def day(name):
        return page.get_by_role("gridcell").filter(has=page.get_by_role("button", name=name))

    home_is(["Late exhibits"], ["Brief"], ["Biometrics"], ["Renewal"])
    device.assert_accessible()
    page.get_by_label("Done: Late exhibits").press("Space")
    device.shows("Nothing is overdue.")
    page.clock.fast_forward("16:00")
    home_is(["Brief"], ["Biometrics"], [], ["Renewal"])

    sheet.press("ControlOrMeta+k")
    sheet.type("hearin\n")
    expect(page).to_have_url(device.url + address)
    expect(day("February 29, 2028").get_by_role("link")).to_have_text(re.compile("9:00.PM Biom"))
    day("March 10, 2028").get_by_role("link").drag_to(day("March 13, 2028"))
    expect(day("March 13, 2028").get_by_role("link")).to_have_text(re.compile("9:30.AM Brief"))
    page.get_by_role("searchbox").press("Enter")
    sheet.press("ArrowDown", "ArrowDown", "ArrowLeft", "ArrowLeft", "Enter", "Shift+ArrowDown")
    expect(page.get_by_role("list", name="Monday, March 20").get_by_role("link")).to_be_focused()
    device.assert_accessible()
    device.button("2 undated").click()
    link(device, "Renewal").drag_to(day("March 2, 2028"))
    expect(device.button("1 undated")).to_be_visible()
    device.button("Next month").click()
    page.get_by_role("searchbox").fill("brief")
    expect(page.get_by_role("list", name="Found")).to_contain_text("Mar 20, 2028")

    device.reconnect().synced()
    stored = firm.staff.api.records(table)
    assert stored[late]["Done"] is True
    assert stored[brief]["Hearing"] == "2028-03-20T13:30:00.000Z"
    assert stored[undated]["Hearing"] == "2028-03-02T14:00:00.000Z"


@pytest.mark.long
def test_a_new_firm_starts_from_the_template_and_its_form_keeps_what_was_typed(new_device, stack):
    firm = Firm(stack)
    device = new_device(firm.admin, color_scheme="dark")
    page, sheet = device.page, Sheet(device)
    device.shows("Welcome to Invented Law")
    device.assert_accessible()
    device.button("Start from the template").click()
    device.shows("Your tables are ready.")
    link(device, "Intake").click()

    page.get_by_label("A-Number").fill("A-123-456-789")
    page.get_by_label("Date of birth").fill("2/30/90")
    page.get_by_label("Detained").check()
    page.get_by_label("Strategy").fill("Half a thou")
    page.get_by_role("button", name="Lock").click()
    device.unlock(firm.admin.password).synced()
    expect(page.get_by_label("Strategy")).to_have_value("Half a thou")
    installed(device).go_offline()
    page.reload()
    device.button("Add record").click()
    expect(page.get_by_label("Date of birth")).to_be_focused()
    device.shows("“2/30/90” is not a date.")
    device.shows("Name is required.")
    device.assert_accessible()
    page.get_by_label("Date of birth").fill("2/28/90")
    page.get_by_label("Name").fill("Ana <b>Muñoz</b>")
    sheet.press("ControlOrMeta+Enter")
    device.shows("Added Ana <b>Muñoz</b>.")
    expect(page.get_by_label("Name")).to_be_focused()
    expect(page.get_by_label("A-Number")).to_have_value("")

    sheet.press("ControlOrMeta+k")
    for query in ("munoz", "4567", "A123456789"):
        page.get_by_role("combobox", name="Find anything").fill(query)
        expect(page.get_by_role("option")).to_contain_text(["Ana <b>Muñoz</b>"])
    expect(page.get_by_role("option")).to_contain_text("A-Number: A-123-456-789")
    device.assert_accessible()
    sheet.press("Enter")
    panel = page.get_by_role("dialog", name="Ana <b>Muñoz</b>")
    expect(panel).to_be_focused()
    page.go_back()
    expect(panel).to_have_count(0)
    link(device, "Home").click()
    expect(page.get_by_role("region", name="Recently opened")).to_contain_text("Ana")

    device.reconnect().synced()
    assert list(firm.admin.api.records(Table.find(firm.admin.api, "Clients")).values()) == [
        {
            "Name": "Ana <b>Muñoz</b>",
            "A-Number": "A-123-456-789",
            "Date of birth": "1990-02-28",
            "Detained": True,
            "Strategy": "Half a thou",
        }
    ]


@pytest.mark.long
def test_a_firm_that_starts_empty_is_told_of_edit_mode_and_can_add_the_template(new_device, stack):
    admin = new_device(Firm(stack).admin)
    admin.button("Start empty").click()
    admin.page.get_by_role("dialog").get_by_label("Name").fill("Invoices")
    admin.page.keyboard.press("Enter")
    admin.shows("switch on Edit mode")
    admin.page.evaluate("location.assign('/admin/import')")
    admin.page.wait_for_selector("html[data-unlocked]")
    admin.button("Add the template's tables").click()
    for name in ("Invoices", "Clients", "Deadlines"):
        expect(link(admin, name)).to_be_visible(timeout=60_000)
