// Find, and the order that is picked by a click on one of its bars. Neither changes the other.
const nameOf = row => row.querySelector(".key").textContent, plain = text => text.trim().toLowerCase();
const rowsIn = id => [...byId(id)?.tBodies[0].rows ?? []], isAccepted = row => row.closest("table") === quotes;
const numberOf = row => row.cells[0].textContent;
const orders = [...rowsIn("quotes"), ...rowsIn("rejections")];
const namingRows = [...document.querySelectorAll(":is(#attention, #changes, #quotes, #rejections) tbody tr")];
let found = [], picked = null, place = -1;

// An order's whole name finds only that order. Anything else is looked for in all its text columns, except a reason.
function matches(wanted) {
  const others = Object.entries(chart.elsewhere);
  const isName = orders.some(row => plain(nameOf(row)) === wanted) || others.some(([, names]) => names.some(name => plain(name) === wanted));
  const fits = text => isName ? plain(text) === wanted : plain(text).includes(wanted);
  const mentions = row => [...row.querySelectorAll(isName ? ".key" : "td:not(.n, .why)")].some(cell => fits(cell.textContent));
  return [orders.filter(mentions), others.map(([where, names]) => [names.filter(fits).length, where])];
}

function search() {
  const wanted = plain(byId("search").value), [rows, elsewhere] = wanted ? matches(wanted) : [[], []];
  const accepted = rows.filter(isAccepted).length;
  const counts = [[accepted, chart.here], [rows.length - accepted, "rejected"], ...elsewhere].filter(([count]) => count);
  byId("found").textContent = !wanted ? "" : counts.map(pair => pair.join(" ")).join(", ") || `0 ${chart.here}`;
  found = rows;
  highlight();
  goTo(-1, []);
}

function highlight() {
  const lit = picked ? [...found, picked] : found, names = new Set(lit.map(nameOf));
  for (const row of namingRows) row.classList.toggle("found", names.has(nameOf(row)));
  const own = selector(lit.filter(isAccepted).map(numberOf)), others = ":is(.bar, .due)" + (own && `:not(${own})`);
  const rules = [`#chart .strip ${others} { fill: #f1f3f6; stroke: #c9d0d9; } #chart .strip ${others} + text { fill: #9aa3b0; }`];
  if (own) rules.push(`${own} { stroke: #000; stroke-width: 1.6; }`);
  if (picked) rules.push(`.bar.o${numberOf(picked)} { stroke: #000; stroke-width: 2.6; }`);
  byId("focus").textContent = picked || plain(byId("search").value) ? rules.join("\n") : "";
}

// Among several orders, Enter goes from one to the next. One order is followed through its weeks, and then its rows.
function stops() {
  const rows = found.length || !picked ? found : [picked];
  if (rows.length !== 1) return rows.map(row => [row, () => (isAccepted(row) && document.querySelector(".bar.o" + numberOf(row))) || row]);
  const [row] = rows, weeks = isAccepted(row) ? [...document.querySelectorAll(".week")] : [];
  const shapes = weeks.flatMap(week => [".bar", ".due"].map(kind => week.querySelector(`${kind}.o${numberOf(row)}`)));
  return [...shapes.filter(Boolean), ...namingRows.filter(each => nameOf(each) === nameOf(row))].map(each => [row, () => each]);
}

function goTo(number, all) {
  document.querySelector(".current")?.classList.remove("current");
  place = number;
  const [row, target] = all[number] ?? [];
  byId("place").textContent = row ? `${nameOf(row)} (${number + 1} of ${all.length})` : "";
  if (!row) return;
  tip.style.display = "none";
  const element = target(), week = element.closest(".week");
  element.classList.add("current");
  week?.classList.remove("far");  // A far week is laid out only when it is seen, so its bars have no place yet.
  (week ? element : element.querySelector(".key")).scrollIntoView({block: "center", inline: week ? "center" : "nearest"});
}

byId("search").addEventListener("input", () => { picked = null; search(); });
// A click on a bar takes the focus out of Find, so Enter also counts when no control has the focus.
document.addEventListener("keydown", event => {
  const isOurs = event.target === byId("search") || !event.target.closest("a, input, select, th");
  const all = event.key === "Enter" && isOurs ? stops() : [];
  if (all.length) goTo((event.shiftKey ? Math.max(place, 0) - 1 + all.length : place + 1) % all.length, all);
});
byId("chart")?.addEventListener("click", event => {
  if (!event.target.closest(".strip")) return;
  const row = rowOf.get(event.target.dataset.no) ?? null;
  picked = row === picked ? null : row;
  highlight();
  if (!found.length) goTo(-1, []);  // Enter then follows the order that is picked.
});
addEventListener("pageshow", () => setTimeout(search));
