// Sorting and filtering. Only the first rows of a long table are laid out, which keeps the page quick.
"use strict";
const PAGE = 100;
const collator = new Intl.Collator("en", { numeric: true });

function sortKey(cell) {
  return "number" in cell.dataset ? Number(cell.dataset.number) : cell.textContent;
}

// Numbers come before words such as "timeout", and empty cells last, in either direction.
function compare(left, right, direction) {
  const rank = (key) => (typeof key === "number" ? 0 : key ? 1 : 2);
  if (rank(left) !== rank(right)) return rank(left) - rank(right);
  return direction * (typeof left === "number" ? left - right : collator.compare(left, right));
}

function enliven(box) {
  const body = box.querySelector("tbody");
  const headers = [...box.querySelectorAll("th")];
  const filter = box.querySelector("input");
  const status = box.querySelector("output");
  const showAll = box.querySelector(".tools button");
  const rows = [...body.rows].map((element) => ({
    element,
    text: [...element.cells].map((cell) => cell.textContent).join(" ").toLowerCase(),
  }));
  let limit = "whole" in box.dataset ? Infinity : PAGE;

  function show() {
    const words = filter.value.toLowerCase().split(/\s+/);
    let matches = 0;
    for (const { element, text } of rows) {
      const wanted = words.every((word) => text.includes(word)) && ++matches <= limit;
      element.hidden = !wanted && !element.querySelector(":target");
    }
    const shown = Math.min(matches, limit);
    status.textContent = shown < rows.length ? `${shown} of ${rows.length} rows` : "";
    showAll.hidden = matches <= limit;
  }

  function sort(header, column) {
    const direction = header.ariaSort === "ascending" ? -1 : 1;
    for (const other of headers) other.ariaSort = null;
    header.ariaSort = direction === 1 ? "ascending" : "descending";
    for (const row of rows) row.key = sortKey(row.element.cells[column]);
    rows.sort((left, right) => compare(left.key, right.key, direction));
    body.replaceChildren();
    for (const row of rows) body.append(row.element);
    show();
  }

  headers.forEach((header, column) => header.addEventListener("click", () => sort(header, column)));
  filter.addEventListener("input", show);
  showAll.addEventListener("click", () => {
    limit = Infinity;
    show();
  });
  show();
}

// A link may lead to a row that is filtered out or beyond the first page.
function revealTarget() {
  const row = document.getElementById(location.hash.slice(1))?.closest("tr");
  if (!row) return;
  row.hidden = false;
  row.scrollIntoView({ block: "center" });
}

document.querySelectorAll(".table").forEach(enliven);
addEventListener("hashchange", revealTarget);
revealTarget();
