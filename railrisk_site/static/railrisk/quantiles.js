// Draws what an expert's quantiles say while they type: the taller a block, the likelier its values.
function picture(ends) {
  const levels = ends.dataset.levels.split(" ").map(Number);
  const typed = [...ends.querySelectorAll("input")].map((input) => input.value.trim());
  const values = typed.map((text) => (/^-?[1-9]\d{0,2},\d{3}$/.test(text) || !text ? NaN : Number(text.replace(",", ".").replace("%", "e-2"))));
  const points = "log" in ends.dataset ? values.map(Math.log) : values;
  const frame = ends.nextElementSibling;
  frame.replaceChildren();
  if (!points.every((point, n) => Number.isFinite(point) && (!n || point > points[n - 1]))) return;

  const add = (parent, tag, attributes, text = "") => {
    const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    return Object.assign(element, { textContent: text });
  };
  const xs = points.map((point) => 30 + (260 * (point - points[0])) / (points.at(-1) - points[0]));
  const edges = [0, ...xs, 320];
  const masses = [...levels, 100].map((level, n) => level - (levels[n - 1] ?? 0));
  const densities = masses.map((mass, n) => mass / (edges[n + 1] - edges[n]));
  const svg = add(frame, "svg", { viewBox: "0 0 320 78", "aria-hidden": true });
  masses.forEach((mass, n) => {
    const height = Math.max(2, (44 * densities[n]) / Math.max(...densities));
    const width = edges[n + 1] - edges[n];
    add(svg, "rect", { x: edges[n], y: 60 - height, width, height });
    if (width > 24) add(svg, "text", { x: edges[n] + width / 2, y: 56 - height }, `${+mass.toFixed(2)}%`);
  });
  xs.forEach((x, n) => (n % (xs.length - 1) === 0 || (x - xs[n - 1] > 30 && xs.at(-1) - x > 30)) && add(svg, "text", { x, y: 74 }, typed[n]));
  const sure = +(levels.at(-1) - levels[0]).toFixed(2);
  const words = `You are ${sure}% sure that it lies between ${typed[0]} and ${typed.at(-1)}.${"log" in ends.dataset ? " The picture's scale is logarithmic." : ""}`;
  frame.append(Object.assign(document.createElement("p"), { className: "help", textContent: words }));
}

for (const ends of document.querySelectorAll("[data-levels]")) {
  picture(ends);
  ends.addEventListener("input", () => picture(ends));
}
