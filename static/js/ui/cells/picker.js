/** @import {Cell, Field} from "../../model/types.js" */
/** @import {Workspace} from "../../state/workspace.js" */
/** @import {OnChange} from "./types.js" */
import { html, useId, useLayoutEffect, useMemo, useState } from "../../../vendor/ui.js";
import { formatItem } from "../../model/cells/format.js";
import { parseCell } from "../../model/cells/parse.js";
import { holdsSeveral, itemsOf, LINK, SELECTS, TEXTS } from "../../model/cells/types.js";
import { fold, LONGEST_QUERY, textMatcher } from "../../model/fold.js";
import { change } from "../../state/edits.js";
import { searcher } from "../../state/search.js";
import { liveFields } from "../../state/workspace.js";
import { useWorkspace } from "../context.js";
import { Icon } from "../kit/icon.js";
import { composing } from "../kit/keys.js";
import { Popover } from "../kit/popover.js";
import { toastError } from "../kit/toast.js";
import { addChoice } from "../schema/choices.js";
import { chip } from "./value.js";

const MOST_SHOWN = 50;
const [CREATE, CLEAR] = ["+", "-"];
/** "N400" is not a new choice beside "N-400". @param {string} name */
const bare = (name) => fold(name).replace(/[\s.-]/g, "");

/**
 * Records whose title fits come before those that fit in another field.
 * @type {(workspace: Workspace, tableId: string, query: string) => string[]}
 */
function findRecords(workspace, tableId, query) {
  const table = workspace.table(tableId);
  if (!table) return [];
  const all = liveFields(table);
  /** @type {Set<string>} */
  const found = new Set();
  for (const fields of [all.filter(({ id }) => id === table.primaryFieldId), all]) {
    const { finds } = searcher(workspace, tableId, fields, query);
    for (const row of workspace.session.replica.rows(tableId).values()) {
      if (found.size >= MOST_SHOWN) break;
      if (!row.deleted && finds(row)) found.add(row.id);
    }
  }
  return [...found];
}

/** @type {(workspace: Workspace, field: Field, query: string, held: string[]) => string[]} */
function findOptions(workspace, field, query, held) {
  const nameOf = (/** @type {string} */ id) => formatItem(field, id, workspace.context);
  let ids;
  if (field.type === LINK) ids = findRecords(workspace, field.options.linkedTableId, query);
  else {
    const people = [...workspace.context.members.values()]
      .filter(({ former, role }) => !former && role !== "client")
      .sort((a, b) => a.name.localeCompare(b.name));
    const fits = textMatcher(query);
    /** @type {{id: string}[]} */
    const all = SELECTS.has(field.type) ? (field.options.choices ?? []) : people;
    ids = all.map(({ id }) => id).filter((id) => fits(nameOf(id)));
  }
  if (!query) {
    const first = held.filter((id) => field.type === LINK || !ids.includes(id));
    return [...new Set([...first.slice(0, MOST_SHOWN), ...ids])];
  }
  // Enter takes the first, which must be "Filed" and not "Not filed" when "filed" was typed.
  const typed = fold(query);
  const rank = (/** @type {string} */ id) =>
    fold(nameOf(id)) === typed ? 0 : fold(nameOf(id)).startsWith(typed) ? 1 : 2;
  return ids.sort((a, b) => rank(a) - rank(b));
}

/**
 * Two clients can share a name, so a linked record is shown with a little more of it.
 * @type {(workspace: Workspace, tableId: string, recordId: string) => string}
 */
function details(workspace, tableId, recordId) {
  const [table, row] = [workspace.table(tableId), workspace.row(tableId, recordId)];
  if (!table || !row) return "";
  const fields = liveFields(table).filter(({ id }) => id !== table.primaryFieldId && row.cells[id]);
  const texts = fields.slice(0, 3).map((field) => workspace.text(tableId, row, field).slice(0, 60));
  return texts.join(" · ");
}

/**
 * The linked table's title field, if typing a name is enough to make a record there.
 * @param {Workspace} workspace
 * @param {Field} link
 */
function nameableField(workspace, { type, options: { linkedTableId, existingOnly } }) {
  if (type !== LINK || existingOnly) return undefined;
  const field = workspace.field(
    linkedTableId,
    workspace.table(linkedTableId)?.primaryFieldId ?? "",
  );
  return field && TEXTS.has(field.type) && !workspace.whyLocked(undefined, field)
    ? field
    : undefined;
}

/**
 * Chooses a cell's choices, people or linked records by typing a part of the name.
 * @param {object} props
 * @param {Element} props.anchor
 * @param {Field} props.field
 * @param {Cell | undefined} props.value
 * @param {string} [props.seed] the key that opened it
 * @param {OnChange} props.onChange
 * @param {(key?: KeyboardEvent) => void} props.onClose with the Enter or Tab that finished it
 */
