"use strict";
// Names reach the page only through textContent, so they cannot become markup.
const byId = (id) => document.getElementById(id);
const overview = JSON.parse(byId("overview").textContent);
const curveData = document.querySelectorAll("script.curves");
const hidden = new Set();
const hiding = document.head.appendChild(document.createElement("style"));

function html(parent, tag, text) {
  const node = parent.appendChild(document.createElement(tag));
  if (text !== undefined) node.textContent = text;
  return node;
}

function svg(parent, tag, attributes, text) {
  const node = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return node;
}

function stroke(row) {
  const style = overview.styles[row];
  return { stroke: style.color, "stroke-dasharray": (style.dashes || []).join(" "), "stroke-width": 2, fill: "none" };
}

function swatch(parent, row) {
  const box = svg(parent, "svg", { class: "swatch", "aria-hidden": true });
  svg(box, "line", { x1: 0, x2: 26, y1: 5, y2: 5, ...stroke(row), "stroke-width": 3 });
  return box;
}

function format(v) {
  if (v !== 0 && (Math.abs(v) < 1e-3 || Math.abs(v) >= 1e5)) return v.toExponential(2).replace(/\.?0*e\+?/, "e");
  return String(Number(v.toPrecision(4)));
}

// scale maps values onto [from, to], and chooses about `count` round ticks.
function scale(values, log, from, to, count) {
  const forward = log ? Math.log10 : (v) => v;
  let low = values.reduce((a, v) => Math.min(a, forward(v)), log ? Infinity : 0);
  let high = values.reduce((a, v) => Math.max(a, forward(v)), -Infinity);
  if (high - low < (log ? 0.3 : 1e-300)) [low, high] = log ? [low - 0.15, high + 0.15] : [0, 1];
  let ticks = [];
  if (log) {
    const step = Math.ceil((high - low) / count);
    const multiples = high - low < 0.7 ? [1, 1.5, 2, 3, 5, 7] : high - low < count / 2.5 ? [1, 2, 5] : [1];
    for (let e = Math.floor(low / step) * step; e <= high; e += step) ticks.push(...multiples.map((m) => m * 10 ** e));
  } else {
    const unit = 10 ** Math.floor(Math.log10(high / count));
    const step = unit * [1, 2, 5, 10].find((m) => high / (m * unit) <= count);
    for (let i = 0; i * step <= high * 1.001; i++) ticks.push(i * step);
  }
  const pad = 0.02 * (high - low);
  ticks = ticks.filter((v) => forward(v) >= low - pad && forward(v) <= high + pad);
  return { ticks, at: (v) => from + ((forward(v) - low + pad) / (high - low + 2 * pad)) * (to - from) };
}

function drawAxes(chart, figure, box, x, y) {
  for (const v of x.ticks) {
    svg(chart, "line", { x1: x.at(v), x2: x.at(v), y1: box.top, y2: box.bottom, stroke: "#eaeef2" });
    svg(chart, "text", { x: x.at(v), y: box.bottom + 15, "text-anchor": "middle" }, format(v));
  }
  for (const v of y.ticks) {
    svg(chart, "line", { x1: box.left, x2: box.right, y1: y.at(v), y2: y.at(v), stroke: "#eaeef2" });
    svg(chart, "text", { x: box.left - 5, y: y.at(v) + 4, "text-anchor": "end" }, format(v));
  }
  svg(chart, "path", { d: `M${box.left},${box.top}V${box.bottom}H${box.right}`, stroke: "#8c959f", fill: "none" });
  svg(chart, "text", { x: (box.left + box.right) / 2, y: box.bottom + 33, "text-anchor": "middle" }, figure.x);
  svg(chart, "text", { transform: `translate(11,${(box.top + box.bottom) / 2})rotate(-90)`, "text-anchor": "middle" }, figure.y);
}

function drawSeries(chart, figure, s, x, y) {
  const points = (ys) => s.x.map((v, i) => `${x.at(v).toFixed(1)},${y.at(ys[i]).toFixed(1)}`);
  const color = overview.styles[s.row].color;
  if (s.low) svg(chart, "polygon", { points: [...points(s.low), ...points(s.high).reverse()].join(" "), fill: color, opacity: 0.16 });
  const corners = points(s.y).map((p, i) => (i === 0 ? "M" + p : figure.steps ? "H" + p.replace(",", "V") : "L" + p));
  svg(chart, "path", { class: "curve", d: corners.join(""), ...stroke(s.row) });
  if (!figure.marked) return;
  s.x.forEach((v, i) => {
    const [cx, cy] = [x.at(v), y.at(s.y[i])];
    if (s.failed[i]) svg(chart, "path", { d: `M${cx - 5},${cy - 5}l10,10m0,-10l-10,10`, stroke: color, "stroke-width": 2 });
    else svg(chart, "circle", { cx, cy, r: 3.5, fill: color });
  });
}

