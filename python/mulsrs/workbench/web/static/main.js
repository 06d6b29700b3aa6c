// Wires the page's parts to the workbench.
import { AnswerPanel } from "./answer.js";
import { Comparison } from "./comparison.js";
import { byId, editItems } from "./dom.js";
import { EditableMap } from "./editable-map.js";
import { buildForm } from "./form.js";
import { MapTools } from "./map-tools.js";
import { Server } from "./server.js";
import { SiteEditor } from "./site-editor.js";
import { listVariants, offerTheBrief, offerToKeep } from "./variants.js";

function showView(name) {
  for (const tab of byId("views").children) {
    const isShown = tab.dataset.view === name;
    tab.setAttribute("aria-pressed", isShown);
    byId(tab.dataset.view).hidden = !isShown;
  }
}

function offerHistory(server) {
  for (const action of ["undo", "redo", "reset"]) {
    byId(action).addEventListener("click", () => server.act(action));
  }
  addEventListener("keydown", (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
    const isTyping = event.target.matches("input:not([type=radio], [type=checkbox])");
    if (!isUndo || isTyping || byId("what-if").hidden) return;
    event.preventDefault();
    server.act(event.shiftKey ? "redo" : "undo");
  });
  server.onState((state) => {
    byId("undo").disabled = !state.canUndo;
    byId("redo").disabled = !state.canRedo;
    byId("reset").disabled = !state.words.length;
    byId("edits").replaceChildren(...editItems(state.words));
  });
}

/** A shared screen need not show it. Where the browser stores nothing, a reload needs it there. */
function hideToken() {
  const token = new URLSearchParams(location.search).get("token");
  if (!token) return;
  try {
    localStorage.token = token;
  } catch {
    return;
  }
  history.replaceState(null, "", location.pathname);
}

hideToken();
const server = new Server();
const description = await server.get("description");
document.title = `${description.name} · mulsrs workbench`;
byId("case-name").textContent = description.name;
byId("case-notes").textContent = description.notes.join(" ");

const editor = new SiteEditor(server, description.sites);
const map = new EditableMap(editor, new MapTools(server, description.sites));
const comparison = new Comparison(server);
new AnswerPanel(server, map);
buildForm(server, description.form);
offerHistory(server);
offerToKeep(server);
offerTheBrief(server, description.studies, () => showView("variants"));
listVariants(server, description, () => showView("what-if"));
for (const tab of byId("views").children) {
  tab.addEventListener("click", () => {
    showView(tab.dataset.view);
    comparison.refresh();
  });
}

await server.follow();
byId("ended").hidden = false;
