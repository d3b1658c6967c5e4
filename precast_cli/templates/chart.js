const byId = id => document.getElementById(id);
const quotes = byId("quotes"), tip = byId("tip");
const rowOf = new Map([...quotes ? quotes.tBodies[0].rows : []].map(row => [row.cells[0].textContent, row]));
const selector = numbers => numbers.map(number => ".o" + number).join(",");

function when(minutes) {
  if (!chart.start) return "hour " + +(minutes / 60).toFixed(2);
  // Reading the start as UTC keeps the viewer's daylight saving out of the plant's clock.
  return new Date(Date.parse(chart.start + "Z") + minutes * 60000).toISOString().slice(0, 16).replace("T", " ");
}

function showTip(event) {
  const bar = event.target.dataset || {};
  tip.style.display = bar.no ? "block" : "none";
  if (!bar.no) return;
  const details = [...rowOf.get(bar.no).cells]
    .map((cell, column) => [quotes.rows[0].cells[column].textContent, cell.textContent.trim()])
    .filter(([, value]) => value).map(pair => pair.join(": "));
  const row = chart.rows[event.target.closest(".week").dataset.line][bar.stage];
  tip.textContent = [`${row}: ${when(bar.from)} to ${when(bar.to)}`, bar.note, bar.piece, ...details].filter(Boolean).join("\n");
  tip.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)) + "px";
  tip.style.top = Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)) + "px";
}

function colour() {
  const [name, shades] = chart.meanings[byId("meaning").selectedIndex];
  byId("colours").textContent = shades.map(([, fill, numbers]) => `${selector(numbers)} { fill: ${fill}; }`).join("\n");
  byId("shades").replaceChildren(name + ": ", ...shades.flatMap(([label, fill]) => {
    const entry = document.createElement("span"), swatch = document.createElement("b");
    swatch.style.background = fill;
    entry.append(swatch, label);
    return [entry, " "];
  }));
}

// An order's whole name finds only that order. Anything else is looked for in all its text columns.
function search() {
  const wanted = byId("search").value.trim().toLowerCase(), text = cell => cell.textContent.trim().toLowerCase();
  const rejected = [...byId("rejections") ? byId("rejections").tBodies[0].rows : []], rows = [...rowOf.values(), ...rejected];
  const isAccepted = row => row.closest("table") === quotes, nameCell = row => row.cells[isAccepted(row) ? 1 : 0];
  const mentions = row => [...row.cells].some((cell, column) =>
    !cell.classList.contains("n") && (isAccepted(row) || column !== 2) && text(cell).includes(wanted));
  const named = rows.filter(row => text(nameCell(row)) === wanted);
  const found = new Set(!wanted ? [] : named.length ? named : rows.filter(mentions));
  rows.forEach(row => row.classList.toggle("found", found.has(row)));
  const numbers = [...found].filter(isAccepted).map(row => row.cells[0].textContent);
  const others = numbers.length ? `.bar:not(${selector(numbers)})` : ".bar";
  const lit = numbers.length ? `${selector(numbers)} { stroke: #000; stroke-width: 1.6; }` : "";
  byId("focus").textContent = wanted ? `#chart ${others} { fill: #f1f3f6; stroke: #c9d0d9; } #chart ${others} + text { fill: #9aa3b0; } ${lit}` : "";
  byId("found").textContent = !wanted ? "" : `${numbers.length} in the plan` + (found.size > numbers.length ? `, ${found.size - numbers.length} rejected` : "");
  return numbers.length ? document.querySelector(selector(numbers)) : [...found][0];
}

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
if (byId("search")) {
  document.querySelector(".scripted").hidden = false;
  document.addEventListener("pointermove", showTip);
  byId("chart").addEventListener("click", event => {
    if (!event.target.dataset.no) return showTip(event);
    const name = rowOf.get(event.target.dataset.no).cells[1].textContent;
    byId("search").value = byId("search").value === name ? "" : name;
    search();
    showTip(event);
  });
  byId("meaning").addEventListener("change", colour);
  byId("search").addEventListener("input", search);
  byId("search").addEventListener("keydown", event => event.key === "Enter" && search()?.scrollIntoView({block: "center", inline: "center"}));
}
