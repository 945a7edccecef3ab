// The tabs, the settings and the keys that work anywhere.

import { data } from "./data.js";
import { button, byId } from "./dom.js";
import { pressInView, showView } from "./link.js";
import { stages } from "./stages.js";

/** @import { View } from "./data.js" */

/** @type {View[]} Each is made when its tab is first chosen. */
const views = [];

const tabs = stages.map(([name, makeView], index) => {
  const tab = button(name, () => {
    for (const other of tabs) {
      other.ariaSelected = `${other === tab}`;
      other.tabIndex = other === tab ? 0 : -1;
    }
    if (makeView) showView((views[index] ??= makeView()));
  });
  tab.id = `tab-${name.toLowerCase()}`;
  tab.role = "tab";
  tab.disabled = !makeView;
  return tab;
});

byId("tabs").append(...tabs);
byId("tabs").addEventListener("keydown", ({ key }) => {
  const reached = tabs.filter((tab) => !tab.disabled);
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!step) return;
  const next = reached.at((reached.findIndex((tab) => tab.tabIndex === 0) + step) % reached.length);
  next?.click();
  next?.focus();
});

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.target instanceof HTMLSelectElement) return;
  const isForView = event.target === byId("stage") || !event.key.startsWith("Arrow");
  if (/^[1-9]$/.test(event.key)) tabs[Number(event.key) - 1].click();
  else if (isForView && pressInView(event.key)) event.preventDefault();
});

const { style } = document.documentElement;

/** @param {number} factor */
function scaleText(factor) {
  const size = parseFloat(getComputedStyle(document.documentElement).fontSize);
  style.fontSize = `${Math.min(Math.max(size * factor, 10), 40)}px`;
}

byId("smaller").addEventListener("click", () => scaleText(1 / 1.125));
byId("larger").addEventListener("click", () => scaleText(1.125));
byId("theme").addEventListener("click", () => {
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});

document.title = `${data.name} · fourc explorer`;
byId("name").textContent = data.name;
byId("source-note").textContent = data.compiled ? "with how often each line ran" : "";
byId(!data.compiled ? "tab-errors" : data.typedTree ? "tab-types" : "tab-ir").click();