// showValues lists each curve's recorded point nearest to the pointer.
function showValues(event, chart, cursor, figure, series, x) {
  const at = event.clientX - chart.getBoundingClientRect().left;
  const tip = byId("tip");
  tip.replaceChildren();
  cursor.setAttribute("transform", `translate(${at},0)`);
  for (const s of series) {
    const away = (i) => (figure.steps && x.at(s.x[i]) > at ? Infinity : Math.abs(x.at(s.x[i]) - at));
    const i = s.x.reduce((best, _, k) => (away(k) < away(best) ? k : best), 0);
    const line = html(tip, "div");
    swatch(line, s.row);
    const range = s.low && s.low[i] !== s.high[i] ? ` (${format(s.low[i])} to ${format(s.high[i])})` : "";
    const value = s.failed && s.failed[i] ? "failed" : format(s.y[i]) + range;
    html(line, "span", `${overview.rows[s.row]}: ${value} at ${format(s.x[i])}`);
  }
  tip.hidden = false;
  tip.style.left = Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)) + "px";
  tip.style.top = Math.max(4, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)) + "px";
}

function draw(frame, figure, height) {
  const series = (figure.series || []).filter((s) => !hidden.has(s.row));
  if (series.length === 0) return html(frame, "p", "Nothing to draw.");
  const width = frame.clientWidth;
  const box = { left: 58, right: width - 14, top: 8, bottom: height - 40 };
  const x = scale(series.flatMap((s) => s.x), figure.log_x, box.left, box.right, Math.max(3, Math.floor(width / 75)));
  const ys = figure.steps ? [1] : series.flatMap((s) => [...s.y, ...(s.low || []), ...(s.high || [])]);
  const y = scale(ys, figure.log_y, box.bottom, box.top, 7);
  const chart = svg(frame, "svg", { class: "chart", width, height, role: "img", "aria-label": figure.title });
  drawAxes(chart, figure, box, x, y);
  for (const s of series) drawSeries(chart, figure, s, x, y);
  const cursor = svg(chart, "line", { y1: box.top, y2: box.bottom, stroke: "#8c959f", transform: "translate(-9,0)" });
  chart.addEventListener("pointermove", (event) => showValues(event, chart, cursor, figure, series, x));
  chart.addEventListener("pointerleave", () => {
    byId("tip").hidden = true;
    cursor.setAttribute("transform", "translate(-9,0)");
  });
}

function drawGrid(id, figures) {
  const grid = byId(id);
  if (!grid) return;
  grid.replaceChildren();
  for (const figure of figures) {
    const frame = html(grid, "figure");
    html(frame, "figcaption", figure.title);
    draw(frame, figure, 280);
  }
}

function drawCurves() {
  const data = curveData[byId("problem").selectedIndex];
  const figures = (data && JSON.parse(data.textContent)) || [];
  const axis = byId("axis");
  const chosen = Math.max(0, figures.findIndex((f) => f.name === axis.value));
  axis.replaceChildren(...figures.map((f, i) => new Option(`${f.name.startsWith("watched.") ? f.y : "error"} against ${f.x}`, f.name, false, i === chosen)));
  byId("curves").replaceChildren();
  draw(byId("curves"), figures[chosen] || {}, innerWidth < 600 ? 300 : 400);
}

function drawAll() {
  drawCurves();
  const sweeps = overview.sweeps || [];
  drawGrid("sweeps", sweeps.length > 6 ? [sweeps[byId("sweep").selectedIndex]] : sweeps);
  drawGrid("profiles", overview.profiles || []);
}

(overview.rows || []).forEach((name, row) => {
  const label = html(byId("legend"), "label");
  const box = Object.assign(html(label, "input"), { type: "checkbox", checked: true });
  swatch(label, row);
  html(label, "span", name);
  box.addEventListener("change", () => {
    if (box.checked) hidden.delete(row);
    else hidden.add(row);
    hiding.textContent = [...hidden].map((r) => `[data-row="${r}"]{display:none}`).join("");
    drawAll();
  });
});
for (const cell of document.querySelectorAll(".name")) {
  const row = Number(cell.closest("[data-row]").dataset.row);
  if (row >= 0) cell.prepend(swatch(cell, row));
}
for (const select of document.querySelectorAll("select")) select.addEventListener("change", drawAll);
addEventListener("resize", drawAll);
drawAll();
