// Sorts and filters the tables. The rows are in the page, so it reads well without this script.
document.documentElement.classList.add("script");

const alphabet = new Intl.Collator(undefined, { numeric: true });

function compareNumbers(a, b) {
  if (a === b) return 0;
  return a > b ? 1 : -1;
}

function sortKey(cell, isNumeric) {
  if (!isNumeric) return cell?.textContent;
  return Number(cell?.dataset.value?.replace("inf", "Infinity"));
}

/** The first click puts the largest number first, or text in order. The next turns it round. */
function sortBy(heading, body) {
  const isNumeric = heading.classList.contains("n");
  const before = heading.getAttribute("aria-sort");
  const isDescending = before ? before === "ascending" : isNumeric;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");

  const keyed = [...body.rows].map((row) => ({
    row,
    key: sortKey(row.cells[heading.cellIndex], isNumeric),
  }));
  const known = keyed.filter(({ key }) => !Number.isNaN(key));
  const missing = keyed.filter(({ key }) => Number.isNaN(key));
  const compare = isNumeric ? compareNumbers : alphabet.compare;
  const direction = isDescending ? -1 : 1;
  known.sort((a, b) => direction * compare(a.key, b.key));
  body.replaceChildren(...[...known, ...missing].map(({ row }) => row));
}

/** Without capitals or accents. */
function searchable(text) {
  const accents = /[\u0300-\u036f]/g;
  return text.normalize("NFD").replace(accents, "").toLowerCase();
}

function counted(rows) {
  return rows.length.toLocaleString("en");
}

function filterBy(query, body, output) {
  const words = searchable(query).split(/\s+/);
  const rows = [...body.rows];
  for (const row of rows) {
    const text = searchable([...row.cells].map((cell) => cell.textContent).join(" "));
    row.hidden = !words.every((word) => text.includes(word));
  }
  const shown = rows.filter((row) => !row.hidden);
  output.value = query ? `${counted(shown)} of ${counted(rows)}` : `${counted(rows)} rows`;
}

for (const table of document.querySelectorAll(".sortable")) {
  const body = table.querySelector("tbody");
  for (const heading of table.querySelectorAll("th")) {
    heading.addEventListener("click", () => sortBy(heading, body));
  }
  const input = table.querySelector("input");
  const output = table.querySelector("output");
  if (input) {
    output.value = `${counted(body.rows)} rows`;
    input.addEventListener("input", () => filterBy(input.value, body, output));
  }
}
