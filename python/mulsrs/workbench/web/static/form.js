// The form of choices and settings, as the workbench declares them.
import { byId, editOr, faultLine, make } from "./dom.js";

const SEVERAL = "varies";

function controlFor({ choices, value, placeholder }) {
  if (!choices?.length) {
    return make("input", { autocomplete: "off", placeholder: placeholder ?? (value || SEVERAL) });
  }
  const options = choices.map((choice) => new Option(choice));
  if (value === "") options.unshift(new Option(SEVERAL, ""));
  return make("select", {}, ...options);
}

/** A labelled control. `valueIn` reads it from the edits; `changeFor` makes an edit, if any. */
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
    const change = changeFor(control.value.trim());
    const reply = change ? await server.act("edit", change) : { fault: "Give a plain number." };
    showFault(reply.fault ?? "");
  });

  // Only a changed edit is written into the control, so that what is being typed stays.
  let shown;
  server.onState(({ edits }) => {
    row.hidden = !field.scenarios.includes(edits.scenario);
    const value = valueIn(edits);
    if (value === shown) return;
    shown = value;
    control.value = value;
    row.classList.toggle("edited", value !== field.value);
    showFault("");
  });
  return row;
}

function choiceRow(server, field) {
  const { key } = field;
  const changeFor = (value) => ({ part: "choices", key, value });
  return fieldRow(server, field, (edits) => edits[key], changeFor);
}

function limitRow(server, field) {
  const { key } = field;
  const valueIn = (edits) => String(editOr(edits.limits, key, ""));
  const changeFor = (text) =>
    Number.isFinite(Number(text)) && { part: "limits", key, value: text ? Number(text) : null };
  return fieldRow(server, { ...field, value: "", placeholder: "none" }, valueIn, changeFor);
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

export function buildForm(server, { choices, limits, sections }) {
  const folded = Object.entries(sections).map(([title, fields], index) => {
    const rows = fields.map((field) => settingRow(server, field));
    return make("details", { open: index === 0 }, make("summary", {}, title), ...rows);
  });
  const tip = make("p", { className: "caption" }, "Type a value, or x1.2 for 20% more, and Enter.");
  const options = [
    ...choices.map((field) => choiceRow(server, field)),
    ...limits.map((field) => limitRow(server, field)),
  ];
  byId("form").append(...options, tip, ...folded);
  const service = choices.find(({ key }) => key === "service");
  server.onState(({ edits }) => {
    const isRanked = service.scenarios.includes(edits.scenario) && edits.service === "ranked";
    byId("field-objective").disabled = isRanked;
    for (const { key } of isRanked ? limits : []) byId(`field-${key}`).parentNode.hidden = true;
    for (const section of folded) section.hidden = !section.querySelector(".field:not([hidden])");
  });
}
