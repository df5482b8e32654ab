import js from "@eslint/js";
import globals from "globals";

export default [
  // The last is a classic script from before the project had a linter.
  { ignores: [".venv/", "build/", "lanegame/plots/static/report.js"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
