// Shows one of a slider's blocks at a time. Without scripts, and in print, all are shown.
for (const slider of document.querySelectorAll(".slider")) {
  const input = slider.querySelector(".slider-control input");
  const stops = [...slider.querySelectorAll(".slider-stops button")];
  const slides = [...slider.querySelectorAll(".slide")];

  const show = (shown) => {
    input.value = shown;
    input.setAttribute("aria-valuetext", stops[shown].textContent);
    slides.forEach((slide, index) => slide.classList.toggle("away", index !== shown));
    stops.forEach((stop, index) => stop.setAttribute("aria-pressed", index === shown));
  };
  input.addEventListener("input", () => show(input.valueAsNumber));
  stops.forEach((stop, index) => stop.addEventListener("click", () => show(index)));
  show(0);
}