export function Picker({ anchor, field, value, seed = "", onChange, onClose }) {
  const workspace = useWorkspace();
  const listId = useId();
  const [text, setText] = useState(seed);
  const [moved, setMoved] = useState(/** @type {number | undefined} */ (undefined));
  const [query, held, tableId] = [text.trim(), itemsOf(value), field.options.linkedTableId];
  const several = holdsSeveral(field) && !field.options.prefersSingleRecordLink;
  const titleField = nameableField(workspace, field);
  const found = useMemo(() => findOptions(workspace, field, query, held), [query, field]);
  const options = [...found];
  const ownChoices = SELECTS.has(field.type) && !field.options.existingOnly;
  const mayAddChoice =
    ownChoices && workspace.inEditMode("admin") && workspace.session.online.value;
  const isNew = !found.some((id) => bare(formatItem(field, id, workspace.context)) === bare(query));
  if (query && (titleField || (mayAddChoice && isNew))) options.push(CREATE);
  if (!query && !several && held.length) options.push(CLEAR);
  // "Create" is never under Enter by itself, or a misspelt name would become a second client.
  const best = query ? (found.length ? 0 : -1) : several ? -1 : options.indexOf(held[0]);
  const current = moved ?? best;

  useLayoutEffect(() => {
    document.getElementById(`${listId}-${current}`)?.scrollIntoView({ block: "nearest" });
  }, [current]);

  /** @param {string} option */
  async function write(option) {
    let id = option;
    if (option === CREATE && titleField) {
      const title = parseCell(titleField, query, workspace.context);
      await change(workspace, "adding a record", (plan) => {
        id = plan.create(tableId, { [titleField.id]: title });
      });
    } else if (option === CREATE) id = await addChoice(workspace, field, query);
    await onChange((now) => {
      if (id === CLEAR) return null;
      if (!several) return holdsSeveral(field) ? [id] : id;
      const others = itemsOf(now).filter((each) => each !== id);
      return held.includes(id) ? others : [...others, id];
    });
  }

  /** @type {(option: string, key?: KeyboardEvent) => void} */
  function choose(option, key) {
    write(option).catch(toastError);
    if (!several || key?.key === "Tab") return onClose(key);
    setText("");
    if (query) setMoved(undefined);
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    if (composing(event)) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const option = options[current];
    if (step) setMoved(Math.min(Math.max(current + step, 0), options.length - 1));
    else if (event.key === "Enter" && option) choose(option, event);
    else if (event.key === "Tab" && query && found.includes(option)) choose(option, event);
    else if (event.key === "Enter" || event.key === "Tab") query || onClose(event);
    else return;
    event.preventDefault();
  }

  /** @param {string} option */
  function label(option) {
    if (option === CREATE) {
      return html`<${Icon} name="icon-plus" /><span class="truncate">Create “${query}”</span>`;
    }
    if (option === CLEAR) return html`<${Icon} name="icon-x" />Clear`;
    if (field.type !== LINK) return chip(workspace, field, option);
    return html`<span class="picker-record">
      <span class="truncate">${workspace.title(tableId, option)}</span>
      <span class="truncate muted small">${details(workspace, tableId, option)}</span>
    </span>`;
  }

  return html`<${Popover} class="picker" anchor=${anchor} label=${field.name} onClose=${() => onClose()}>
    <input
      class="input"
      role="combobox"
      aria-label="Find in ${field.name}"
      aria-expanded=${options.length > 0}
      aria-controls=${listId}
      aria-activedescendant=${options[current] ? `${listId}-${current}` : undefined}
      placeholder="Type to find…"
      autocomplete="off"
      spellcheck=${false}
      maxlength=${LONGEST_QUERY}
      value=${text}
      onInput=${(/** @type {{target: HTMLInputElement}} */ { target }) => {
        setText(target.value);
        setMoved(undefined);
      }}
      onKeyDown=${press}
    />
    <div id=${listId} role="listbox" aria-label=${field.name} aria-multiselectable=${several} hidden=${!options.length}>
      ${options.map(
        (option, at) => html`<div
          key=${option}
          id="${listId}-${at}"
          role="option"
          class="menu-item ${at === current ? "current" : ""}"
          aria-selected=${held.includes(option)}
          onMouseDown=${(/** @type {Event} */ event) => event.preventDefault()}
          onClick=${(/** @type {MouseEvent} */ { detail }) => detail > 1 || choose(option)}
        >
          ${label(option)}
          ${held.includes(option) && html`<${Icon} name="icon-check" class="end" />`}
        </div>`,
      )}
    </div>
    ${!options.length && html`<p class="muted" role="alert">Nothing fits. ${ownChoices ? "An admin can add a choice, in edit mode and online." : "Escape closes this."}</p>`}
  <//>`;
}
