/** @import {ComponentType} from "preact" */
/** @import {Row, Table} from "../../model/types.js" */
import { html, useId, useLayoutEffect, useRef } from "../../../vendor/ui.js";
import { useWorkspace } from "../context.js";
import { orderedFields } from "../grid/layout.js";
import { PortalSection } from "../inbox/portal-section.js";
import { Button } from "../kit/button.js";
import { Empty, Loading } from "../kit/empty.js";
import { composing } from "../kit/keys.js";
import { MenuButton } from "../kit/menu.js";
import { RecordNotes } from "../notes/starting.js";
import { closeRecord } from "../router.js";
import { deleteRecords, recordActions, restoreRecord } from "./actions.js";
import { RecordField } from "./field.js";
import { Timeline } from "./timeline.js";

/** @param {{table: Table, row: Row, conflicts: ComponentType<any>}} props */
function Body({ table, row, conflicts }) {
  const workspace = useWorkspace();
  const drafts = workspace.drafts.all.value[row.id];
  // A field that is deleted while it is typed in stays until its text has been dealt with.
  const stranded = table.fields.filter(({ id, deleted }) => deleted && drafts?.[id]);
  const restore = () => restoreRecord(workspace, table.id, row.id);
  return html`<div class="panel-body">
    <${conflicts} tableId=${table.id} recordId=${row.id} />
    ${
      row.deleted &&
      html`<div class="banner warning">
        <span class="spacer">This record is in the trash.</span>
        ${!workspace.whyLocked(row) && html`<${Button} kind="small" onClick=${restore}>Restore<//>`}
      </div>`
    }
    <div class="record-fields">
      ${[...orderedFields(table, {}), ...stranded].map(
        (field) =>
          html`<${RecordField} key=${field.id} table=${table} row=${row} field=${field} />`,
      )}
    </div>
    <${PortalSection} table=${table} row=${row} />
    <${RecordNotes} recordId=${row.id} />
    <${Timeline} table=${table} row=${row} />
  </div>`;
}

/**
 * The record from which this one was reached inside the panel. An installed app has no Back button.
 * @param {string} recordId
 */
function useOrigin(recordId) {
  const { current: trail } = useRef([recordId]);
  if (trail.at(-2) === recordId) trail.pop();
  else if (trail.at(-1) !== recordId) {
    if (!document.activeElement?.closest(".panel")) trail.length = 0;
    trail.push(recordId);
  }
  return trail.at(-2);
}

/**
 * One record beside the screen, or over it on a phone. It takes the focus and gives it back.
 * @param {{recordId: string, conflicts: ComponentType<any>}} props
 */
export function RecordPanel({ recordId, conflicts }) {
  const workspace = useWorkspace();
  const ref = useRef(/** @type {HTMLElement | null} */ (null));
  const titleId = useId();
  const origin = useOrigin(recordId);
  const table = workspace.tableOf(recordId);
  const row = table && workspace.row(table.id, recordId);
  // Read now: on a phone the screen behind goes inert, and so loses the focus, as this is drawn.
  const opener = useRef(document.activeElement);

  useLayoutEffect(() => {
    ref.current?.focus({ preventScroll: true });
    return () => {
      if (
        !ref.current?.contains(document.activeElement) &&
        document.activeElement !== document.body
      )
        return;
      const back = opener.current?.isConnected && opener.current !== document.body;
      const target = back ? opener.current : document.querySelector(".grid");
      queueMicrotask(() =>
        /** @type {HTMLElement | null} */ (target)?.focus({ preventScroll: true }),
      );
    };
  }, []);
  useLayoutEffect(() => {
    const panel = ref.current;
    const focused = document.activeElement;
    // Clicking down the grid shows each record here, and leaves the keys with the grid.
    if (!panel || focused?.matches(".grid, .cell-editor *")) return;
    const isNew = row?.version === 0 && table && !row.cells[table.primaryFieldId];
    const first = isNew && panel.querySelector(".record-fields .text-box");
    /** @type {HTMLElement} */ (first || panel).focus({ preventScroll: true });
  }, [recordId]);

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (event.key === "Escape" && !event.defaultPrevented && !composing(event)) closeRecord();
  }

  let content = html`<${Loading} text="Records are still arriving…" />`;
  if (table && row) {
    content = html`<${Body} key=${recordId} table=${table} row=${row} conflicts=${conflicts} />`;
  } else if (workspace.session.complete.value) {
    content = html`<${Empty}
      icon="icon-search-x"
      title="There is no such record"
      text="Its table may have been deleted, or it has not reached this device yet."
    />`;
  }
  const actions = table ? recordActions(workspace, table.id, recordId) : [];
  return html`<div
    ref=${ref}
    class="panel"
    role="dialog"
    aria-labelledby=${titleId}
    tabindex="-1"
    onKeyDown=${press}
  >
    <div class="panel-header">
      ${
        origin &&
        html`<${Button} kind="ghost" icon="icon-arrow-left" label="Back" onClick=${() => history.back()} />`
      }
      <div class="panel-title">
        <p class="muted small truncate">${table?.name}</p>
        <h2 id=${titleId} class="truncate" dir="auto">${table ? workspace.title(table.id, recordId) : "Record"}</h2>
      </div>
      ${
        table &&
        row &&
        !row.deleted &&
        !workspace.whyLocked(row) &&
        html`<${Button}
          kind="ghost"
          icon="icon-trash-2"
          label="Delete record"
          onClick=${() => deleteRecords(workspace, table.id, [recordId])}
        />`
      }
      ${
        table &&
        html`<${MenuButton}
          label="Record options"
          align="end"
          items=${actions.filter((item) => !Object(item).danger)}
        />`
      }
      <${Button} kind="ghost" icon="icon-x" label="Close" onClick=${closeRecord} />
    </div>
    ${content}
  </div>`;
}
