// The rules come from the explorer's linters, which `cargo xtask lint` installs.
import js from "../cli/explorer/node_modules/@eslint/js/src/index.js";

export default [js.configs.recommended, { languageOptions: { globals: { console: "readonly" } } }];
