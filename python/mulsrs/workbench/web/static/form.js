// The form of choices and settings, as the workbench declares them.
import { byId, editOr, faultLine, make } from "./dom.js";

const SEVERAL = "varies";

function controlFor({ choices, value }) {
  if (!choices?.length) {
    return make("input", { autocomplete: "off", placeholder: value || SEVERAL });
  }
  const options = choices.map((choice) => new Option(choice));
  if (value === "") options.unshift(new Option(SEVERAL, ""));
  return make("select", {}, ...options);
}

/** One labelled control. `valueIn` reads it from the edits, and `changeFor` makes an edit of it. */
function fieldRow(server, field, valueIn, changeFor) {
  const control = controlFor(field);
  const id = `field-${field.key}`;
  const fault = Object.assign(faultLine(), { id: `${id}-fault` });
  const helpText = field.unit ? `${field.help} (${field.unit})` : field.help;
  const help = make("p", { id: `${id}-help`, className: "caption" }, helpText);
  const label = make("label", { htmlFor: id, title: field.key }, field.label);
  const row = make("div", { className: "field" }, label, control, help, fault);
  control.id = id;
  control.setAttribute("aria-describedby", `${help.id} ${fault.id}`);

  const showFault = (text) => {
    fault.textContent = text;
    control.setAttribute("aria-invalid", Boolean(text));
  };
  control.addEventListener("change", async () => {
    const reply = await server.act("edit", changeFor(control.value.trim()));
    showFault(reply.fault ?? "");
  });

  // Only a changed edit is written into the control, so that what is being typed stays.
  let shown;
  server.onState(({ edits }) => {
    const value = valueIn(edits);
    if (value === shown) return;
    shown = value;
    control.value = value;
    row.classList.toggle("edited", value !== (field.value ?? field.choices[0]));
    showFault("");
  });
  return row;
}

function choiceRow(server, field) {
  const { key } = field;
  const changeFor = (value) => ({ part: "choices", key, value });
  return fieldRow(server, field, (edits) => edits[key], changeFor);
}

/** An empty field, or the case's own value, is no edit. */
function settingRow(server, field) {
  const { key } = field;
  const valueIn = (edits) => editOr(edits.settings, key, field.value);
  const changeFor = (text) => {
    const isEdit = text !== "" && text !== field.value;
    return { part: "settings", key, value: isEdit ? text : null };
  };
  return fieldRow(server, field, valueIn, changeFor);
}

export function buildForm(server, { choices, sections }) {
  const folded = Object.entries(sections).map(([title, fields], index) => {
    const rows = fields.map((field) => settingRow(server, field));
    return make("details", { open: index === 0 }, make("summary", {}, title), ...rows);
  });
  const tip = make("p", { className: "caption" }, "Type a value, or x1.2 for 20% more, and Enter.");
  byId("form").append(...choices.map((field) => choiceRow(server, field)), tip, ...folded);
  server.onState(({ edits }) => (byId("field-objective").disabled = edits.service !== "optimal"));
}
