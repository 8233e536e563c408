// Fills in a supplier's empty fields from its IČO. What was typed is replaced only by a click.
import { element, lookUp, put } from "./lookup.js";

const status = document.getElementById("ares");
const form = status.closest("form");
const words = status.dataset;
const ICO = "[name=ico], .column-ico input";
const lookups = new WeakMap();
// One at a time, or a pasted column would take all of the server's threads.
let queue = Promise.resolve();

function fieldOf(input, name) {
  const row = input.closest("tr");
  return row ? row.querySelector(`.column-${name} input`) : form.querySelector(`[name=${name}]`);
}

// What was filled in for one IČO must not stay beside another.
function forget(input) {
  const last = lookups.get(input);
  lookups.delete(input);
  last?.note.remove();
  for (const [field, value] of last?.filled ?? []) if (field.value === value) put(field, "");
}

function proposal(field, value) {
  const line = element("p", { textContent: `${words.differs} ${value} ` });
  const use = element("button", { type: "button", className: "link", textContent: words.use });
  use.addEventListener("click", () => {
    put(field, value);
    field.focus();
    line.remove();
  });
  line.append(use);
  return line;
}

function show(input, { ico, note, filled }, answer) {
  const proposals = [];
  for (const [name, value] of Object.entries(answer.values ?? {})) {
    const field = fieldOf(input, name);
    if (!field || !value || field.value.trim() === value) continue;
    if (field.value.trim()) {
      proposals.push(proposal(field, value));
      continue;
    }
    put(field, value);
    filled.set(field, value);
    if (field === document.activeElement) field.select();
  }
  const said = [`IČO ${ico}:`, filled.size ? words.filled : "", answer.text].join(" ");
  note.replaceChildren(element("p", { textContent: said }), ...proposals);
  note.classList.toggle("warning", answer.warning || proposals.length > 0);
}

function onEdit({ target: input, type }) {
  if (!input.matches(ICO)) return;
  const ico = input.value.replace(/\s/g, "");
  if (lookups.get(input)?.ico === ico) return;
  forget(input);
  // An IČO without its leading zeros is known to be whole only once the field is left.
  if (!(type === "change" ? /^\d{5,8}$/ : /^\d{8}$/).test(ico)) return;
  const note = element("div", { className: "notice", textContent: `IČO ${ico}: ${words.asking}` });
  const lookup = { ico, note, filled: new Map() };
  const isCurrent = () => lookups.get(input) === lookup;
  lookups.set(input, lookup);
  status.querySelector(".hint")?.remove();
  status.prepend(note);
  // In the table's bar the notes scroll.
  if (input.closest("tr")) status.tabIndex = 0;
  queue = queue.then(async () => {
    const answer = isCurrent() && (await lookUp(words, { ico }));
    if (isCurrent()) show(input, lookup, answer);
  });
}

form.addEventListener("input", onEdit);
form.addEventListener("change", onEdit);
