// Pans and zooms a map's SVG, holding its symbols, line widths and names at a readable size.
const MOST_ZOOM = 40;
const LEAST_SCALE_BAR_PX = 50;
const PRINTED_ABREAST_SCALE = 0.58;
const PRINT_EVENTS = ["beforeprint", "afterprint"];

function clamp(value, least, most) {
  return Math.min(most, Math.max(least, value));
}

class MapView {
  zoom = 1;
  isPrinting = false;
  showsNames = true;

  constructor(frame, { kmPerUnit, nameZooms }) {
    this.frame = frame;
    this.kmPerUnit = kmPerUnit;
    this.nameZooms = nameZooms;
    this.svg = frame.querySelector("svg");
    this.width = this.svg.viewBox.baseVal.width;
    this.height = this.svg.viewBox.baseVal.height;
    this.centre = [this.width / 2, this.height / 2];

    this.pins = this.withNumbers(".pin", "transform");
    this.shifted = this.withNumbers(".shifted", "transform");
    this.strokes = this.withNumbers("[stroke-width]:not(.pin *)", "stroke-width");
    this.dots = this.withNumbers('[data-layer="customers"] path', "stroke-width");
    this.dashes = this.withNumbers("[stroke-dasharray]", "stroke-dasharray");

    this.resizing = new ResizeObserver(() => this.draw());
    this.resizing.observe(frame);
    this.onPrint = (event) => {
      this.isPrinting = event.type === "beforeprint";
      this.draw();
    };
    for (const event of PRINT_EVENTS) addEventListener(event, this.onPrint);
  }

  /** Lets go of the window, which would keep a replaced map in memory. */
  close() {
    this.resizing.disconnect();
    for (const event of PRINT_EVENTS) removeEventListener(event, this.onPrint);
  }

  /** Each node that matches, with the numbers in one of its attributes as they were drawn. */
  withNumbers(selector, attribute) {
    const nodes = [...this.svg.querySelectorAll(selector)];
    return nodes.map((node) => [node, node.getAttribute(attribute).match(/-?[\d.]+/g)]);
  }

  /** Screen pixels to one unit of the drawing. */
  get scale() {
    if (!this.isPrinting) {
      const { clientWidth, clientHeight } = this.frame;
      return this.zoom * (Math.min(clientWidth / this.width, clientHeight / this.height) || 1);
    }
    return this.frame.closest(".abreast") ? this.zoom * PRINTED_ABREAST_SCALE : this.zoom;
  }

  /** The point of the drawing under a pointer. */
  locate({ clientX, clientY }) {
    const fromScreen = this.svg.getScreenCTM().inverse();
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(fromScreen);
    return [x, y];
  }

  moveBy(dx, dy) {
    const [x, y] = this.centre;
    this.centre = [x + dx / this.scale, y + dy / this.scale];
    this.draw();
  }

  zoomBy(factor, about = this.centre) {
    const zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const shrink = this.zoom / zoom;
    this.centre = this.centre.map((value, axis) => about[axis] + (value - about[axis]) * shrink);
    this.zoom = zoom;
    this.draw();
  }

  showLayer(name, isShown) {
    for (const group of this.svg.querySelectorAll(`[data-layer="${name}"]`)) {
      group.setAttribute("display", isShown ? "inline" : "none");
    }
  }

  draw() {
    const width = this.width / this.zoom;
    const height = this.height / this.zoom;
    const x = clamp(this.centre[0], width / 2, this.width - width / 2);
    const y = clamp(this.centre[1], height / 2, this.height - height / 2);
    this.centre = [x, y];
    this.svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
    this.frame.classList.toggle("zoomed", this.zoom > 1);
    this.showLayer("scale", this.zoom === 1);

    // On a small map, symbols shrink with it, and names less so.
    const symbolSize = clamp(this.scale ** 0.6, 0.55, 1.15) / this.scale;
    const nameSize = clamp(this.scale, 0.9, 1.1) / this.scale;
    this.chooseNames(nameSize);
    if (symbolSize !== this.symbolSize) this.resizeSymbols(symbolSize, nameSize);
    this.drawScaleBar();
  }

  /** Shows the fullest set of names that has room at this size. */
  chooseNames(nameSize) {
    const hasRoom = (zoom) => zoom * nameSize <= 1.02;
    const chosen = this.nameZooms.findLast(hasRoom) ?? this.nameZooms[0];
    for (const zoom of this.nameZooms) {
      this.showLayer(`names-${zoom}`, this.showsNames && zoom === chosen);
    }
  }

  resizeSymbols(symbolSize, nameSize) {
    this.symbolSize = symbolSize;
    const scaled = (numbers) => numbers.map((number) => number * symbolSize).join(" ");
    for (const [node, [x, y]] of this.pins) {
      const size = node.lastChild.tagName === "text" ? nameSize : symbolSize;
      node.setAttribute("transform", `translate(${x} ${y}) scale(${size})`);
    }
    for (const [node, shift] of this.shifted) {
      node.setAttribute("transform", `translate(${scaled(shift)})`);
    }
    for (const [node, width] of this.strokes) {
      node.setAttribute("stroke-width", scaled(width));
    }
    // Customers are many, so they start small and grow as room opens up.
    const growth = Math.min(1.8, this.zoom ** 0.35);
    for (const [node, [width]] of this.dots) {
      node.setAttribute("stroke-width", scaled([width * growth]));
    }
    for (const [node, dashes] of this.dashes) {
      node.setAttribute("stroke-dasharray", scaled(dashes));
    }
  }

  drawScaleBar() {
    const kmPerPixel = this.kmPerUnit / this.scale;
    const leastKm = LEAST_SCALE_BAR_PX * kmPerPixel;
    const power = 10 ** Math.floor(Math.log10(leastKm));
    const roundLengths = [1, 2, 5, 10].map((step) => step * power);
    const km = roundLengths.find((length) => length >= leastKm);
    const bar = this.frame.querySelector(".map-scale");
    bar.style.width = `${km / kmPerPixel}px`;
    bar.textContent = km < 1 ? `${Math.round(km * 1000)} m` : `${km} km`;
  }
}
