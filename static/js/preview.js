// Asks the server for the worked example of the page's form while the user types.
const form = document.querySelector(".previewed form");
const preview = document.getElementById("preview");
const PAUSE_MS = 300;
let timer;
let asking;

async function update() {
  const { signal } = (asking = new AbortController());
  const body = new FormData(form);
  body.set("preview", "");
  // Nothing is saved, so the tender need not be held against other tabs.
  body.delete("shown");
  try {
    const response = await fetch(location.href, { method: "POST", body, signal, redirect: "error" });
    if (!response.ok) throw new Error(response.statusText);
    preview.innerHTML = await response.text();
  } catch {
    if (signal.aborted) return;
    preview.textContent = preview.dataset.offline;
  }
  preview.ariaBusy = "false";
}

form.addEventListener("input", () => {
  preview.ariaBusy = "true";
  asking?.abort();
  clearTimeout(timer);
  timer = setTimeout(update, PAUSE_MS);
});
