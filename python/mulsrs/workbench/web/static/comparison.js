// Two variants side by side. The server has escaped every text in the HTML.
import { byId } from "./dom.js";
import { hideSurplusMarks } from "./editable-map.js";
import { PlanMap } from "./report-map.js";

export class Comparison {
  #maps = [];
  #listed = null;
  #wanted = null;

  constructor(server) {
    this.server = server;
    this.selects = [byId("first"), byId("second")];
    for (const select of this.selects) select.addEventListener("change", () => this.refresh());
    server.onState(({ variants }) => this.#list(variants));
  }

  /** At first, and when a variant is kept or removed, the two newest are chosen. */
  #list(variants) {
    const listed = JSON.stringify(variants.map(({ number, name }) => [number, name]));
    if (listed === this.#listed) return;
    this.#listed = listed;
    this.#wanted = null;
    this.selects.forEach((select, side) => {
      select.replaceChildren(...variants.map(({ number, name }) => new Option(name, number)));
      select.selectedIndex = Math.max(0, variants.length - 2 + side);
    });
    this.refresh();
  }

  async refresh() {
    const [first, second] = this.selects.map((select) => Number(select.value));
    const wanted = `${first} ${second}`;
    if (byId("compare").hidden || wanted === this.#wanted) return;
    this.#wanted = wanted;
    if (this.selects[0].length < 2) return this.#show("", "Keep two variants to compare them.");
    this.#show("", "Comparing…");
    const { html, fault } = await this.server.actAlongside("compare", { first, second });
    if (wanted === this.#wanted) this.#show(html ?? "", fault ?? "");
  }

  #show(html, message) {
    for (const map of this.#maps) map.view.close();
    byId("compare-message").textContent = message;
    byId("comparison").innerHTML = html;
    const figures = [...byId("comparison").querySelectorAll(".map")];
    this.#maps = figures.map((figure, side) => new PlanMap(figure, `compared-${side}`));
    this.#maps.forEach(hideSurplusMarks);
  }
}
