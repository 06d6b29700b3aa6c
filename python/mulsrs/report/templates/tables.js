// Sorts and filters the tables. The rows are already in the page, so it reads well without this script.
document.documentElement.classList.add("script");

const alphabet = new Intl.Collator(undefined, { numeric: true });

function sortBy(heading, body) {
  const numeric = heading.classList.contains("n");
  const before = heading.getAttribute("aria-sort");
  const descending = before ? before === "ascending" : numeric;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const keyed = [...body.rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    const number = Number(cell?.dataset.value?.replace("inf", "Infinity"));
    return { row, key: numeric ? number : cell?.textContent, missing: numeric && Number.isNaN(number) };
  });
  const compare = numeric ? (a, b) => (a > b) - (a < b) : alphabet.compare;
  keyed.sort((a, b) => a.missing - b.missing || compare(a.key, b.key) * (descending ? -1 : 1));
  body.replaceChildren(...keyed.map(({ row }) => row));
}

function searchable(text) {
  return text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

function filterBy(query, body, count) {
  const words = searchable(query).split(/\s+/);
  const rows = [...body.rows];
  for (const row of rows) {
    const text = searchable([...row.cells].map((cell) => cell.textContent).join(" "));
    row.hidden = !words.every((word) => text.includes(word));
  }
  const all = rows.length.toLocaleString("en");
  count.value = query ? `${rows.filter((row) => !row.hidden).length.toLocaleString("en")} of ${all}` : `${all} rows`;
}

for (const table of document.querySelectorAll(".sortable")) {
  const body = table.querySelector("tbody");
  for (const heading of table.querySelectorAll("th")) heading.addEventListener("click", () => sortBy(heading, body));
  const [input, count] = [table.querySelector("input"), table.querySelector("output")];
  if (input) {
    count.value = `${body.rows.length.toLocaleString("en")} rows`;
    input.addEventListener("input", () => filterBy(input.value, body, count));
  }
}
