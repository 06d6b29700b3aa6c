// The report's map, on which places are selected and depots dragged. Each answer replaces it,
// and the view, the layers, the selection and the focus carry over.
import { byId, make } from "./dom.js";
import { PlanMap } from "./report-map.js";

const LEAST_DRAG_PX = 5;
const GHOST_PX = 18;
const STATION_KINDS = ["station", "freight station", "hub"];

/** A station stays the same place when a new plan gives it another role. */
function identity(place) {
  return place && `${STATION_KINDS.includes(place.kind) ? "station" : place.kind} ${place.id}`;
}

class SelectingMap extends PlanMap {
  select(place) {
    super.select(place);
    this.onSelect?.(place);
  }
}

export class EditableMap {
  #map = null;
  #selected = null;
  #released = Promise.resolve();

  constructor(editor) {
    this.editor = editor;
    this.holder = byId("map");
    this.holder.addEventListener("pointerdown", (event) => this.#onPress(event), { capture: true });
    byId("find").addEventListener("change", () => this.#find());
    byId("site").addEventListener("keydown", (event) => {
      if (event.key !== "Escape") return;
      this.#map.select(null);
      byId("find").focus();
    });
  }

  /** Resolves when no pointer holds the map, which may then be replaced. */
  atRest() {
    return this.#released;
  }

  show(html, depotPositions) {
    const old = this.#map;
    const hadFocus = this.holder.contains(document.activeElement);
    this.depotPositions = depotPositions;
    this.holder.innerHTML = html;
    const map = new SelectingMap(this.holder.firstElementChild, "edited");
    this.#map = map;
    this.#foldLegend(old?.figure.querySelector("details").open ?? false);
    byId("place").replaceChildren(map.details);
    if (old) this.#carryOver(old);
    else this.#listPlaces();
    map.view.draw();
    map.select(map.data.places.find((place) => identity(place) === this.#selected));
    map.onSelect = (place) => this.#select(place);
    if (!map.details.hasChildNodes()) this.#select(null);
    if (hadFocus) map.view.frame.focus();
  }

  #carryOver(old) {
    old.view.close();
    this.#map.view.zoom = old.view.zoom;
    this.#map.view.centre = old.view.centre;
    for (const { name } of old.figure.querySelectorAll(".map-layers input:not(:checked)")) {
      const box = this.holder.querySelector(`.map-layers input[name="${name}"]`);
      if (box) box.checked = false;
      this.#map.showLayer(name, false);
    }
  }

  /** The marks of what changed stay in sight; the rest of the legend folds away. */
  #foldLegend(open) {
    const layers = this.holder.querySelector(".map-layers");
    const changes = layers.querySelector("div:has([name=changes]) .legend");
    const legend = make("details", { open }, make("summary", {}, "Legend and layers"), layers);
    this.holder.querySelector(".map-side").replaceChildren(legend);
    if (changes) legend.before(changes.cloneNode(true));
  }

  #listPlaces() {
    const isEditable = (place) => place.kind === "depot" || STATION_KINDS.includes(place.kind);
    this.editablePlaces = new Map(
      this.#map.data.places
        .filter(isEditable)
        .map((place) => [`${place.name} (${identity(place)})`, identity(place)]),
    );
    byId("places").append(...[...this.editablePlaces.keys()].map((entry) => new Option(entry)));
  }

  #find() {
    const map = this.#map;
    const query = byId("find").value.trim();
    if (!map || !query) return;
    const listed = this.editablePlaces.get(query);
    const place =
      map.data.places.find((one) => identity(one) === listed) ?? map.find(query.toLowerCase());
    map.select(place);
    if (!place) {
      byId("hint").textContent = `No place is called “${query}”.`;
      return;
    }
    map.view.centre = [...place.at];
    map.view.draw();
    byId("find").value = "";
    byId("site").focus();
  }

  #select(place) {
    this.#selected = identity(place);
    byId("hint").hidden = Boolean(place);
    if (place?.kind === "depot") this.editor.showDepot(place);
    else if (STATION_KINDS.includes(place?.kind)) this.editor.showStation(place);
    else this.editor.hide();
  }

  #onPress(event) {
    if (!this.#map || event.button !== 0 || !event.isPrimary) return;
    const pressing = new AbortController();
    const { signal } = pressing;
    this.#released = new Promise((resolve) => {
      for (const end of ["pointerup", "pointercancel"]) {
        // After the click that follows, which must find the map that was pressed.
        const release = () => setTimeout(() => resolve(pressing.abort()));
        addEventListener(end, release, { signal });
      }
    });
    const place = this.#map.view.svg.contains(event.target) && this.#map.placeAt(event);
    if (place?.kind === "depot") this.#drag(place, event, signal);
  }

  #drag(depot, press, signal) {
    press.stopPropagation(); // or the map would pan
    const { view } = this.#map;
    const position = this.depotPositions.get(depot.id);
    const [startX, startY] = view.locate(press);
    const ghost = make("div", { className: "ghost", hidden: true });
    view.frame.append(ghost);
    const hasTravelled = (event) =>
      Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) >= LEAST_DRAG_PX;

    const follow = (event) => {
      const frame = view.frame.getBoundingClientRect();
      ghost.hidden = !hasTravelled(event);
      ghost.style.left = `${event.clientX - frame.left - GHOST_PX / 2}px`;
      ghost.style.top = `${event.clientY - frame.top - GHOST_PX / 2}px`;
    };
    const drop = async (event) => {
      const isOnTheMap = view.frame.contains(document.elementFromPoint(event.x, event.y));
      // The click that ends a drag would select whatever lies under the depot.
      addEventListener("click", (click) => click.stopPropagation(), { capture: true, signal });
      this.#map.select(depot);
      if (!hasTravelled(event) || !isOnTheMap) return ghost.remove();
      const [x, y] = view.locate(event);
      const eastKm = (x - startX) * view.kmPerUnit;
      const northKm = (startY - y) * view.kmPerUnit;
      const isMoved = await this.editor.moveDepot(depot.id, position, eastKm, northKm);
      if (!isMoved) ghost.remove();
    };
    addEventListener("pointermove", follow, { signal });
    addEventListener("pointerup", drop, { signal });
    addEventListener("pointercancel", () => ghost.remove(), { signal });
  }
}
