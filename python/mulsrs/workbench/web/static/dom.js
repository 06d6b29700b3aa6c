// Small helpers for the page. Whatever a user wrote enters it as text.

export const byId = (id) => document.getElementById(id);

/** An element with these properties, and children that are nodes or text. */
export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function button(text, onclick) {
  return make("button", { type: "button", onclick }, text);
}

/** Where a refusal is explained. It takes no room while it is empty. */
export function faultLine() {
  return make("p", { className: "fault", role: "alert" });
}

/** Leaves equal text alone, which a screen reader would otherwise read out again. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function editItems(words) {
  return words.map(([subject, change]) => make("li", {}, make("b", {}, subject), ` ${change}`));
}

/** The value of an edit, or else `unedited`. A key may be any id, even "constructor". */
export function editOr(edits, key, unedited) {
  return Object.hasOwn(edits, key) ? edits[key] : unedited;
}

export function freeName(stem, taken) {
  let number = 1;
  while (taken.includes(`${stem} ${number}`)) number += 1;
  return `${stem} ${number}`;
}
