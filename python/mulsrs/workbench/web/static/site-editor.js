// The controls of the selected place: its own, and those of the terminals that stand there.
import { button, byId, editOr, faultLine, make } from "./dom.js";

const STATUSES = { candidate: "Free", open: "Open", closed: "Closed" };
const ROLES = { stations: "Freight station", hubs: "Hub" };
const KINDS = { rounds: "Terminal", lockers: "Lockers" };
const HINT = "Click a station to open or close it. Drag a depot to move it.";
const HINT_WITH_CANDIDATES =
  "Click a depot to choose its entry, or drag it. Click a station, a terminal or a customer to " +
  "open or close what stands there.";
const KM_PER_DEGREE = 111.195;
const DECIMALS = 5;

export class SiteEditor {
  /** The kind and id of the place whose controls are shown: a terminal's may be its station. */
  subject = null;
  #shown = null;
  #updates = [];
  #unanswered = 0;

  constructor(server, sites) {
    this.server = server;
    this.sites = sites;
    this.axes = sites.axes;
    this.unedited = {
      stations: new Map(sites.stations),
      hubs: new Map(sites.hubs),
      depots: new Map(sites.depots),
    };
    this.panel = byId("site");
    this.fault = faultLine();
    server.onState(() => this.#update());
  }

  get hint() {
    return this.#hasCandidates ? HINT_WITH_CANDIDATES : HINT;
  }

  get #hasCandidates() {
    return this.sites.scenariosWithCandidates.includes(this.server.state.edits.scenario);
  }

  offers(kind) {
    return kind === "station" || kind === "depot" || this.#hasCandidates;
  }

  /** Controls that stay the same are left alone, so that they keep the focus. */
  show(kind, place) {
    let id = place?.id;
    const terminals = place && this.#hasCandidates ? this.#terminals() : [];
    const clicked = kind === "terminal" && terminals.find((terminal) => terminal.id === id);
    const host = clicked && ["station", "customer"].find((column) => clicked[column] !== null);
    if (host) [kind, id] = [host, clicked[host]];
    const here = terminals.filter((terminal) => terminal[kind === "terminal" ? "id" : kind] === id);
    const shown = JSON.stringify([kind, id, this.#hasCandidates, here.map((one) => one.id)]);
    if (shown === this.#shown) return;

    this.#shown = shown;
    this.subject = place && `${kind} ${id}`;
    this.#updates = [];
    const controls = [
      ...(kind === "station" ? this.#stationControls(id) : []),
      ...(kind === "depot" ? this.#depotControls(id) : []),
      ...here.flatMap((terminal) => this.#terminalControls(terminal, here)),
    ];
    this.fault.textContent = "";
    this.panel.replaceChildren(make("h3", {}, place?.name ?? ""), ...controls, this.fault);
    this.panel.hidden = !controls.length;
    this.#update();
  }

  /** The position that lies so far from another. */
  shifted([x, y], eastKm, northKm) {
    let position = [x + eastKm, y + northKm];
    if (this.axes[0] === "lon") {
      const kmPerLongitude = KM_PER_DEGREE * Math.cos((y * Math.PI) / 180);
      position = [x + eastKm / kmPerLongitude, y + northKm / KM_PER_DEGREE];
    }
    return position.map((value) => Number(value.toFixed(DECIMALS)));
  }

  /** Resolves to whether the move was accepted. */
  moveDepot(id, position, eastKm, northKm) {
    return this.#edit("depots", id, this.shifted(position, eastKm, northKm));
  }

  #terminals() {
    const added = Object.entries(this.server.state.edits.new_terminals).map(([id, place]) => {
      const station = typeof place === "string" ? place : null;
      return { id, name: id, kind: "rounds", station, customer: null, status: "open", isNew: true };
    });
    return [...this.sites.terminals, ...added];
  }

  #stationControls(id) {
    const parts = Object.keys(ROLES).filter((part) => this.unedited[part].has(id));
    return parts.map((part) =>
      this.#statusChoice(part, id, ROLES[part], this.unedited[part].get(id)),
    );
  }

  #terminalControls({ id, name, kind, status, isNew }, here) {
    const needsName = isNew || here.filter((other) => other.kind === kind).length > 1;
    const title = needsName ? `${KINDS[kind]} ${name}` : KINDS[kind];
    const choice = this.#statusChoice("terminals", id, title, status);
    if (!isNew) return [choice];
    return [choice, button(`Remove ${name}`, () => this.#edit("new_terminals", id, null))];
  }

  #entryChoice(depot) {
    const entries = this.sites.entries.filter(([owner]) => owner === depot);
    const isListed = ([, station, line]) => entries.some(([, s, l]) => s === station && l === line);
    const group = (label, stops) => {
      const options = stops.map(([name, ...stop]) => new Option(name, JSON.stringify(stop)));
      return make("optgroup", { label }, ...options);
    };
    const select = make(
      "select",
      { onchange: () => this.#edit("entries", depot, JSON.parse(select.value)) },
      new Option("The best of those in the case", "null"),
      group("In the case", this.sites.stops.filter(isListed)),
      group("Any other stop", this.sites.stops.filter((stop) => !isListed(stop))),
    );
    this.#updates.push(() => {
      select.value = JSON.stringify(editOr(this.server.state.edits.entries, depot, null));
    });
    return make("label", {}, "Entry, where its parcels may board", select);
  }

  #depotControls(id) {
    const inputs = this.axes.map((name) => make("input", { name, inputMode: "decimal" }));
    const move = () => {
      const position = inputs.map((input) => (input.value.trim() ? Number(input.value) : NaN));
      if (position.every(Number.isFinite)) this.#edit("depots", id, position);
      else this.fault.textContent = "Give two plain numbers, with a point for decimals.";
    };
    const back = button("Put back", () => this.#edit("depots", id, null));
    let shown;
    this.#updates.push(() => {
      const { depots } = this.server.state.edits;
      const position = editOr(depots, id, this.unedited.depots.get(id));
      back.disabled = !Object.hasOwn(depots, id);
      if (String(position) === shown) return;
      shown = String(position);
      inputs.forEach((input, axis) => (input.value = position[axis]));
    });
    const fields = inputs.map((input) => make("label", { onchange: move }, input.name, input));
    const where = make("div", { className: "buttons" }, ...fields, back);
    if (this.#hasCandidates) return [this.#entryChoice(id), where];
    return [where, make("p", { className: "caption" }, "A moved depot joins the nearest stop.")];
  }

  #statusChoice(part, id, title, unedited) {
    const choices = Object.entries(STATUSES).map(([value, text]) => {
      const onchange = () => this.#edit(part, id, value === unedited ? null : value);
      const radio = make("input", { type: "radio", name: `${part} ${id}`, value, onchange });
      this.#updates.push(() => {
        radio.checked = editOr(this.server.state.edits[part], id, unedited) === value;
      });
      return make("label", {}, radio, text);
    });
    const group = { role: "radiogroup", ariaLabel: title };
    return make("div", group, make("span", {}, title), ...choices);
  }

  async #edit(part, key, value) {
    this.#unanswered += 1;
    const { fault } = await this.server.act("edit", { part, key, value });
    this.#unanswered -= 1;
    this.fault.textContent = fault ?? "";
    this.#update();
    return !fault;
  }

  /** Not while an edit is on its way, which an older state would seem to take back. */
  #update() {
    if (!this.#unanswered) this.#updates.forEach((update) => update());
  }
}
