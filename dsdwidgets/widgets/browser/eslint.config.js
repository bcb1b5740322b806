import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["widgets/generated/"] },
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, sourceType: "module", globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  { files: ["**/build.js"], languageOptions: { globals: globals.node } },
];
