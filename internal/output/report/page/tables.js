// A table of at least so many rows gets a filter.
const filterFrom = 10;

// sortKey is a cell's value, or the number that its text begins with, or else NaN.
const sortKey = (cell) => Number(cell.dataset.value ?? parseFloat(cell.textContent));

// sortBy orders the rows by a column: rising, then falling, then as they were. Failures and empty cells stay last.
function sortBy(table, rows, heading) {
  const order = { ascending: "descending", descending: null }[heading.getAttribute("aria-sort")];
  for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
  if (order === null) return table.tBodies[0].append(...rows);
  heading.setAttribute("aria-sort", order || "ascending");
  const sign = order ? -1 : 1;
  const byName = new Intl.Collator(undefined, { numeric: true }).compare;
  const compare = (first, second) => {
    const cells = [first, second].map((row) => row.cells[heading.cellIndex]);
    if (heading.cellIndex === 0) return sign * byName(cells[0].textContent, cells[1].textContent);
    const [a, b] = cells.map(sortKey);
    return Number.isFinite(b) - Number.isFinite(a) || (Number.isFinite(a) ? sign * (a - b) : 0);
  };
  table.tBodies[0].append(...[...rows].sort(compare));
}

function addFilter(table, rows) {
  const line = document.createElement("p");
  line.className = "controls";
  const filter = Object.assign(html(line, "input"), { type: "search", placeholder: "Filter the rows", ariaLabel: "Filter the rows" });
  const count = html(line, "small", `${rows.length} rows`);
  table.parentElement.before(line);
  filter.addEventListener("input", () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    for (const row of rows) row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
    count.textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  });
}

// enliven lets a table be sorted and filtered, and long names in it break between their options.
function enliven(table) {
  const rows = [...table.tBodies[0].rows];
  for (const heading of table.tHead.rows[0].cells) {
    heading.tabIndex = 0;
    heading.title = "Sort";
    heading.addEventListener("click", () => sortBy(table, rows, heading));
    heading.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(table, rows, heading));
  }
  for (const { firstChild: name } of rows.map((row) => row.cells[0])) {
    if (name?.nodeType === Node.TEXT_NODE) name.replaceWith(...name.data.split(/(?<=,)|(?=\[)/).flatMap((part) => [part, document.createElement("wbr")]));
  }
  if (rows.length >= filterFrom) addFilter(table, rows);
}

