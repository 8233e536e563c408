// Adds a blank row to a list of pairs, such as bands and their points.
for (const pairs of document.querySelectorAll(".pairs")) {
  const body = pairs.querySelector("tbody");
  const button = pairs.querySelector("button");
  button.hidden = false;
  button.addEventListener("click", () => {
    const count = body.rows.length;
    const row = body.lastElementChild.cloneNode(true);
    for (const box of row.querySelectorAll("input, select")) {
      box.name = box.name.replace(/\d+(-\d)$/, `${count}$1`);
      box.ariaLabel = box.ariaLabel.replace(/\d+$/, count + 1);
      box.value = "";
    }
    body.append(row);
    row.querySelector("input, select").focus();
  });
}
