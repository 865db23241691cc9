/** @import {ComponentChildren} from "preact" */
/** @import {Kind} from "../../model/cells/types.js" */
/** @import {Shown} from "../../model/formulas/cells.js" */
/** @import {Workspace} from "../../state/workspace.js" */
import { html } from "../../../vendor/ui.js";
import { choiceOf, formatCell, formatItem } from "../../model/cells/format.js";
import { safeHref } from "../../model/cells/links.js";
import { FILES, isPicked, itemsOf, PEOPLE, SELECTS } from "../../model/cells/types.js";
import { CellError } from "../../model/formulas/cells.js";
import { FileChip } from "../attachments/thumbnail.js";
import { Icon } from "../kit/icon.js";

const HUES = ["blue", "teal", "green", "orange", "pink", "purple", "cyan", "red"];
/** More than fits on a line: drawing the rest would only cost time. */
const MOST_ITEMS = 12;
const MOST_CHARACTERS = 400;

/** @param {{name: string}} props */
export function Avatar({ name }) {
  const initials = (name.match(/(?<![\p{L}\p{M}])\p{L}/gu) ?? []).slice(0, 2).join("");
  const hue = HUES[[...name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % HUES.length];
  return html`<span
    class="avatar"
    aria-hidden="true"
    data-color=${hue}
    data-initials=${initials.toUpperCase()}
  />`;
}

/**
 * One choice, person, linked record or file.
 * @type {(workspace: Workspace, kind: Kind, item: any) => ComponentChildren}
 */
export function chip(workspace, kind, item) {
  if (kind.type === FILES)
    return html`<${FileChip} key=${item.id} session=${workspace.session} file=${item} />`;
  const text = formatItem(kind, item, workspace.context);
  const name = html`<span class="truncate" dir="auto">${text}</span>`;
  if (SELECTS.has(kind.type)) {
    return html`<span class="chip" data-color=${choiceOf(kind, item)?.color ?? "gray"}>${name}</span>`;
  }
  if (PEOPLE.has(kind.type)) {
    return html`<span class="person"><${Avatar} name=${text} />${name}</span>`;
  }
  return html`<span class="chip linked" data-record=${item}>
    ${name}
  </span>`;
}

/**
 * @param {Kind} kind
 * @param {number} rating
 */
function stars({ options }, rating) {
  const most = options.max ?? 5;
  return html`<span class="stars" role="img" aria-label="${rating} of ${most}">
    ${Array.from(
      { length: most },
      (_, at) => html`<span class=${at < rating ? "lit" : ""} data-rating=${at + 1} />`,
    )}
  </span>`;
}

/**
 * A cell on one line. A function, not a component, as a grid draws hundreds at a time.
 * @param {Workspace} workspace
 * @param {Kind} kind the field's shape
 * @param {Shown} value
 * @returns {ComponentChildren}
 */
export function cellValue(workspace, kind, value) {
  if (value instanceof CellError) {
    return html`<span class="cell-error truncate" title=${value.message}>${value.code}</span>`;
  }
  if (kind.type === "checkbox" && !kind.list) {
    return html`<span class="tick ${value ? "on" : ""}" role="img" aria-label=${value ? "Yes" : "No"} />`;
  }
  if (kind.type === "rating" && !kind.list) return stars(kind, Number(value ?? 0));
  if (value === undefined) return null;
  if (isPicked(kind) || kind.type === FILES) {
    const items = itemsOf(value).slice(0, MOST_ITEMS);
    return items.map((item) => chip(workspace, kind, item));
  }
  const text = formatCell(kind, value, workspace.context).slice(0, MOST_CHARACTERS);
  return html`<span class="truncate" dir="auto">${text}</span>`;
}

/** @type {Record<string, [label: string, icon: string]>} */
const OUTWARD = {
  url: ["Open link", "icon-external-link"],
  email: ["Write an email", "icon-mail"],
  phoneNumber: ["Call", "icon-phone"],
};

/**
 * The way out to a cell's web address, mailbox or phone, if it holds one.
 * @param {{kind: Kind, value: Shown, tabindex?: number}} props
 */
export function OutwardLink({ kind, value, tabindex }) {
  const address = safeHref(kind.type, value);
  if (!address) return null;
  const [label, icon] = OUTWARD[kind.type];
  return html`<a
    class="button ghost small square outward"
    href=${address}
    target="_blank"
    rel="noopener noreferrer"
    aria-label=${label}
    title=${label}
    tabindex=${tabindex}
    aria-hidden=${tabindex === -1 || undefined}
  ><${Icon} name=${icon} /></a>`;
}
