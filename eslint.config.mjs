import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv*/"] },
  {
    files: ["hrsgkit/app/static/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-var": "error",
      "prefer-const": "error",
      "no-eval": "error",
      // What a user typed must stay text. Only report.js takes markup, and only the renderer's.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  { files: ["hrsgkit/app/static/report.js"], rules: { "no-restricted-properties": "off" } },
];
