// Moves a map's view by mouse, touch and keys.
const LONGEST_TAP_PX = 5;
const MOST_WHEEL_STEP = 40;
const KEY_STEP_PX = 60;
const KEY_MOVES = {
  ArrowLeft: [-KEY_STEP_PX, 0],
  ArrowRight: [KEY_STEP_PX, 0],
  ArrowUp: [0, -KEY_STEP_PX],
  ArrowDown: [0, KEY_STEP_PX],
};
const KEY_ZOOMS = { "+": 2, "=": 2, "-": 0.5 };

function distanceBetween(a, b) {
  return Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
}

/** One pointer drags, and two pinch. `onTap` gets a click that was no drag. */
function listenToPointers(view, onTap) {
  const pointers = new Map();
  let travelledPx = 0;
  view.svg.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (!pointers.size) travelledPx = 0;
    pointers.set(event.pointerId, event);
    view.svg.setPointerCapture(event.pointerId);
  });
  view.svg.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    pointers.set(event.pointerId, event);
    travelledPx += distanceBetween(before, event);
    if (other) {
      const spread = distanceBetween(event, other) / (distanceBetween(before, other) || 1);
      view.zoomBy(spread, view.locate(other));
    } else {
      view.moveBy(before.clientX - event.clientX, before.clientY - event.clientY);
    }
  });
  for (const end of ["pointerup", "pointercancel"]) {
    view.svg.addEventListener(end, (event) => pointers.delete(event.pointerId));
  }
  view.svg.addEventListener("click", (event) => {
    if (travelledPx < LONGEST_TAP_PX) onTap(event);
  });
  view.svg.addEventListener("dblclick", (event) => view.zoomBy(2, view.locate(event)));
}

function listenToWheel(view) {
  const onWheel = (event) => {
    // A bare wheel scrolls the page past the map, unless the reader is at work in it.
    if (!event.ctrlKey && !event.metaKey && view.zoom === 1) return;
    event.preventDefault();
    const step = clamp(event.deltaY, -MOST_WHEEL_STEP, MOST_WHEEL_STEP);
    view.zoomBy(Math.exp(-step / 120), view.locate(event));
  };
  view.svg.addEventListener("wheel", onWheel, { passive: false });
}

function listenToButtons(view) {
  for (const button of view.frame.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => view.zoomBy(Number(button.dataset.zoom)));
  }
}

function listenToKeys(view) {
  view.frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    const move = KEY_MOVES[event.key];
    const factor = KEY_ZOOMS[event.key];
    if (move) view.moveBy(...move);
    if (factor) view.zoomBy(factor);
    if (move || factor) event.preventDefault();
  });
}
