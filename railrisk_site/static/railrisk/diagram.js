// Zooming, searching and saving a diagram. Folding is done by the server, through the links inside it.
const diagramOf = (tool) => tool.closest(".diagram-frame").querySelector("svg");

function zoom(svg, factor) {
  const { width, height } = svg.viewBox.baseVal;
  const wanted = factor === "fit" ? svg.parentElement.clientWidth / width : (svg.width.baseVal.value / width) * factor;
  const scale = Math.min(3, Math.max(0.05, wanted));
  svg.setAttribute("width", width * scale);
  svg.setAttribute("height", height * scale);
}

// The file must stand alone, so it gets the styles that the page gave it, and loses the controls.
function save(svg) {
  const copy = svg.cloneNode(true);
  const twins = copy.querySelectorAll("*");
  const properties = ["fill", "stroke", "stroke-width", "stroke-dasharray", "paint-order", "font-family", "font-size", "font-weight", "text-anchor"];
  svg.querySelectorAll("*").forEach((element, n) => {
    const style = getComputedStyle(element);
    if (element.matches("path, rect, circle, text")) for (const name of properties) twins[n].setAttribute(name, style.getPropertyValue(name));
  });
  for (const control of copy.querySelectorAll(".control, .caption")) control.remove();
  for (const link of copy.querySelectorAll("a")) link.replaceWith(...link.childNodes);
  const file = new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "diagram.svg" }).click();
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset?.zoom) zoom(diagramOf(target), target.dataset.zoom);
  if (target.matches("[data-save-svg]")) save(diagramOf(target));
});

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-find]")) return;
  const wanted = target.value.trim().toLowerCase();
  const svg = diagramOf(target);
  for (const node of svg.querySelectorAll(".node, .net > text")) node.classList.toggle("found", Boolean(wanted) && node.firstChild.textContent.toLowerCase().includes(wanted));
  svg.querySelector(".found")?.scrollIntoView({ block: "nearest", inline: "center" });
});

// Most of a large tree is folded away, so Enter asks the server to search all of it.
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || !target.matches("[data-find]") || !diagramOf(target).matches(".tree")) return;
  const address = new URL(location);
  address.searchParams.set("find", target.value);
  address.hash = "diagram";
  location.assign(address);
});
