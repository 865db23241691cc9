/** @import {Field, Table} from "../../model/types.js" */
/** @import {Spot} from "./sheet.js" */
/** @import {Line, ListProps} from "./types.js" */
import { html, useEffect, useId, useLayoutEffect, useMemo, useState } from "../../../vendor/ui.js";
import { searcher } from "../../state/search.js";
import { useWorkspace } from "../context.js";
import { Icon } from "../kit/icon.js";
import { Menu } from "../kit/menu.js";
import { useWindow } from "../kit/window.js";
import { NoRecords } from "../record/no-records.js";
import { route } from "../router.js";
import { body } from "./body.js";
import { addRecord, isTyped, resumeEditing, saveEditor } from "./editing.js";
import { PopoverEditor } from "./editor.js";
import { Footer } from "./footer.js";
import { Header } from "./header.js";
import { pressKey } from "./keys.js";
import {
  columnsOf,
  drawnColumns,
  fittedWidths,
  GUTTER,
  ROW_HEIGHT,
  shownFields,
} from "./layout.js";
import { contextMenu, doubleClick, dragFiles, pressMouse } from "./pointer.js";
import { copyRange, pasteRange } from "./ranges.js";
import { Sheet } from "./sheet.js";
import { Slots } from "./slots.js";

/**
 * A record that is being typed in stays, even if a colleague deletes it meanwhile.
 * @type {(lines: readonly Line[], spots: (Spot | null)[]) => readonly Line[]}
 */
function withRecords(lines, spots) {
  return spots.reduce((all, spot) => {
    if (!spot || all[spot.line] === spot.recordId || all.includes(spot.recordId)) return all;
    return all.toSpliced(spot.line, 0, spot.recordId);
  }, lines);
}

/**
 * And so does its field.
 * @type {(fields: Field[], table: Table, spot: Spot | null) => Field[]}
 */
function withField(fields, table, spot) {
  const field = table.fields.find(({ id }) => id === spot?.fieldId);
  return !spot || !field || fields.includes(field)
    ? fields
    : fields.toSpliced(spot.column, 0, field);
}

/**
 * The places of the headings, from which a record's number follows.
 * @param {readonly Line[]} lines
 */
function headingsOf(lines) {
  const places = [];
  for (let at = 0; at < lines.length; at++) if (typeof lines[at] !== "string") places.push(at);
  return places;
}

/**
 * Takes the clipboard's events, which go to the document and not to the focused grid, and sees to
 * text that was left half typed.
 * @param {Sheet} sheet
 */
function useLifetime(sheet) {
  const { session, drafts } = sheet.workspace;
  useLayoutEffect(() => {
    const mounted = new AbortController();
    /** @type {(type: string, handle: (sheet: Sheet, event: any) => void) => void} */
    const on = (type, handle) =>
      addEventListener(
        type,
        (event) => document.activeElement === sheet.element && handle(sheet, event),
        {
          signal: mounted.signal,
        },
      );
    on("copy", copyRange);
    on("cut", copyRange);
    on("paste", pasteRange);
    // Safari offers no copy unless text is selected or this is answered.
    for (const type of ["beforecopy", "beforecut"]) on(type, (_, event) => event.preventDefault());
    return () => {
      mounted.abort();
      sheet.element = null;
      saveEditor(sheet);
    };
  }, []);
  useEffect(() => {
    drafts.restored.then(() => sheet.element && resumeEditing(sheet, route.value.recordId));
  }, [session.complete.value]);
}

/**
 * @param {ListProps} props
 * @param {Spot | null} editing
 * @param {number} room the grid's width
 */
function useColumns({ table, layout }, editing, room) {
  const [resizing, setResizing] = useState(/** @type {Record<string, number> | null} */ (null));
  const shown = useMemo(() => shownFields(table, layout), [table, layout]);
  const fields = useMemo(() => withField(shown, table, editing), [shown, editing]);
  const { replica, complete } = useWorkspace().session;
  const fitted = useMemo(
    () => fittedWidths(table, replica.rows(table.id).values()),
    [table, complete.value],
  );
  const widths = { ...fitted, ...layout.widths, ...resizing };
  const fresh = columnsOf(fields, { ...layout, widths }, room);
  // New columns redraw every row, and most changes of room or widths leave them as they were.
  const columns = useMemo(() => fresh, [fields, fresh.map((x) => [x.width, x.frozen]).join()]);
  return { fields, columns, setResizing };
}

