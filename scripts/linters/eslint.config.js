import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["scripts/**", "tests/**"], languageOptions: { globals: globals.node } },
  { ignores: ["scripts/**", "tests/**"], languageOptions: { globals: globals.browser } },
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
];
