// The controls of the selected station or depot.
import { button, byId, editOr, faultLine, make } from "./dom.js";

const STATUSES = { candidate: "Free", open: "Open", closed: "Closed" };
const ROLES = { stations: "Freight station", hubs: "Hub" };
const KM_PER_DEGREE = 111.195;
const DECIMALS = 5;

export class SiteEditor {
  #updates = [];
  #unanswered = 0;

  constructor(server, sites) {
    this.server = server;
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

  hide() {
    this.#updates = [];
    this.panel.hidden = true;
  }

  showStation(place) {
    this.hide();
    const parts = Object.keys(ROLES).filter((part) => this.unedited[part].has(place.id));
    this.#show(place, parts.map((part) => this.#statusChoice(part, place.id)));
  }

  showDepot(place) {
    this.hide();
    const inputs = this.axes.map((name) => make("input", { name, inputMode: "decimal" }));
    const move = () => {
      const position = inputs.map((input) => (input.value.trim() ? Number(input.value) : NaN));
      if (position.every(Number.isFinite)) this.#edit("depots", place.id, position);
      else this.fault.textContent = "Give two plain numbers, with a point for decimals.";
    };
    const back = button("Put back", () => this.#edit("depots", place.id, null));
    let shown;
    this.#updates.push(() => {
      const position = this.#valueOf("depots", place.id);
      back.disabled = !Object.hasOwn(this.server.state.edits.depots, place.id);
      if (String(position) === shown) return;
      shown = String(position);
      inputs.forEach((input, axis) => (input.value = position[axis]));
    });
    const fields = inputs.map((input) => make("label", { onchange: move }, input.name, input));
    const note = make("p", { className: "caption" }, "A moved depot joins the nearest stop.");
    this.#show(place, [make("div", { className: "buttons" }, ...fields, back), note]);
  }

  /** Resolves to whether the move was accepted. */
  moveDepot(id, [x, y], eastKm, northKm) {
    let position = [x + eastKm, y + northKm];
    if (this.axes[0] === "lon") {
      const kmPerLongitude = KM_PER_DEGREE * Math.cos((y * Math.PI) / 180);
      position = [x + eastKm / kmPerLongitude, y + northKm / KM_PER_DEGREE];
    }
    return this.#edit("depots", id, position.map((value) => Number(value.toFixed(DECIMALS))));
  }

  #show(place, controls) {
    this.fault.textContent = "";
    this.panel.replaceChildren(make("h3", {}, place.name), ...controls, this.fault);
    this.panel.hidden = false;
    this.#update();
  }

  #statusChoice(part, id) {
    const choices = Object.entries(STATUSES).map(([value, text]) => {
      const isTheCasesOwn = value === this.unedited[part].get(id);
      const onchange = () => this.#edit(part, id, isTheCasesOwn ? null : value);
      const radio = make("input", { type: "radio", name: part, value, onchange });
      this.#updates.push(() => (radio.checked = this.#valueOf(part, id) === value));
      return make("label", {}, radio, text);
    });
    const title = make("span", {}, ROLES[part]);
    return make("div", { role: "radiogroup", ariaLabel: ROLES[part] }, title, ...choices);
  }

  #valueOf(part, id) {
    return editOr(this.server.state.edits[part], id, this.unedited[part].get(id));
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
