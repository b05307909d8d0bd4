"use strict";
// Names reach the page only through textContent, so they cannot become markup.
const byId = (id) => document.getElementById(id);
const overview = JSON.parse(byId("overview").textContent);
const hidden = new Set();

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

function marker(parent, row, [cx, cy]) {
  const style = overview.styles[row];
  const points = style.marker.map(([x, y]) => `${(cx + 4 * x).toFixed(1)},${(cy - 4 * y).toFixed(1)}`).join(" ");
  svg(parent, "polygon", { class: "marker", points, fill: style.hollow ? "#fff" : style.color, stroke: style.color, "stroke-width": 1.3 });
}

function swatch(parent, row) {
  const box = svg(parent, "svg", { class: "swatch", "aria-hidden": true });
  svg(box, "line", { x1: 0, x2: 38, y1: 7, y2: 7, ...stroke(row) });
  marker(box, row, [19, 7]);
  return box;
}

function format(v) {
  if (v !== 0 && (Math.abs(v) < 1e-3 || Math.abs(v) >= 1e4 && v % 1000 === 0 || Math.abs(v) >= 1e5)) return v.toExponential(2).replace(/\.?0*e\+?/, "e");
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

// spaced returns evenly spaced points along a line. Each curve has its own stagger, so that curves that coincide show their markers in turn.
function spaced(line, stagger, apart) {
  const lengths = line.map((p, i) => (i === 0 ? 0 : Math.hypot(p[0] - line[i - 1][0], p[1] - line[i - 1][1])));
  const total = lengths.reduce((a, b) => a + b);
  if (total === 0) return [line[0]];
  const spacing = total / Math.min(Math.ceil(total / apart), 8);
  const points = [];
  let next = stagger * spacing;
  lengths.forEach((length, i) => {
    for (; next < length; next += spacing) points.push(line[i].map((end, k) => line[i - 1][k] + ((end - line[i - 1][k]) * next) / length));
    next -= length;
  });
  return points;
}

// drawSeries draws into three layers, so that no band hides a line and no line a marker.
function drawSeries(layers, figure, s, x, y, stagger) {
  const [bands, lines, marks] = layers.map((layer) => svg(layer, "g", { "data-curve": s.row }));
  const dodge = figure.marked ? 16 * (stagger - 0.5) : 0;
  const place = (ys) => s.x.map((v, i) => [x.at(v) + dodge, y.at(ys[i])]);
  const text = (points) => points.map((p) => p.map((v) => v.toFixed(1))).join(" ");
  const color = overview.styles[s.row].color;
  if (s.low) svg(bands, "polygon", { class: "band", points: text([...place(s.low), ...place(s.high).reverse()]), fill: color, opacity: 0.14 });
  const line = place(s.y).flatMap((p, i, all) => (figure.steps && i > 0 ? [[p[0], all[i - 1][1]], p] : [p]));
  svg(lines, "polyline", { class: "curve", points: text(line), ...stroke(s.row) });
  (figure.marked ? line : spaced(line, stagger, 130)).forEach((p, i) => {
    if (figure.marked && s.failed[i]) svg(marks, "path", { d: `M${p[0] - 5},${p[1] - 5}l10,10m0,-10l-10,10`, stroke: color, "stroke-width": 2 });
    else marker(marks, s.row, p);
  });
}

// fromFirstPositive drops the points at x = 0, which a log scale cannot show.
function fromFirstPositive(s) {
  const first = s.x.findIndex((v) => v > 0);
  return Object.fromEntries(Object.entries(s).map(([key, value]) => [key, Array.isArray(value) ? value.slice(first) : value]));
}

// showValues lists the recorded point nearest to the pointer, of the dozen nearest curves.
function showValues(event, chart, cursor, figure, series, x, y) {
  const at = event.clientX - chart.getBoundingClientRect().left;
  const tip = byId("tip");
  tip.replaceChildren();
  cursor.setAttribute("transform", `translate(${at},0)`);
  const height = event.clientY - chart.getBoundingClientRect().top;
  const nearest = series.map((s) => {
    const away = (i) => (figure.steps && x.at(s.x[i]) > at ? Infinity : Math.abs(x.at(s.x[i]) - at));
    const i = s.x.reduce((best, _, k) => (away(k) < away(best) ? k : best), 0);
    return { s, i, distance: Math.hypot(figure.steps ? 0 : away(i), y.at(s.y[i]) - height) };
  });
  const reach = nearest.map((n) => n.distance).sort((a, b) => a - b)[Math.min(nearest.length, 12) - 1];
  for (const { s, i } of nearest.filter((n) => n.distance <= reach)) {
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
  const series = (figure.series || []).filter((s) => !hidden.has(s.row)).map((s) => (figure.log_x ? fromFirstPositive(s) : s));
  if (series.length === 0) return html(frame, "p", "Nothing to draw.");
  const width = frame.clientWidth;
  const box = { left: 58, right: width - 14, top: 8, bottom: height - 40 };
  const x = scale(series.flatMap((s) => s.x), figure.log_x, box.left, box.right, Math.max(3, Math.floor(width / 75)));
  const ys = figure.steps ? [1] : series.flatMap((s) => [...s.y, ...(s.low || []), ...(s.high || [])]);
  const y = scale(ys, figure.log_y, box.bottom, box.top, 7);
  const chart = svg(frame, "svg", { class: "chart", width, height, role: "img", "aria-label": figure.title });
  drawAxes(chart, figure, box, x, y);
  const layers = [0, 1, 2].map(() => svg(chart, "g", {}));
  series.forEach((s, i) => drawSeries(layers, figure, s, x, y, (i + 0.5) / series.length));
  if (figure.same) html(frame, "p", figure.same.join(" ")).className = "same";
  const cursor = svg(chart, "line", { y1: box.top, y2: box.bottom, stroke: "#8c959f", transform: "translate(-9,0)" });
  chart.addEventListener("pointermove", (event) => showValues(event, chart, cursor, figure, series, x, y));
  chart.addEventListener("pointerleave", () => {
    byId("tip").hidden = true;
    cursor.setAttribute("transform", "translate(-9,0)");
  });
}
