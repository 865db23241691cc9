/** @import {Choice, Field} from "../../model/types.js" */
/** @import {Workspace} from "../../state/workspace.js" */
import { html, useLayoutEffect, useRef } from "../../../vendor/ui.js";
import { newId } from "../../model/ids.js";
import { Button } from "../kit/button.js";
import { composing } from "../kit/keys.js";
import { askMeta, OrderedList, optionsOf } from "./form.js";

const COLORS = [
  "blue",
  "teal",
  "green",
  "yellow",
  "orange",
  "purple",
  "pink",
  "cyan",
  "red",
  "gray",
];

/** @type {(name: string, place: number) => Choice} */
const newChoice = (name, place) => ({
  id: newId("sel"),
  name,
  color: `${COLORS[place % COLORS.length]}Light2`,
});

/**
 * Gives its id. Only the name is sent: this device's list may lack a choice that was just added.
 * @type {(workspace: Workspace, field: Field, name: string) => Promise<string>}
 */
export async function addChoice(workspace, { id }, name) {
  const table = workspace.tables.value.find(({ fields }) => fields.some((x) => x.id === id));
  const path = `tables/${table?.id}/fields/${id}`;
  const { options } = await askMeta(workspace, "PATCH", path, { addChoices: [name] });
  return options.choices.find((/** @type {Choice} */ choice) => choice.name === name).id;
}

/** @param {{choices: Choice[], onChoices: (choices: Choice[]) => void, hint?: string}} props */
export function Choices({ choices, onChoices, hint }) {
  const ref = useRef(/** @type {HTMLElement | null} */ (null));
  const focusAt = useRef(/** @type {number | undefined} */ (undefined));
  useLayoutEffect(() => {
    if (focusAt.current === undefined) return;
    const inputs = ref.current?.querySelectorAll("input");
    (
      inputs?.[focusAt.current] ?? /** @type {HTMLElement | null} */ (ref.current?.lastElementChild)
    )?.focus();
    focusAt.current = undefined;
  });

  /** @type {(at: number, names: string[]) => void} */
  function insert(at, names) {
    focusAt.current = at + names.length - 1;
    const added = names.map((name, n) => newChoice(name, choices.length + n));
    onChoices(choices.toSpliced(at, 0, ...added));
  }

  /** @type {(choice: Choice, at: number) => unknown} */
  function row(choice, at) {
    const change = (/** @type {Partial<Choice>} */ part) =>
      onChoices(choices.with(at, { ...choice, ...part }));
    /** @param {KeyboardEvent} event */
    function press(event) {
      if (event.key !== "Enter" || composing(event) || !choice.name) return;
      event.preventDefault();
      insert(at + 1, [""]);
    }
    /** A pasted list makes a choice of each line. @param {ClipboardEvent} event */
    function paste(event) {
      const lines = (event.clipboardData?.getData("text") ?? "")
        .split("\n")
        .map((line) => line.trim());
      if (lines.filter(Boolean).length < 2) return;
      event.preventDefault();
      insert(at, lines.filter(Boolean));
    }
    function remove() {
      focusAt.current = at;
      onChoices(choices.toSpliced(at, 1));
    }
    return html`
      <input
        class="input choice-name"
        autocomplete="off"
        maxlength="255"
        aria-label="Choice ${at + 1}"
        data-color=${choice.color ?? "gray"}
        value=${choice.name}
        onInput=${(/** @type {{target: HTMLInputElement}} */ { target }) => change({ name: target.value })}
        onKeyDown=${press}
        onPaste=${paste}
      />
      <select
        class="input choice-color"
        aria-label="Colour of choice ${at + 1}"
        value=${COLORS.find((color) => choice.color?.startsWith(color)) ?? "gray"}
        onChange=${(/** @type {{target: HTMLSelectElement}} */ { target }) => change({ color: `${target.value}Light2` })}
      >${optionsOf(COLORS.map((color) => [color, color]))}</select>
      <${Button} kind="ghost small" icon="icon-x" label="Remove choice ${at + 1}" onClick=${remove} />`;
  }

  return html`<fieldset ref=${ref} class="choices">
    <legend>Choices</legend>
    ${hint && html`<p class="hint">${hint}</p>`}
    ${choices.length > 0 && html`<${OrderedList} items=${choices} onItems=${onChoices} row=${row} />`}
    <${Button} kind="small" icon="icon-plus" onClick=${() => insert(choices.length, [""])}>Add choice<//>
  </fieldset>`;
}
