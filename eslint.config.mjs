import js from "@eslint/js";
import globals from "globals";

export default [
  // The last two are classic scripts from before the project had a linter.
  { ignores: [".venv/", "build/", "dashboards/template/static/page.js", "lanegame/plots/static/report.js"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
];
