// Pointing at an item lights it up everywhere.
let litKey;
document.addEventListener("pointerover", (event) => {
  const key = event.target.closest("[data-item]")?.dataset.item;
  if (key === litKey) return;
  litKey = key;
  for (const element of document.querySelectorAll(".lit")) element.classList.remove("lit");
  if (key) for (const element of document.querySelectorAll(`[data-item="${key}"]`)) element.classList.add("lit");
});

// A pattern shrinks to fit one page of A4 or Letter, but only as far as it can still be read.
const PAGE_WIDTH = 680;
const PAGE_HEIGHT = 940;
const LEAST_ZOOM = 0.7;
addEventListener("beforeprint", () => {
  document.body.classList.add("printing");
  const sections = [...document.querySelectorAll("section")];
  const heights = sections.map((section) => section.offsetHeight);
  sections.forEach((section, index) => {
    const zoom = Math.min(1, PAGE_HEIGHT / heights[index]);
    // One that is still too tall spreads into the width that shrinking has freed.
    section.classList.toggle("spread", zoom < LEAST_ZOOM);
    section.style.width = `${zoom < LEAST_ZOOM ? PAGE_WIDTH / LEAST_ZOOM : PAGE_WIDTH}px`;
    section.style.zoom = Math.max(LEAST_ZOOM, zoom);
  });
});
addEventListener("afterprint", () => {
  document.body.classList.remove("printing");
  for (const section of document.querySelectorAll("section")) {
    section.removeAttribute("style");
    section.classList.remove("spread");
  }
});
