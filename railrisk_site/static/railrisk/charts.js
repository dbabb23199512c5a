// Draws each chart from the figure inside it, in the product's one theme.

const plotlyUrl = document.currentScript.dataset.plotly;
let plotly = window.Plotly && Promise.resolve(); // a report carries its own
const printed = Boolean(plotly);

// Plotly is large, so the numbers show first and pages without a chart never fetch it.
function loadPlotly() {
  plotly ??= new Promise((resolve) => {
    document.head.append(Object.assign(document.createElement("script"), { src: plotlyUrl, onload: resolve }));
  });
  return plotly;
}

const AXIS = { automargin: true, gridcolor: "#e9edf1", zerolinecolor: "#8793a0", title: { standoff: 8 } };
const THEME = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2733" },
    margin: { l: 10, r: 16, t: 30, b: 10 },
    legend: { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#8793a0", font: { color: "#1c2733" } },
    hovermode: "closest",
    xaxis: AXIS,
    yaxis: { ...AXIS, ticklabelstandoff: 6 },
  },
};
const CONFIG = { responsive: !printed, staticPlot: printed, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };

// On a phone, long names would leave no room for the data. The hover and the table keep them whole.
function fitToPhone(layout) {
  const shorten = (name) => (name.length > 22 ? name.slice(0, 21).replace(/&[^;]*$/, "") + "…" : name);
  if (layout.yaxis.ticktext) layout.yaxis.ticktext = layout.yaxis.ticktext.map(shorten);
  Object.assign(layout, { font: { size: 10 }, dragmode: false });
}

async function drawCharts() {
  for (const source of document.querySelectorAll(".chart > script")) {
    const chart = source.parentElement;
    const { data, layout } = JSON.parse(source.textContent);
    source.remove();
    const phone = chart.clientWidth < 520;
    if (phone) fitToPhone(layout);
    loadPlotly().then(() => Plotly.newPlot(chart, data, { ...layout, template: THEME }, { ...CONFIG, displayModeBar: !phone && !printed && "hover" }));
  }
}

drawCharts();
document.addEventListener("htmx:afterSettle", drawCharts);
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (target.classList?.contains("js-plotly-plot")) Plotly.purge(target);
});
