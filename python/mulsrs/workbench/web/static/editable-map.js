// The report's map, on which places are selected and depots dragged. Each answer replaces it,
// and the view, the layers, the selection and the focus carry over.
import { byId, make } from "./dom.js";
import { outlineOf } from "./map-tools.js";
import { PlanMap } from "./report-map.js";

const LEAST_DRAG_PX = 5;
const GHOST_PX = 18;
const SNAP_PX = 8;
const STATION_KINDS = ["station", "freight station", "hub", "entry"];
const TERMINAL_KINDS = ["terminal", "lockers"];

/** A station stays the same place when a new plan gives it another role. */
function identity(place) {
  return place && `${kindOf(place)} ${place.id}`;
}

function kindOf({ kind }) {
  if (STATION_KINDS.includes(kind)) return "station";
  return TERMINAL_KINDS.includes(kind) ? "terminal" : kind;
}

/** After a large edit, the marks that would bury the map wait until they are asked for. */
export function hideSurplusMarks(map) {
  for (const box of map.figure.querySelectorAll("[name=more-changes]")) box.checked = false;
  map.showLayer("more-changes", false);
}

function distance(event, other) {
  return Math.hypot(event.clientX - other.clientX, event.clientY - other.clientY);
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
  #sketch = [];

  constructor(editor, tools) {
    this.editor = editor;
    this.tools = tools;
    tools.onChange = () => this.#drawSketch();
    tools.onAdded = (id) => (this.#selected = `terminal ${id}`);
    this.holder = byId("map");
    this.holder.addEventListener("pointerdown", (event) => this.#onPress(event), { capture: true });
    this.holder.addEventListener("dblclick", (event) => this.#onDoubleClick(event), true);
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

  show({ map: html, depots, stations }) {
    const old = this.#map;
    const hadFocus = this.holder.contains(document.activeElement);
    this.depotPositions = new Map(depots);
    this.stationPositions = new Map(stations);
    this.holder.innerHTML = html;
    const map = new SelectingMap(this.holder.firstElementChild, "edited");
    this.#map = map;
    this.#foldLegend(old?.figure.querySelector("details").open ?? false);
    byId("place").replaceChildren(map.details);
    if (old) this.#carryOver(old);
    if (!old?.figure.querySelector("[name=more-changes]:checked")) hideSurplusMarks(map);
    this.#listPlaces();
    this.#drawSketch();
    map.view.draw();
    const selected = this.#placeCalled(this.#selected) ?? this.#placeCalled(this.editor.subject);
    map.select(selected);
    map.onSelect = (place) => this.#select(place);
    this.#select(selected);
    if (hadFocus) map.view.frame.focus();
  }

  #placeCalled(wanted) {
    return this.#map.data.places.find((place) => identity(place) === wanted);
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
    const changes = make("div", { className: "map-layers" });
    changes.append(...layers.querySelectorAll("div:has([name$=changes])"));
    const legend = make("details", { open }, make("summary", {}, "Legend and layers"), layers);
    const parts = changes.hasChildNodes() ? [changes, legend] : [legend];
    this.holder.querySelector(".map-side").replaceChildren(...parts);
  }

  #listPlaces() {
    const listed = new Map(
      this.#map.data.places
        .filter((place) => this.editor.offers(kindOf(place)))
        .map((place) => [`${place.name} (${identity(place)})`, identity(place)]),
    );
    this.editablePlaces = listed;
    byId("places").replaceChildren(...[...listed.keys()].map((entry) => new Option(entry)));
  }

  #find() {
    const map = this.#map;
    const query = byId("find").value.trim();
    if (!map || !query) return;
    const listed = this.#placeCalled(this.editablePlaces.get(query));
    const place = listed ?? map.find(query.toLowerCase());
    if (place && this.tools.tool) {
      byId("find").value = "";
      return this.#pointAt(place.at);
    }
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
    byId("hint").textContent = this.editor.hint;
    this.editor.show(place && kindOf(place), place);
  }

  /** The nearest station tells where a point of the drawing lies in the case. */
  #pointAt(at) {
    const { data, view } = this.#map;
    const away = (place) => Math.hypot(place.at[0] - at[0], place.at[1] - at[1]);
    const stations = data.places.filter((place) => kindOf(place) === "station");
    const nearest = stations.reduce((best, place) => (away(place) < away(best) ? place : best));
    const eastKm = (at[0] - nearest.at[0]) * view.kmPerUnit;
    const northKm = (nearest.at[1] - at[1]) * view.kmPerUnit;
    const position = this.editor.shifted(this.stationPositions.get(nearest.id), eastKm, northKm);
    const station = away(nearest) * view.scale < SNAP_PX ? nearest.id : null;
    this.tools.pointAt({ at, position, station });
  }

  #drawSketch() {
    for (const node of this.#sketch) node.remove();
    this.#sketch = outlineOf(this.tools.corners);
    this.#map?.view.svg.append(...this.#sketch);
  }

  /** With a tool in hand, a click is the tool's, and a drag still moves the map. */
  #useTool(press, signal) {
    const onClick = (click) => {
      click.stopPropagation();
      if (distance(click, press) >= LEAST_DRAG_PX) return;
      const at = this.#map.view.locate(click);
      const [first] = this.tools.corners;
      const fromFirst = first && Math.hypot(first.at[0] - at[0], first.at[1] - at[1]);
      if (first && fromFirst * this.#map.view.scale < SNAP_PX) this.tools.finish();
      else this.#pointAt(at);
    };
    addEventListener("click", onClick, { capture: true, signal });
  }

  #onDoubleClick(event) {
    if (!this.tools.tool) return;
    event.stopPropagation(); // or the map would zoom
    this.tools.finish();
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
    if (!this.#map.view.svg.contains(event.target)) return;
    if (this.tools.tool) return this.#useTool(event, signal);
    const place = this.#map.placeAt(event);
    if (place?.kind === "depot") this.#drag(place, event, signal);
  }

  #drag(depot, press, signal) {
    press.stopPropagation(); // or the map would pan
    const { view } = this.#map;
    const position = this.depotPositions.get(depot.id);
    const [startX, startY] = view.locate(press);
    const ghost = make("div", { className: "ghost", hidden: true });
    view.frame.append(ghost);
    const hasTravelled = (event) => distance(event, press) >= LEAST_DRAG_PX;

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
