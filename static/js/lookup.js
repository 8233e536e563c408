// What the look-ups in ARES and at ČNB share. The server asks the register and words the answer.
export const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

export async function lookUp({ url, failed }, query) {
  try {
    return await (await fetch(`${url}?${new URLSearchParams(query)}`)).json();
  } catch {
    return { text: failed, warning: true };
  }
}

export function put(input, value) {
  input.value = value;
  input.dispatchEvent(new Event("input", { bubbles: true }));
}
