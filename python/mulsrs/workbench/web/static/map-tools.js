// Adding a terminal, and drawing where trucks may not go, by pointing at the map.
import { button, byId, freeName } from "./dom.js";

const LEAST_CORNERS = 3;
const TASKS = {
  terminal: "Click where the terminal stands, or find a place.",
  area: "Click its corners, or find them. No truck then goes to a terminal inside.",
};

export class MapTools {
  /** The tool in hand: "terminal", "area" or null. */
  tool = null;
  /** Of the area so far. Each has its point `at` on the map, and its `position` in the case. */
  corners = [];
  onChange = () => {};
  onAdded = () => {};

  constructor(server, sites) {
    this.server = server;
    this.terminalIds = sites.terminals.map(({ id }) => id);
    byId("add-terminal").addEventListener("click", () => this.#take("terminal"));
    byId("draw-area").addEventListener("click", () => this.#take("area"));
    byId("finish-area").addEventListener("click", () => this.finish());
    byId("drop-tool").addEventListener("click", () => this.#take(null));
    addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.tool) this.#take(null);
    });
    let listed;
    server.onState(({ edits }) => {
      byId("tools").hidden = !sites.scenariosWithCandidates.includes(edits.scenario);
      if (byId("tools").hidden && this.tool) this.#take(null);
      const names = Object.keys(edits.truck_bans);
      if (JSON.stringify(names) === listed) return;
      listed = JSON.stringify(names);
      byId("areas").replaceChildren(...names.map((name) => this.#removeButton(name)));
    });
  }

  /** `station` is the id of the one that lies there, if any does. */
  pointAt({ at, position, station }) {
    if (this.tool === "terminal") return this.#addTerminal(station ?? position);
    const isNew = !this.corners.some((corner) => String(corner.position) === String(position));
    if (isNew) this.corners.push({ at, position });
    this.#show();
  }

  finish() {
    if (this.corners.length < LEAST_CORNERS) return;
    const name = freeName("area", Object.keys(this.server.state.edits.truck_bans));
    this.#edit("truck_bans", name, this.corners.map(({ position }) => position));
  }

  async #addTerminal(place) {
    const taken = [...this.terminalIds, ...Object.keys(this.server.state.edits.new_terminals)];
    const id = freeName("New", taken);
    if (await this.#edit("new_terminals", id, place)) this.onAdded(id);
  }

  #removeButton(name) {
    return button(`Remove ${name}`, () => this.#edit("truck_bans", name, null));
  }

  async #edit(part, key, value) {
    this.#take(null);
    const { fault } = await this.server.act("edit", { part, key, value });
    byId("tool-fault").textContent = fault ?? "";
    return !fault;
  }

  #take(tool) {
    this.tool = tool === this.tool ? null : tool;
    this.corners = [];
    byId("tool-fault").textContent = "";
    this.#show();
  }

  #show() {
    byId("add-terminal").setAttribute("aria-pressed", this.tool === "terminal");
    byId("draw-area").setAttribute("aria-pressed", this.tool === "area");
    byId("stage").classList.toggle("pointing-tool", Boolean(this.tool));
    byId("task").hidden = !this.tool;
    byId("task-text").textContent = TASKS[this.tool] ?? "";
    byId("finish-area").hidden = this.tool !== "area";
    byId("finish-area").disabled = this.corners.length < LEAST_CORNERS;
    this.onChange();
  }
}

/** The outline so far, and its corners. */
export function outlineOf(corners) {
  const path = (className, data) => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", "path");
    node.setAttribute("class", className);
    node.setAttribute("d", data);
    return node;
  };
  const points = corners.map(({ at }) => at.join(" "));
  if (!points.length) return [];
  const dots = points.map((point) => `M${point}h.001`).join("");
  return [path("sketch", `M${points.join("L")}z`), path("sketch corners", dots)];
}
