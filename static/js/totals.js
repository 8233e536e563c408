// Asks the server for the price grid's totals while the user types.
const form = document.querySelector("form[data-totals]");
const PAUSE_MS = 200;
let timer;
let asking;
let problems = {};

function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function showOutputs(outputs) {
  for (const [id, [text, flag]] of Object.entries(outputs)) {
    const output = document.getElementById(id);
    if (!output) continue;
    write(output.firstElementChild, text);
    write(output.lastElementChild, flag);
  }
}

// A number that is still being typed is not an error yet. A conflict stays until the next save.
function showProblems() {
  for (const cell of form.querySelectorAll("[aria-invalid]:not([data-conflict])")) {
    if (cell.id in problems) continue;
    cell.removeAttribute("aria-invalid");
    cell.removeAttribute("aria-describedby");
    cell.nextElementSibling.remove();
  }
  for (const [id, problem] of Object.entries(problems)) {
    const cell = document.getElementById(id);
    if (cell === document.activeElement || cell.matches("[data-conflict]")) continue;
    if (!cell.nextElementSibling) {
      cell.after(Object.assign(document.createElement("p"), { className: "errorlist", id: `${id}-note` }));
      cell.setAttribute("aria-invalid", "true");
      cell.setAttribute("aria-describedby", `${id}-note`);
    }
    write(cell.nextElementSibling, problem);
  }
}

async function update() {
  const { signal } = (asking = new AbortController());
  try {
    const response = await fetch(form.dataset.totals, { method: "POST", body: new FormData(form), signal });
    const answer = await response.json();
    problems = answer.problems;
    showOutputs(answer.outputs);
    showProblems();
  } catch {
    if (signal.aborted) return;
    showOutputs({ sum: ["–", form.dataset.offline] });
  }
  form.classList.remove("stale");
}

form?.addEventListener("input", ({ target }) => {
  delete problems[target.id];
  form.classList.add("stale");
  asking?.abort();
  clearTimeout(timer);
  timer = setTimeout(update, PAUSE_MS);
});
// A new bid's prices can be typed at once.
const cells = [...(form?.querySelectorAll("td input") ?? [])];
if (cells.every((cell) => !cell.value) && !form?.querySelector(".error-summary")) cells[0]?.focus();
form?.addEventListener("focusout", ({ target }) => target.id in problems && showProblems());
