// Gives screen readers a name for the controls that Django's admin leaves without one.

function nameOf(control) {
  const cell = control.closest("td");
  const heading = cell?.closest("table").tHead?.rows[0].cells[cell.cellIndex];
  const label = control.labels[0] ?? heading ?? control.closest(".flex-container")?.querySelector("label");
  // The two halves of a date and time are told apart only by the text before each.
  const half = control.closest(".datetime") ? control.previousSibling.textContent : "";
  return `${label?.textContent.trim() ?? ""} ${half.trim()}`.trim();
}

function nameControls() {
  for (const control of document.querySelectorAll("#content :is(input, select, textarea)")) {
    if (control.labels?.length === 0 && !control.ariaLabel && control.name && nameOf(control)) {
      control.ariaLabel = nameOf(control);
    }
  }
  for (const select of document.querySelectorAll("select:has(+ .select2)")) {
    const box = select.nextElementSibling;
    box.querySelector("ul")?.setAttribute("role", "presentation");
    for (const part of box.querySelectorAll("[role=combobox], [role=textbox], input")) {
      part.removeAttribute("aria-labelledby");
      part.ariaLabel = nameOf(select);
    }
  }
}

// The admin builds its autocompletes a moment after each of these events.
window.addEventListener("load", () => setTimeout(nameControls));
document.addEventListener("formset:added", () => setTimeout(nameControls));
