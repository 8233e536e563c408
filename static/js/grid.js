// Makes the tables of a form behave like a spreadsheet. It computes nothing.
import { readRows } from "./clipboard.js";

const CELL = "[id^='c-']:is(input, select)";
const form = document.querySelector("form.grid");
const pasted = form?.querySelector(".pasted");
let beforePaste = new Map();

const cellsOf = (parent) => [...parent.querySelectorAll(CELL)];
const isBlank = (row) => cellsOf(row).every((each) => each.value === (each.dataset.suggested ?? ""));

// The next row with cells in this table. A table that ends in new rows grows.
function step(row, down) {
  let next = row;
  do next = down ? next.nextElementSibling : next.previousElementSibling;
  while (next && !next.querySelector(CELL));
  return next ?? (down && row.matches(".new") ? grow(row) : null);
}

function grow(last) {
  const number = Number(last.querySelector(CELL).id.match(/new(\d+)/)[1]) + 1;
  if (number > Number(last.closest("table").dataset.most)) return null;
  const row = last.cloneNode(true);
  row.querySelectorAll(".errorlist").forEach((note) => note.remove());
  for (const cell of cellsOf(row)) {
    cell.id = cell.id.replace(/new\d+/, `new${number}`);
    cell.setAttribute("aria-label", cell.getAttribute("aria-label").replace(/\d+$/, number));
    cell.removeAttribute("aria-invalid");
    cell.removeAttribute("aria-describedby");
    cell.value = cell.dataset.suggested ?? "";
  }
  for (const output of row.querySelectorAll("[data-output]")) {
    output.id = output.id.replace(/new\d+/, `new${number}`);
    for (const part of output.children) part.textContent = "";
  }
  last.after(row);
  return row;
}

function move(cell, down) {
  const row = cell.closest("tr");
  const blank = row.matches(".new:last-child") && isBlank(row);
  const next = down && blank ? null : step(row, down);
  let target = next && cellsOf(next)[cellsOf(row).indexOf(cell)];
  if (!target) {
    const tables = [...form.querySelectorAll("table")].filter((table) => !table.closest(".question"));
    const table = tables[tables.indexOf(row.closest("table")) + (down ? 1 : -1)];
    const edge = table && cellsOf(table).at(down ? 0 : -1).closest("tr");
    target = edge ? edge.querySelector(CELL) : down && form.querySelector(".savebar .button");
  }
  if (!target) return;
  target.focus();
  target.select?.();
}

function addRow() {
  grow(form.querySelector("tr.new:last-child"));
  [...form.querySelectorAll("tr.new")].find(isBlank)?.querySelector(CELL).focus();
}

// The neighbour moves, so that the focus stays where it is.
function shift(row, down) {
  const neighbour = down ? row.nextElementSibling : row.previousElementSibling;
  if (!neighbour?.dataset.key) return;
  if (down) row.before(neighbour);
  else row.after(neighbour);
  row.scrollIntoView({ block: "nearest" });
  const { order } = form.elements;
  order.value = [...form.querySelectorAll("[data-key]")].map((each) => each.dataset.key).join();
  order.dispatchEvent(new Event("input", { bubbles: true }));
  const status = document.getElementById("moved");
  status.textContent = status.dataset.text.replace("{count}", row.sectionRowIndex + 1);
}

function onClick({ target }) {
  if (target.matches("[data-add]")) addRow();
  if (target.dataset.move) shift(target.closest("tr"), target.dataset.move === "down");
}

function onKey(event) {
  const { key, target } = event;
  if (event.altKey && /^Arrow(Up|Down)$/.test(key) && target.matches("[data-key] :not(select, [list])")) {
    event.preventDefault();
    shift(target.closest("tr"), key === "ArrowDown");
  }
  if (event.isComposing || event.altKey || !target.matches("td :is(input, select)")) return;
  if (key === "Enter") event.preventDefault();
  if (!target.matches(CELL)) return;
  // The arrows belong to a list where the cell has one.
  const arrow = (key === "ArrowDown" || key === "ArrowUp") && !target.matches("select, [list]");
  if (key !== "Enter" && !arrow) return;
  event.preventDefault();
  move(target, arrow ? key === "ArrowDown" : !event.shiftKey);
}

