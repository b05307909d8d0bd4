const curveData = document.querySelectorAll("script.curves");
const hiding = document.head.appendChild(document.createElement("style"));
const highlighting = document.head.appendChild(document.createElement("style"));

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
  const figure = figures[chosen] || {};
  if (byId("x-scale").value) figure.log_x = byId("x-scale").value === "log";
  draw(byId("curves"), figure, innerWidth < 600 ? 300 : 440);
}

function drawAll() {
  drawCurves();
  const sweeps = overview.sweeps || [];
  drawGrid("sweeps", sweeps.length > 6 ? [sweeps[byId("sweep").selectedIndex]] : sweeps);
  drawGrid("profiles", overview.profiles || []);
}

// highlightFrom fades all other curves while the pointer or the focus is on an element.
function highlightFrom(element, row) {
  const rules = `[data-curve]:not([data-curve="${row}"]){opacity:.12} [data-curve="${row}"] .curve{stroke-width:3.5} td[data-row="${row}"],tr[data-row="${row}"]>*{background:#fff8dc}`;
  for (const event of ["pointerenter", "focusin"]) element.addEventListener(event, () => (highlighting.textContent = hidden.has(row) ? "" : rules));
  for (const event of ["pointerleave", "focusout", "change"]) element.addEventListener(event, () => (highlighting.textContent = ""));
}

// showOnly ticks the rows that pass a test, and no others.
function showOnly(passes) {
  for (const box of document.querySelectorAll("#legend input")) {
    const row = Number(box.value);
    box.checked = passes(row);
    if (box.checked) hidden.delete(row);
    else hidden.add(row);
  }
  applyHiding();
}

function applyHiding() {
  hiding.textContent = [...hidden].map((r) => `[data-row="${r}"]{display:none}`).join("");
  drawAll();
}

// The legend has each algorithm's variants together.
const families = [...new Set(overview.families)];
const rowsByFamily = families.flatMap((family) => [...overview.families.keys()].filter((row) => overview.families[row] === family));
rowsByFamily.forEach((row) => {
  const name = overview.rows[row];
  const label = html(byId("legend"), "label");
  const box = Object.assign(html(label, "input"), { type: "checkbox", checked: true, value: row });
  swatch(label, row);
  html(label, "span", name);
  label.title = name;
  highlightFrom(label, row);
  box.addEventListener("change", () => {
    if (box.checked) hidden.delete(row);
    else hidden.add(row);
    applyHiding();
  });
});
if ((overview.rows || []).length > 5) {
  const buttons = html(byId("legend"), "span");
  buttons.className = "all";
  html(buttons, "button", "all").addEventListener("click", () => showOnly(() => true));
  html(buttons, "button", "none").addEventListener("click", () => showOnly(() => false));
  for (const family of overview.rows.length >= 2 * families.length ? families : []) {
    html(buttons, "button", family).addEventListener("click", () => showOnly((row) => overview.families[row] === family));
  }
}
document.querySelectorAll("table").forEach(enliven);
for (const cell of document.querySelectorAll(".name")) {
  const row = Number(cell.closest("[data-row]").dataset.row);
  if (row >= 0) cell.prepend(swatch(cell, row));
}
for (const select of document.querySelectorAll("select")) select.addEventListener("change", drawAll);
addEventListener("resize", drawAll);
drawAll();
