// Offers ČNB's rate beside a field for an exchange rate. Only the officer's click enters it.
import { element, lookUp, put } from "./lookup.js";

for (const box of document.querySelectorAll("[data-rate-for]")) {
  const rate = document.getElementById(box.dataset.rateFor);
  const currency = box.dataset.currency ? null : rate.form.elements.currency;
  const [day, find, status] = ["input", "button", "[role=status]"].map((part) => box.querySelector(part));
  let accepted;

  async function offer() {
    const note = element("p", { className: "notice", textContent: box.dataset.asking });
    status.replaceChildren(note);
    const answer = await lookUp(box.dataset, { currency: currency?.value ?? box.dataset.currency, day: day.value });
    if (!note.isConnected) return;
    note.textContent = answer.text;
    note.classList.toggle("warning", answer.warning);
    if (!answer.rate) return;
    const accept = element("button", { type: "button", className: "button secondary", textContent: answer.accept });
    accept.addEventListener("click", () => {
      put(rate, (accepted = answer.rate));
      rate.focus();
      accept.remove();
    });
    status.append(accept);
  }

  box.hidden = false;
  find.addEventListener("click", offer);
  day.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    offer();
  });
  for (const input of [day, currency]) input?.addEventListener("input", () => status.replaceChildren());
  // One currency's rate must not stay beside another.
  currency?.addEventListener("input", () => rate.value === accepted && put(rate, ""));
}
