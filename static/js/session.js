// Holds back a form that would be lost on its way: the session has ended, or the server is away.
const dialog = document.getElementById("session");
const TRUSTED_MS = 60_000;
let confirmedAt = Date.now();
let asking = false;

async function obstacle() {
  try {
    const response = await fetch(dialog.dataset.probe, { method: "HEAD", redirect: "manual" });
    if (response.type === "opaqueredirect") return "signed-out";
    return response.ok ? null : "offline";
  } catch {
    return "offline";
  }
}

// Signing in, on any tab, replaces the token that the open pages carry.
function renewTokens() {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (token) document.querySelectorAll("[name=csrfmiddlewaretoken]").forEach((input) => (input.value = token));
}

async function onSubmit(event) {
  const { target: form, submitter } = event;
  renewTokens();
  if (!form.matches("main [method=post]") || Date.now() - confirmedAt < TRUSTED_MS) return;
  event.preventDefault();
  event.stopPropagation();
  if (asking) return;
  asking = true;
  const cause = await obstacle();
  asking = false;
  if (cause) {
    dialog.querySelectorAll("[data-cause]").forEach((line) => (line.hidden = line.dataset.cause !== cause));
    dialog.showModal();
  } else {
    confirmedAt = Date.now();
    form.requestSubmit(submitter);
  }
}

document.addEventListener("submit", onSubmit, { capture: true });
addEventListener("focus", renewTokens);
dialog.querySelector("button").addEventListener("click", () => dialog.close());
