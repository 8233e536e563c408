// Sends dropped files and folders in parts that fit a request, and then has them read.
const form = document.querySelector(".dropzone");
const PART_FILES = 50;
const PART_BYTES = 200 * 2 ** 20;

async function filesIn(entry) {
  if (entry.isFile) return [[entry.fullPath, await new Promise((done, fail) => entry.file(done, fail))]];
  const reader = entry.createReader();
  const found = [];
  // A folder gives its entries in batches, until one is empty.
  for (;;) {
    const batch = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!batch.length) return found;
    for (const each of batch) found.push(...(await filesIn(each)));
  }
}

function inParts(files) {
  const parts = [];
  for (const [path, file] of files) {
    let last = parts.at(-1);
    if (!last || last.files.length === PART_FILES || last.size + file.size > PART_BYTES) {
      parts.push((last = { files: [], size: 0 }));
    }
    last.files.push([path, file]);
    last.size += file.size;
  }
  return parts;
}

function sendPart(part, report) {
  const data = new FormData();
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  data.append("csrfmiddlewaretoken", token ?? form.elements.csrfmiddlewaretoken.value);
  data.append("more", "1");
  for (const [path, file] of part.files) {
    data.append("path", path);
    data.append("files", file);
  }
  return new Promise((done, fail) => {
    const request = new XMLHttpRequest();
    request.open("POST", form.action);
    request.responseType = "document";
    request.upload.onprogress = (event) => report((part.size * event.loaded) / event.total);
    request.onloadend = () => {
      if (request.status === 204) done();
      else fail({ refusal: request.status >= 400 && request.response?.querySelector("main p")?.textContent });
    };
    request.send(data);
  });
}

async function send(finding) {
  const sending = form.querySelector(".sending");
  const bar = sending.querySelector("progress");
  const alert = form.querySelector("[role=alert]");
  if (!sending.hidden) return;
  const stay = (event) => event.preventDefault();
  const refuse = (text) => {
    alert.textContent = text;
    alert.hidden = false;
  };
  alert.hidden = true;
  sending.hidden = false;
  addEventListener("beforeunload", stay);
  try {
    const files = await finding;
    const large = files.find(([, file]) => file.size > Number(form.dataset.largest));
    if (large) return refuse(`${form.dataset.tooLarge} ${large[1].name}`);
    if (files.length > Number(form.dataset.most)) return refuse(form.dataset.tooMany);
    if (!files.length) return;
    bar.max = files.reduce((sum, [, file]) => sum + file.size, 1);
    let sent = 0;
    for (const part of inParts(files)) {
      await sendPart(part, (bytes) => (bar.value = sent + bytes));
      sent += part.size;
    }
    removeEventListener("beforeunload", stay);
    form.reset();
    const reading = Object.assign(document.createElement("form"), { method: "post", action: form.dataset.read });
    reading.append(form.elements.csrfmiddlewaretoken.cloneNode());
    document.body.appendChild(reading).submit();
  } catch (error) {
    refuse(`${error.refusal || ""} ${form.dataset.failed}`);
  } finally {
    removeEventListener("beforeunload", stay);
    sending.hidden = true;
    form.reset();
  }
}

if (form) {
  form.classList.add("scripted");
  form.querySelector("button").hidden = true;
  form.querySelector(".choose[hidden]").hidden = false;
  form.addEventListener("change", ({ target }) => {
    send([...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
  });
  // The whole page takes a drop, as the browser would leave it for a file that missed the frame.
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.add("over");
  });
  addEventListener("dragleave", () => form.classList.remove("over"));
  addEventListener("drop", (event) => {
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    if (!items.length) return;
    event.preventDefault();
    form.classList.remove("over");
    form.scrollIntoView({ block: "nearest" });
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry();
      const file = item.getAsFile();
      return entry ? filesIn(entry) : [[file.name, file]];
    });
    send(Promise.all(found).then((lists) => lists.flat()));
  });
}
