// Guards the page's form: warns before typed work is left, and sends the form only once.
const form = document.querySelector("main form[method=post]");

function isChanged(control) {
  if (control.type === "checkbox" || control.type === "radio") return control.checked !== control.defaultChecked;
  if (control.type === "hidden") return control.value !== "";
  if (control.type === "file") return control.files.length > 0;
  if (control.options) return control.selectedIndex !== Math.max([...control.options].findIndex((option) => option.defaultSelected), 0);
  return control.value !== control.defaultValue;
}

if (form) {
  const rejected = Boolean(form.querySelector(".error-summary"));
  const touched = new Set();
  let sentAt = 0;
  // A second press is a double click only for a while: the user may have stopped the request.
  const sending = () => Date.now() - sentAt < 30_000;

  form.addEventListener("input", (event) => {
    touched.add(event.target);
    sentAt = 0;
  });
  form.addEventListener("submit", (event) => {
    // A half-typed date would be sent as no date at all.
    const unfinished = [...form.querySelectorAll("input[type^=date]")].find((input) => input.validity.badInput);
    if (unfinished || sending()) event.preventDefault();
    else sentAt = Date.now();
    unfinished?.reportValidity();
  });
  addEventListener("beforeunload", (event) => {
    const changed = [...touched].some((control) => control.isConnected && isChanged(control));
    if (!sending() && (rejected || changed)) event.preventDefault();
  });
  addEventListener("pageshow", () => (sentAt = 0));
}
