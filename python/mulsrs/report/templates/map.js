// What a map answers when a place is pointed at, clicked or searched for.
// Names only ever enter the page as text.
const SVG = "http://www.w3.org/2000/svg";
const REACH_PX = 14;
const SYMBOL_PX = 6;
const WHITE = "#fff";
const INK = "#1c2733";
const ALERT = "#c8401e";

function element(tag, text, className = "") {
  const node = document.createElement(tag);
  node.textContent = text;
  node.className = className;
  return node;
}

function stroke(data, color, width, dashes = "none") {
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", data);
  path.setAttribute("stroke", color);
  path.setAttribute("stroke-width", width);
  path.setAttribute("stroke-dasharray", dashes);
  return path;
}

function row(label, value, note) {
  const line = element("div", "", "row");
  line.append(element("bdi", label), element("span", value));
  if (note) line.append(element("span", note, "caption"));
  return line;
}

function titled(title, rows) {
  return rows.length ? [element("h4", title), ...rows] : [];
}

/** How the search box lists a place. */
function searchEntry({ name, kind, id }) {
  return id === name ? `${name} (${kind})` : `${name} (${kind} ${id})`;
}

class PlanMap {
  constructor(figure, number) {
    this.figure = figure;
    this.data = JSON.parse(figure.querySelector("script").textContent);
    this.view = new MapView(figure.querySelector(".map-frame"), this.data);
    this.details = figure.querySelector(".map-details");
    this.trace = document.createElementNS(SVG, "g");
    this.trace.classList.add("trace");
    this.view.svg.append(this.trace);

    listenToPointers(this.view, (event) => this.select(this.placeAt(event)));
    listenToWheel(this.view);
    listenToButtons(this.view);
    listenToKeys(this.view);
    this.view.svg.addEventListener("pointermove", (event) => this.showTip(event));
    this.view.svg.addEventListener("pointerleave", () => this.showTip(null));
    figure.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.select(null);
    });
    for (const box of figure.querySelectorAll(".map-layers input")) {
      box.addEventListener("change", () => this.showLayer(box.name, box.checked));
    }
    this.offerSearch(`places-${number}`);
  }

  showLayer(name, isShown) {
    if (name === "names") this.view.showsNames = isShown;
    this.view.showLayer(name, isShown);
    this.view.draw();
  }

  /** The place whose symbol is under the pointer, or else the nearest within reach. */
  placeAt(event) {
    const [x, y] = this.view.locate(event);
    const ticked = [...this.figure.querySelectorAll(".map-layers input:checked")];
    const shownLayers = new Set(ticked.map((box) => box.name));
    const scale = this.view.scale;
    let nearest = null;
    let nearestPx = REACH_PX;
    for (const place of this.data.places) {
      const radiusPx = place.large ? SYMBOL_PX : 0;
      const awayPx = Math.hypot(place.at[0] - x, place.at[1] - y) * scale - radiusPx;
      if (awayPx < nearestPx && shownLayers.has(place.layer)) {
        nearest = place;
        nearestPx = awayPx;
      }
    }
    return nearest;
  }

  showTip(event) {
    const isHovering = event?.pointerType === "mouse" && !event.buttons;
    const place = isHovering ? this.placeAt(event) : null;
    const tip = this.figure.querySelector(".map-tip");
    tip.hidden = !place;
    this.view.frame.classList.toggle("pointing", Boolean(place));
    if (!place) return;
    const frame = this.view.frame.getBoundingClientRect();
    const rightmost = Math.min(frame.width / 2 + 120, frame.width - 180);
    tip.textContent = `${place.name} · ${place.kind}`;
    tip.style.left = `${Math.min(event.clientX - frame.left + 12, rightmost)}px`;
    tip.style.top = `${Math.max(0, event.clientY - frame.top - 32)}px`;
  }

  offerSearch(listId) {
    const input = this.figure.querySelector("[type=search]");
    const list = this.figure.querySelector("datalist");
    list.id = listId;
    input.setAttribute("list", listId);
    const fillList = () => {
      for (const place of this.data.places) list.append(new Option(searchEntry(place)));
    };
    input.addEventListener("focus", fillList, { once: true });
    input.addEventListener("change", () => {
      const place = this.find(input.value.trim().toLowerCase());
      this.select(place);
      if (place) this.view.centre = [...place.at];
      this.view.draw();
    });
  }

  /** The place with just this name or id, or else the first whose name holds it. */
  find(query) {
    if (!query) return null;
    const spellings = (place) => [searchEntry(place), place.name, place.id];
    const isNamed = (place) => spellings(place).some((text) => text.toLowerCase() === query);
    const holdsQuery = (place) => place.name.toLowerCase().includes(query);
    return this.data.places.find(isNamed) ?? this.data.places.find(holdsQuery);
  }

  select(place) {
    this.details.hidden = !place;
    this.view.frame.classList.toggle("tracing", Boolean(place));
    this.trace.replaceChildren();
    this.details.replaceChildren();
    if (!place) return;
    this.trace.append(...this.strokesOf(place));
    this.details.append(...this.describe(place));
  }

  routesOf(place) {
    return (place.routes ?? []).map((index) => this.data.routes[index]);
  }

  strokesOf(place) {
    const legs = this.routesOf(place).flatMap((route) => route.legs);
    const strokes = [
      ...legs.map(([data]) => stroke(data, WHITE, 8)),
      ...legs.map(([data, color]) => stroke(data, color, 4.5)),
    ];
    if (place.vans) strokes.push(stroke(place.vans, INK, 1.5, "4 4"));
    const spot = `M${place.at.join(" ")}h.001`;
    const ring = [stroke(spot, WHITE, 21), stroke(spot, ALERT, 17), stroke(spot, WHITE, 7)];
    return [...strokes, ...ring];
  }

  describe(place) {
    const { depots, outcomes } = this.data;
    const close = element("button", "×");
    close.setAttribute("aria-label", "Close");
    close.addEventListener("click", () => this.select(null));
    const kind = place.id === place.name ? place.kind : `${place.kind} · ${place.id}`;
    const pairRow = ([depot, parcels, outcome]) => row(depots[depot], parcels, outcomes[outcome]);
    const routeRow = (route) => row(route.ends, route.parcels, route.via);
    return [
      close,
      element("h3", place.name),
      element("p", kind, "caption"),
      ...place.facts.map((fact) => row(...fact)),
      ...titled("Parcels a day, by depot", (place.pairs ?? []).map(pairRow)),
      ...titled("Rail routes, with all their parcels a day", this.routesOf(place).map(routeRow)),
    ];
  }
}

document.querySelectorAll(".map").forEach((figure, number) => new PlanMap(figure, number));
