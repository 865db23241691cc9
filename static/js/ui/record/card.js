/** @import {Field, Table} from "../../model/types.js" */
import { html } from "../../../vendor/ui.js";
import { liveFields } from "../../state/workspace.js";
import { cellValue } from "../cells/value.js";
import { useWorkspace } from "../context.js";
import { recordHref } from "../router.js";

/** Such as a phone number, which is of no use with its end cut off. */
const FIGURES = /^[\d\s()+.-]{1,20}$/;

/**
 * A record at a glance: its title, which opens it, and its first few filled fields.
 * @param {object} props
 * @param {Table} props.table
 * @param {string} props.recordId
 * @param {Field[]} [props.fields] to choose from; by default, all
 * @param {number} [props.most]
 * @param {boolean} [props.stacked] the fields go under one another, as in a narrow column
 * @param {string} [props.color]
 */
export function RecordCard({ table, recordId, fields, most = 3, stacked, color }) {
  const workspace = useWorkspace();
  const { computed, session } = workspace;
  const row = workspace.row(table.id, recordId);
  if (!row) return null;
  const facts = [];
  for (const field of fields ?? liveFields(table)) {
    if (facts.length === most) break;
    const value =
      field.id === table.primaryFieldId ? undefined : computed.value(table.id, row, field);
    if (value === undefined) continue;
    facts.push(html`<div key=${field.id} class=${FIGURES.test(String(value)) ? "whole" : undefined}>
      <dt class="truncate">${field.name}</dt>
      <dd>${cellValue(workspace, computed.shape(field), value)}</dd>
    </div>`);
  }
  const unsent = session.replica.unsentFields(recordId);
  return html`<div class="record-card ${stacked ? "stacked" : ""} ${color ? "colored" : ""}">
    ${color && html`<span class="record-card-color" data-color=${color} />`}
    <div class="record-card-title">
      <a class="truncate" dir="auto" href=${recordHref(recordId)} draggable=${false}>
        ${workspace.title(table.id, recordId)}
      </a>
      ${unsent && html`<span class="unsent-dot" role="img" aria-label="Not sent yet" title="Not sent yet" />`}
    </div>
    ${facts.length > 0 && html`<dl>${facts}</dl>`}
  </div>`;
}
