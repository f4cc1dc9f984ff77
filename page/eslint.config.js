import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Text from a certificate must stay text.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  ...typescript.configs.strict,
  { files: ["web/**"], rules: { "no-restricted-properties": ["error", ...markup] } },
  { files: ["*.js", "tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
