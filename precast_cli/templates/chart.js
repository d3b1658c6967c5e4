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
  const row = chart.rows[event.target.closest(".week").dataset.line][bar.stage];  // The mark of a due date has none.
  tip.textContent = [row && `${row}: ${when(bar.from)} to ${when(bar.to)}`, bar.note, bar.piece, ...details].filter(Boolean).join("\n");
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

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;
new ResizeObserver(() => document.documentElement.style.setProperty("--bar", byId("top").offsetHeight + "px")).observe(byId("top"));
if (byId("meaning")) {
  document.addEventListener("pointermove", showTip);
  document.addEventListener("click", showTip);
  byId("meaning").addEventListener("change", colour);
  // After Back, the browser puts the earlier choice in again, and sends no event for that.
  addEventListener("pageshow", () => setTimeout(colour));
}
