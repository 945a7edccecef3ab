// Makes elements. Strings only ever become text nodes, so no program can write markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function draw(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} text
 * @param {() => void} action
 */
export function button(text, action) {
  const element = make("button", "", text);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {string} label
 * @param {string[]} choices
 * @param {(index: number) => void} choose
 */
export function menu(label, choices, choose) {
  const element = make("select");
  element.ariaLabel = label;
  for (const choice of choices) element.append(make("option", "", choice));
  element.addEventListener("change", () => choose(element.selectedIndex));
  return element;
}

/**
 * Appends rows in chunks, which the browser need not lay out while they are out of sight.
 * @param {Element} parent
 * @param {Element[]} rows
 */
export function appendInChunks(parent, rows) {
  const size = 100;
  for (let start = 0; start < rows.length; start += size) {
    const chunk = make("div", "chunk", ...rows.slice(start, start + size));
    chunk.style.containIntrinsicHeight = `auto ${chunk.childElementCount}lh`;
    parent.append(chunk);
  }
}
