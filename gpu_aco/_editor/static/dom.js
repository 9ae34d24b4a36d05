// Making elements. Children that are strings become text, and never markup.

export const byId = (id) => document.getElementById(id);

export function html(name, attributes = {}, ...children) {
  return fill(document.createElement(name), attributes, children);
}

export function svg(name, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
}

// Replaces what an element holds. If the focus was in it, it goes to the same place again.
export function refill(element, children) {
  const focusable = () => [...element.querySelectorAll("button, [tabindex]")];
  const focused = focusable().indexOf(document.activeElement);
  element.replaceChildren(...children);
  if (focused >= 0) (focusable()[focused] ?? focusable().at(-1))?.focus({ preventScroll: true });
}

export function onSubmit(id, handle) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    handle(event.submitter, event.target);
  });
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function fill(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}