// A column copied with its section headings is longer than the table, and blank at each heading.
function withoutHeadings(lines, first) {
  const rows = [...first.parentElement.children].slice(first.sectionRowIndex);
  const isHeading = (index) => rows[index]?.matches(".section");
  const fits = lines.length <= rows.filter((row) => !row.matches(".section")).length;
  if (fits || rows.at(-1).matches(".new")) return lines;
  const matches = lines.every((line, index) => !isHeading(index) || !line.some(Boolean));
  return matches ? lines.filter((_line, index) => !isHeading(index)) : lines;
}

function put(cell, text) {
  const spellings = JSON.parse(cell.dataset.spellings ?? "{}");
  const namesOf = (option) => [option.text.toLowerCase(), ...(spellings[option.value] ?? [])];
  const choice = cell.options && [...cell.options].find((option) => namesOf(option).includes(text.toLowerCase()));
  if (cell.options && !choice) return false;
  cell.value = choice ? choice.value : text;
  cell.dispatchEvent(new Event("input", { bubbles: true }));
  return true;
}

function onPaste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.matches(CELL) || !/[\t\r\n]/.test(text)) return;
  event.preventDefault();
  let row = event.target.closest("tr");
  const column = cellsOf(row).indexOf(event.target);
  const before = new Map();
  let done = 0;
  let left = 0;
  for (const [index, line] of withoutHeadings(readRows(text), row).entries()) {
    if (index && row) row = step(row, true);
    const cells = row ? cellsOf(row).slice(column) : [];
    for (const [offset, value] of line.entries()) {
      const cell = cells[offset];
      if (cell) before.set(cell, cell.value);
      if (!(cell && put(cell, value)) && value) left += 1;
    }
    if (row) done += 1;
  }
  beforePaste = before;
  const say = (sentence, count) => sentence.replace("{count}", count);
  pasted.hidden = false;
  pasted.classList.toggle("errorlist", left > 0);
  pasted.firstElementChild.textContent = `${say(pasted.dataset.done, done)} ${left ? say(pasted.dataset.left, left) : ""}`;
}

function undoPaste() {
  for (const [cell, value] of beforePaste) {
    cell.value = value;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  }
  beforePaste.keys().next().value?.focus();
  forgetPaste();
}

function forgetPaste() {
  beforePaste = new Map();
  pasted.hidden = true;
}

function onShortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
  const key = event.key.toLowerCase();
  if (key === "s") form.requestSubmit(form.querySelector("[data-shortcut]"));
  else if (key === "z" && beforePaste.size) undoPaste();
  else return;
  event.preventDefault();
}

// Only the rows that are changed, new or ticked for deletion are sent, with the texts that they
// showed. They travel as one field, so that no limit on the number of fields is met.
function packChanges(formData, seen) {
  const changed = cellsOf(form).filter((cell) => cell.value !== (seen[cell.id] ?? ""));
  const others = form.querySelectorAll("tr.new, [name=delete]:checked");
  const rows = new Set([...changed, ...others].map((each) => each.closest("tr")));
  const cells = [...rows].flatMap(cellsOf);
  const pack = (text) => JSON.stringify(Object.fromEntries(cells.map((cell) => [cell.id, text(cell)])));
  formData.set("cells", pack((cell) => cell.value));
  formData.set("seen", pack((cell) => seen[cell.id]));
}

if (pasted) {
  const seen = JSON.parse(form.querySelector("[name=seen]").value);
  cellsOf(form).forEach((cell) => cell.removeAttribute("name"));
  form.addEventListener("formdata", ({ formData }) => packChanges(formData, seen));
  form.addEventListener("keydown", onKey);
  form.addEventListener("click", onClick);
  form.addEventListener("paste", onPaste);
  form.addEventListener("input", (event) => event.isTrusted && forgetPaste());
  pasted.querySelector("button").addEventListener("click", undoPaste);
  document.addEventListener("keydown", onShortcut);
}