/**
 * A table's records as a spreadsheet. Only the rows near the view are drawn.
 * @param {ListProps} props
 */
export function Grid(props) {
  const { table, layout, query = "", handle } = props;
  const workspace = useWorkspace();
  const sheet = useMemo(() => new Sheet(workspace, props), []);
  const slots = useMemo(() => new Slots(), []);
  const cursorId = useId();
  const [editing, adding] = [sheet.editing.value, sheet.adding.value];

  const subject = useMemo(() => {
    if (!sheet.editing.peek()) sheet.selection.value = null;
    return {};
  }, [query.trim(), props.subject]);
  const lines = useMemo(
    () => withRecords(props.lines, [...adding, editing]),
    [props.lines, adding, editing],
  );
  const headings = useMemo(() => headingsOf(lines), [lines]);
  const view = useWindow(lines, ROW_HEIGHT, { subject, held: editing?.recordId });
  const { fields, columns, setResizing } = useColumns(props, editing, view.room);
  sheet.show(props, lines, columns);

  const { cursor } = sheet;
  const drawn = useMemo(
    () => drawnColumns(columns, view, cursor?.column),
    [columns, view.left, view.width, cursor?.column],
  );
  const hits = useMemo(
    () => (query.trim() ? searcher(workspace, table.id, fields, query).hits : undefined),
    [query, fields, query && workspace.watch(table.id)],
  );

  useLayoutEffect(() => {
    sheet.element = view.ref.current;
    sheet.reveal();
  });
  useLifetime(sheet);
  if (handle) {
    handle.current = {
      add: () => addRecord(sheet),
      focus() {
        sheet.move(0, 0);
        sheet.focus();
      },
    };
  }

  const drafts = workspace.drafts.all.value;
  const edited = editing && columns[editing.column].field;
  const typing = !!edited && (isTyped(edited) || !!drafts[editing.recordId]?.[edited.id]);
  const edges = GUTTER + (workspace.inEditMode("admin") ? GUTTER : 0);
  const width = `${columns.reduce((sum, column) => sum + column.width, edges)}px`;
  const anchor = edited && !typing && document.getElementById(cursorId);
  const menu = sheet.menu.value;
  /** @param {FocusEvent} event */
  function enter({ target, relatedTarget }) {
    const byKeyboard =
      relatedTarget && target === sheet.element && sheet.element?.matches(":focus-visible");
    if (byKeyboard && !sheet.cursor) sheet.move(0, 0);
  }

  return html`<div class="grid-frame">
    <div
      ref=${view.ref}
      class="grid"
      role="grid"
      tabindex="0"
      aria-label=${table.name}
      aria-rowcount=${lines.length + 1}
      aria-colcount=${columns.length + 1}
      aria-multiselectable="true"
      aria-readonly=${!workspace.can("staff")}
      aria-activedescendant=${cursor && cursorId}
      style=${{ "--grid-width": width }}
      onFocus=${enter}
      onKeyDown=${pressKey.bind(null, sheet)}
      onMouseDown=${pressMouse.bind(null, sheet)}
      onDblClick=${doubleClick.bind(null, sheet)}
      onContextMenu=${contextMenu.bind(null, sheet)}
      onDragOver=${dragFiles.bind(null, sheet)}
      onDrop=${dragFiles.bind(null, sheet)}
    >
      <${Header} sheet=${sheet} drawn=${drawn} onResizing=${setResizing} />
      ${body(sheet, { places: view.places, headings, slots, drawn, cursorId, typing, hits })}
      ${
        lines.length > 0 &&
        workspace.can("staff") &&
        html`<div class="grid-add" aria-hidden="true" onClick=${() => addRecord(sheet, sheet.spotAt(lines.length, 0)?.recordId)}>
          <span><${Icon} name="icon-plus" />New record</span>
        </div>`
      }
    </div>
    ${!lines.length && html`<${NoRecords} query=${query} empty=${props.empty} />`}
    <${Footer}
      sheet=${sheet}
      lines=${props.lines}
      drawn=${drawn}
      count=${props.count ?? lines.length - headings.length}
      summaries=${layout.summaries}
    />
    ${anchor && html`<${PopoverEditor} sheet=${sheet} editing=${editing} field=${edited} anchor=${anchor} />`}
    ${
      menu &&
      html`<${Menu}
        key=${menu.label}
        ...${menu}
        onClose=${() => {
          if (sheet.menu.value === menu) sheet.menu.value = null;
        }}
      />`
    }
  </div>`;
}
