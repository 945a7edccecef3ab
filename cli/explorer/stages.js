// The stages in order, each with how to make its view.

import { data } from "./data.js";
import { make } from "./dom.js";
import { graphView } from "./graph.js";
import { listingView, passesView } from "./listing.js";
import { treeView } from "./tree.js";

/** @import { View } from "./data.js" */

/** @returns {View} */
function outputView() {
  const element = make("div");
  const run = data.compiled?.run;
  if (run)
    element.append(
      run.output ? make("pre", "output", run.output) : make("p", "", "The program prints nothing."),
    );
  for (const { text } of data.problems) element.append(make("pre", "report", text));
  if (!run) return { element, tools: ["The program has errors, so it does not run."], rows: [] };
  const ending =
    run.status === null ? "It was stopped by an error" : `It ended with status ${run.status}`;
  return {
    element,
    tools: [`${ending}, after ${run.instructions.toLocaleString("en")} IR instructions.`],
    rows: [],
  };
}

const { tokens, tree, typedTree, compiled } = data;

/**
 * A stage that the program does not reach has no way to make a view.
 * @type {[name: string, makeView: (() => View) | null][]}
 */
export const stages = [
  [
    "Tokens",
    tokens &&
      (() => listingView([{ name: "", lines: tokens }], "The lexer cuts the text into tokens.")),
  ],
  ["Tree", tree && (() => treeView(tree, "The parser finds the structure."))],
  [
    "Types",
    typedTree &&
      (() => treeView(typedTree, "The checker adds types, and finds each name's declaration.")),
  ],
  [
    "IR",
    compiled &&
      (() => listingView(compiled.ir, "Lowering gives blocks of instructions, in SSA form.")),
  ],
  ["Graph", compiled && (() => graphView(compiled))],
  ["Passes", compiled && (() => passesView(compiled))],
  [
    "CLIF",
    compiled && (() => listingView(compiled.clif, `What Cranelift is given, at ${data.level}.`)),
  ],
  [
    "Assembly",
    compiled && (() => listingView(compiled.assembly, `The machine code, at ${data.level}.`)),
  ],
  [compiled ? "Output" : "Errors", outputView],
];
