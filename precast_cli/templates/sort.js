// Dates lose their weekday and numbers their commas. Empty cells go last.
function sortKey(cell) {
  const text = cell.textContent.trim().replace(/^[A-Z][a-z]{2} (?=\d{4}-)/, ""), number = Number(text.replace(/[,%]/g, ""));
  return text && cell.classList.contains("n") && !isNaN(number) ? number : text;
}

function sortBy(header) {
  const body = header.closest("table").tBodies[0], sign = header.ariaSort === "ascending" ? -1 : 1;
  const collator = new Intl.Collator(undefined, {numeric: true});
  const compare = (a, b) => typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);
  const keyed = [...body.rows].map(row => [sortKey(row.cells[header.cellIndex]), row]);
  keyed.sort(([a], [b]) => (a === "") - (b === "") || sign * compare(a, b));
  body.append(...keyed.map(([, row]) => row));
  for (const cell of header.parentNode.cells) cell.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
}

for (const header of document.querySelectorAll(".sortable th")) {
  header.tabIndex = 0;
  header.addEventListener("keydown", event => event.key === "Enter" && sortBy(header));
  header.addEventListener("click", () => sortBy(header));
}
