// The last part of a condition: what it compares with.
/** @import {Kind} from "../../model/cells/types.js" */
/** @import {Column, Condition, Period} from "../../model/views/types.js" */
/** @import {OnChange} from "../cells/types.js" */
import { html, useId, useState } from "../../../vendor/ui.js";
import { editText } from "../../model/cells/format.js";
import { checkText, parseCell } from "../../model/cells/parse.js";
import { itemsOf, LINK } from "../../model/cells/types.js";
import { ME } from "../../model/views/filters.js";
import { familyOf } from "../../model/views/items.js";
import { LIMITS, signature } from "../../model/views/view.js";
import { CellInput } from "../cells/input.js";
import { useWorkspace } from "../context.js";
import { Select } from "./controls.js";

/** @typedef {Condition["value"]} Value */
/** @typedef {{column: Column, value: Value, onValue: (value: Value) => void}} Props */

/** @type {(unit: Period["unit"], first: number, last?: number) => Period} */
const period = (unit, first, last = first) => ({ unit, first, last });

export const TODAY = period("day", 0);

/** @type {Record<string, Period>} */
const NAMED = {
  today: TODAY,
  tomorrow: period("day", 1),
  yesterday: period("day", -1),
  ...Object.fromEntries(
    /** @type {const} */ (["week", "month", "year"]).flatMap((unit) => [
      [`this ${unit}`, period(unit, 0)],
      [`next ${unit}`, period(unit, 1)],
      [`last ${unit}`, period(unit, -1)],
    ]),
  ),
};
/** @type {Record<string, (days: number) => Period>} */
const COUNTED = {
  "the next … days": (days) => period("day", 0, days),
  "the past … days": (days) => period("day", -days, 0),
  "… days from now": (days) => period("day", days),
  "… days ago": (days) => period("day", -days),
};
const EXACT = "a date…";

/**
 * A box whose text is kept as typed for as long as it stands for the condition's value.
 * @param {object} props
 * @param {Value} props.value
 * @param {string} props.shown the value's text
 * @param {(text: string) => Value} props.read may throw
 * @param {(value: Value) => void} props.onValue
 */
function Typed({ value, shown, read, onValue, ...rest }) {
  const [typed, setTyped] = useState({ text: "", stands: "none", error: "" });
  const current = typed.stands === signature(value ?? null);
  /** @param {{target: HTMLInputElement}} event */
  function type({ target: { value: text } }) {
    let [next, error] = [/** @type {Value} */ (undefined), ""];
    try {
      next = text ? read(text) : undefined;
    } catch (failure) {
      error = /** @type {Error} */ (failure).message;
    }
    setTyped({ text, stands: signature(next ?? null), error });
    onValue(next);
  }
  const error = current && typed.error;
  return html`<input
      class="input"
      aria-label="Value"
      aria-invalid=${!!error}
      autocomplete="off"
      spellcheck=${false}
      maxlength=${LIMITS.text}
      value=${current ? typed.text : shown}
      onInput=${type}
      ...${rest}
    />${error && html`<p class="error" role="alert">${error}</p>`}`;
}

/** @param {Props} props */
function DateValue({ value, onValue }) {
  const [chosen, setChosen] = useState("");
  const { first = 0, last = 0 } = Object(value);
  const days = Math.max(Math.abs(first), Math.abs(last));
  /** @param {string} name */
  const means = (name) =>
    name === EXACT
      ? typeof value !== "object"
      : signature(NAMED[name] ?? COUNTED[name]?.(days)) === signature(value);
  const names = [...Object.keys(NAMED), ...Object.keys(COUNTED), EXACT];
  // "1 day from now" is also "tomorrow", but must keep its box while "14" is being typed.
  const name = chosen && (!value || means(chosen)) ? chosen : (names.find(means) ?? "");

  /** @param {string} next */
  function choose(next) {
    setChosen(next);
    onValue(NAMED[next] ?? COUNTED[next]?.(days > 1 ? days : 7));
  }
  /** @param {string} text */
  function readDays(text) {
    setChosen(name);
    if (!/^\d{1,3}$/.test(text.trim())) throw new Error("Give a number of days, up to 999.");
    return COUNTED[name](Number(text));
  }
  const options = names.map((each) => [each, each]);
  const box = { key: name, value, onValue };
  return html`
    <${Select} label="When" value=${name} options=${options} missing="another period" onChoose=${choose} />
    ${
      name in COUNTED &&
      html`<${Typed} ...${box} aria-label="Days" class="input days" inputmode="numeric" shown=${String(days)} read=${readDays} />`
    }
    ${
      name === EXACT &&
      html`<${Typed} ...${box} aria-label="Date" type="date" max="9999-12-31" shown=${value ?? ""} read=${String} />`
    }`;
}

/** @param {Props} props */
function PickedValue({ column: { field, shape }, value, onValue }) {
  const { members } = useWorkspace().context;
  const id = useId();
  const people = [...members.values()].filter(({ role }) => role !== "client");
  people.sort((a, b) => a.name.localeCompare(b.name));
  const me = { id: ME, name: "Me (whoever is looking)", color: "blue" };
  /** @type {Record<string, Kind>} Each takes several, whatever the field itself holds. */
  const kinds = {
    link: {
      type: LINK,
      options: { linkedTableId: shape.options.linkedTableId, existingOnly: true },
    },
    choice: { type: "multipleSelects", options: { ...shape.options, existingOnly: true } },
    person: { type: "multipleSelects", options: { choices: [me, ...people], existingOnly: true } },
  };
  const held = Array.isArray(value) ? value : [];
  /** @type {OnChange} */
  const change = (update) => onValue(itemsOf(update(held)).slice(0, LIMITS.ids));
  return html`<label class="visually-hidden" for=${id}>Value</label>
    <${CellInput} id=${id} field=${{ ...field, ...kinds[familyOf(shape)] }} value=${held} onChange=${change} />`;
}

/** @param {Props & {input: "text" | "number" | "date" | "ids"}} props */
export function FilterValue({ input, ...props }) {
  const { context } = useWorkspace();
  const { column, value, onValue } = props;
  if (input === "date") return html`<${DateValue} ...${props} />`;
  if (input === "ids") return html`<${PickedValue} ...${props} />`;
  const text = typeof value === "string" ? value : "";
  const box = { value, onValue, placeholder: "Value" };
  if (input === "text") return html`<${Typed} ...${box} shown=${text} read=${checkText} />`;
  const kind = column.shape.type === "rating" ? { type: "number", options: {} } : column.shape;
  return html`<${Typed}
    ...${box}
    shown=${/^-?[\d.]+$/.test(text) ? editText(kind, text, context) : text}
    read=${(/** @type {string} */ typed) => parseCell(kind, typed, context) ?? undefined}
  />`;
}
