// What a map answers when a place is pointed at, clicked or searched for. Names only ever enter the page as text.
const REACH_PX = 14;
const SYMBOL_PX = 6;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function stroke(d, color, width, dashes = "none") {
  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  const attributes = { d, stroke: color, "stroke-width": width, "stroke-dasharray": dashes };
  for (const [name, value] of Object.entries(attributes)) path.setAttribute(name, value);
  return path;
}

function row(label, value, note) {
  const line = element("div", "", "row");
  line.append(element("bdi", label), element("span", value.toLocaleString("en")));
  if (note) line.append(element("span", note, "caption"));
  return line;
}

class PlanMap {
  constructor(figure, number) {
    this.figure = figure;
    this.data = JSON.parse(figure.querySelector("script").textContent);
    this.view = new MapView(figure.querySelector(".map-frame"), this.data);
    this.details = figure.querySelector(".map-details");
    this.trace = this.view.svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "g"));
    this.trace.classList.add("trace");

    this.view.listen((event) => this.select(this.placeAt(event)));
    this.view.svg.addEventListener("pointermove", (event) => this.point(event));
    this.view.svg.addEventListener("pointerleave", () => this.point(null));
    figure.addEventListener("keydown", (event) => event.key === "Escape" && this.select(null));
    for (const box of figure.querySelectorAll(".map-layers input")) {
      box.addEventListener("change", () => this.showLayer(box.name, box.checked));
    }
    this.offerSearch(`places-${number}`);
  }

  showLayer(name, shown) {
    for (const group of this.view.svg.querySelectorAll(`[data-layer="${name}"]`)) {
      group.setAttribute("display", shown ? "inline" : "none");
    }
    if (name === "names") this.view.showNames = shown;
    this.view.draw();
  }

  /** The place whose symbol is under the pointer, the uppermost first; or else the nearest within reach. */
  placeAt(event) {
    const [x, y] = this.view.locate(event);
    const shown = new Set([...this.figure.querySelectorAll(".map-layers input:checked")].map((box) => box.name));
    const scale = this.view.scale;
    let [best, least] = [null, REACH_PX];
    for (const place of this.data.places) {
      const away = Math.hypot(place.at[0] - x, place.at[1] - y) * scale - (place.large ? SYMBOL_PX : 0);
      if (away < least && shown.has(place.layer)) [best, least] = [place, away];
    }
    return best;
  }

  point(event) {
    const place = event?.pointerType === "mouse" && !event.buttons ? this.placeAt(event) : null;
    const tip = this.figure.querySelector(".map-tip");
    tip.hidden = !place;
    this.view.frame.classList.toggle("pointing", Boolean(place));
    if (!place) return;
    const frame = this.view.frame.getBoundingClientRect();
    tip.textContent = `${place.name} · ${place.kind}`;
    tip.style.left = `${Math.min(event.clientX - frame.left + 12, frame.width / 2 + 120, frame.width - 180)}px`;
    tip.style.top = `${Math.max(0, event.clientY - frame.top - 32)}px`;
  }

  offerSearch(id) {
    const [input, list] = [this.figure.querySelector("[type=search]"), this.figure.querySelector("datalist")];
    const entry = ({ name, kind, id }) => (id === name ? `${name} (${kind})` : `${name} (${kind} ${id})`);
    list.id = id;
    input.setAttribute("list", id);
    const fill = () => list.append(...this.data.places.map((place) => new Option(entry(place))));
    input.addEventListener("focus", fill, { once: true });
    input.addEventListener("change", () => {
      const query = input.value.trim().toLowerCase();
      const place =
        this.data.places.find((one) => [entry(one), one.name, one.id].some((text) => text.toLowerCase() === query)) ??
        this.data.places.find((one) => query && one.name.toLowerCase().includes(query));
      this.select(place);
      if (place) this.view.centre = [...place.at];
      this.view.draw();
    });
  }

  select(place) {
    this.details.hidden = !place;
    this.view.frame.classList.toggle("tracing", Boolean(place));
    this.trace.replaceChildren(...(place ? this.strokesOf(place) : []));
    this.details.replaceChildren(...(place ? this.describe(place) : []));
  }

  strokesOf(place) {
    const legs = (place.routes ?? []).flatMap((route) => this.data.routes[route].legs);
    const spot = `M${place.at.join(" ")}h.001`;
    return [
      ...legs.map(([d]) => stroke(d, "#fff", 8)),
      ...legs.map(([d, color]) => stroke(d, color, 4.5)),
      ...(place.vans ? [stroke(place.vans, "#1c2733", 1.5, "4 4")] : []),
      ...[["#fff", 21], ["#c8401e", 17], ["#fff", 7]].map(([color, width]) => stroke(spot, color, width)),
    ];
  }

  describe(place) {
    const { depots, outcomes, routes } = this.data;
    const close = element("button", "×");
    close.setAttribute("aria-label", "Close");
    close.addEventListener("click", () => this.select(null));
    const list = (title, rows) => (rows.length ? [element("h4", title), ...rows] : []);
    const pairs = (place.pairs ?? []).map(([depot, parcels, outcome]) => row(depots[depot], parcels, outcomes[outcome]));
    const ways = (place.routes ?? []).map((route) => routes[route]);
    return [
      close,
      element("h3", place.name),
      element("p", place.id === place.name ? place.kind : `${place.kind} · ${place.id}`, "caption"),
      ...place.facts.map((fact) => row(...fact)),
      ...list("Parcels a day, by depot", pairs),
      ...list("Rail routes, with all their parcels a day", ways.map((way) => row(way.ends, way.parcels, way.via))),
    ];
  }
}

document.querySelectorAll(".map").forEach((figure, number) => new PlanMap(figure, number));
