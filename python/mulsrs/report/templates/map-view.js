// Pans and zooms a map's SVG, holding its symbols, line widths and names at a readable size.
const MOST_ZOOM = 40;

class MapView {
  constructor(frame, { kmPerUnit, nameZooms }) {
    Object.assign(this, { frame, kmPerUnit, nameZooms, zoom: 1, printing: false, showNames: true });
    this.svg = frame.querySelector("svg");
    ({ width: this.width, height: this.height } = this.svg.viewBox.baseVal);
    this.centre = [this.width / 2, this.height / 2];

    const withNumbers = (selector, attribute) =>
      [...this.svg.querySelectorAll(selector)].map((node) => [node, node.getAttribute(attribute).match(/-?[\d.]+/g)]);
    this.pins = withNumbers(".pin", "transform");
    this.shifted = withNumbers(".shifted", "transform");
    this.strokes = withNumbers("[stroke-width]:not(.pin *)", "stroke-width");
    this.dots = withNumbers('[data-layer="customers"] path', "stroke-width");
    this.dashes = withNumbers("[stroke-dasharray]", "stroke-dasharray");

    new ResizeObserver(() => this.draw()).observe(frame);
    for (const event of ["beforeprint", "afterprint"]) {
      addEventListener(event, () => {
        this.printing = event === "beforeprint";
        this.draw();
      });
    }
  }

  /** Screen pixels to one unit of the drawing. */
  get scale() {
    const onPaper = this.frame.closest(".abreast") ? 0.58 : 1;
    return this.zoom * (this.printing ? onPaper : this.frame.clientWidth / this.width || 1);
  }

  /** The point of the drawing under a pointer. */
  locate({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return [x, y];
  }

  moveBy(dx, dy) {
    this.centre = [this.centre[0] + dx / this.scale, this.centre[1] + dy / this.scale];
    this.draw();
  }

  zoomBy(factor, about = this.centre) {
    const zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    this.centre = this.centre.map((value, axis) => about[axis] + ((value - about[axis]) * this.zoom) / zoom);
    this.zoom = zoom;
    this.draw();
  }

  draw() {
    const span = [this.width / this.zoom, this.height / this.zoom];
    this.centre = [this.width, this.height].map((whole, axis) =>
      Math.min(whole - span[axis] / 2, Math.max(span[axis] / 2, this.centre[axis])),
    );
    this.svg.setAttribute("viewBox", [...this.centre.map((value, axis) => value - span[axis] / 2), ...span].join(" "));
    this.frame.classList.toggle("zoomed", this.zoom > 1);
    this.drawSymbols();
    this.drawScaleBar();
  }

  drawSymbols() {
    // On a small map, symbols shrink with it, and names less so.
    const symbol = Math.min(1.15, Math.max(0.55, this.scale ** 0.6)) / this.scale;
    const name = Math.min(1.1, Math.max(0.9, this.scale)) / this.scale;
    const names = this.nameZooms.findLast((zoom) => zoom <= 1.02 / name) ?? this.nameZooms[0];
    for (const zoom of this.nameZooms) {
      const shown = this.showNames && zoom === names;
      this.svg.querySelector(`[data-layer="names-${zoom}"]`).setAttribute("display", shown ? "inline" : "none");
    }
    this.svg.querySelector('[data-layer="scale"]').setAttribute("display", this.zoom > 1 ? "none" : "inline");
    if (symbol === this.symbol) return;
    this.symbol = symbol;
    const scaled = (numbers) => numbers.map((number) => number * symbol).join(" ");
    for (const [node, [x, y]] of this.pins) {
      const size = node.lastChild.tagName === "text" ? name : symbol;
      node.setAttribute("transform", `translate(${x} ${y}) scale(${size})`);
    }
    for (const [node, shift] of this.shifted) node.setAttribute("transform", `translate(${scaled(shift)})`);
    for (const [node, width] of this.strokes) node.setAttribute("stroke-width", scaled(width));
    // Customers are many, so they start small and grow as room opens up.
    const growth = Math.min(1.8, this.zoom ** 0.35);
    for (const [node, [width]] of this.dots) node.setAttribute("stroke-width", scaled([width * growth]));
    for (const [node, dashes] of this.dashes) node.setAttribute("stroke-dasharray", scaled(dashes));
  }

  drawScaleBar() {
    const least = (50 / this.scale) * this.kmPerUnit;
    const power = 10 ** Math.floor(Math.log10(least));
    const km = [1, 2, 5, 10].map((step) => step * power).find((length) => length >= least);
    const bar = this.frame.querySelector(".map-scale");
    bar.style.width = `${(km / this.kmPerUnit) * this.scale}px`;
    bar.textContent = km < 1 ? `${Math.round(km * 1000)} m` : `${km} km`;
  }

  /** Wires up mouse, touch and keys. `onTap` gets a click that was no drag. */
  listen(onTap) {
    const pointers = new Map();
    const spread = ([a, b]) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    let travelled = 0;
    this.svg.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      if (!pointers.size) travelled = 0;
      pointers.set(event.pointerId, event);
      this.svg.setPointerCapture(event.pointerId);
    });
    this.svg.addEventListener("pointermove", (event) => {
      const last = pointers.get(event.pointerId);
      if (!last) return;
      const before = [...pointers.values()];
      pointers.set(event.pointerId, event);
      const [dx, dy] = [last.clientX - event.clientX, last.clientY - event.clientY];
      travelled += Math.hypot(dx, dy);
      if (pointers.size === 1) return this.moveBy(dx, dy);
      const other = before.find((pointer) => pointer !== last);
      this.zoomBy(spread([event, other]) / (spread([last, other]) || 1), this.locate(other));
    });
    for (const end of ["pointerup", "pointercancel"]) {
      this.svg.addEventListener(end, (event) => pointers.delete(event.pointerId));
    }
    this.svg.addEventListener("click", (event) => travelled < 5 && onTap(event));
    this.svg.addEventListener("dblclick", (event) => this.zoomBy(2, this.locate(event)));
    const onWheel = (event) => {
      // A bare wheel scrolls the page past the map, unless the reader is at work in it.
      if (!event.ctrlKey && !event.metaKey && this.zoom === 1) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 120), this.locate(event));
    };
    this.svg.addEventListener("wheel", onWheel, { passive: false });
    for (const button of this.frame.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.zoomBy(Number(button.dataset.zoom)));
    }
    this.frame.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.ctrlKey || event.metaKey || !(move || factor)) return;
      event.preventDefault();
      if (move) this.moveBy(...move);
      else this.zoomBy(factor);
    });
  }
}
