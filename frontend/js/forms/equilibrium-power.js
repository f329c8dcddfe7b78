/** The power study's form: a design of the paper's kind, or series to calibrate one to. */

import { el } from "../dom.js";
import { relationFields } from "./equilibrium.js";
import { choiceField, fieldGrid, formPart, numberField, seedField, selectField, valuesOf } from "./fields.js";

const DESIGN = [
  ["periods", "Periods", "In each sample."],
  ["phi0", "First regime's persistence", "The share of a gap left a period later."],
  ["phi1", "Second regime's persistence", "1 switches correction off."],
  ["p00", "Chance that the first lasts", "From one period to the next."],
  ["p11", "Chance that the second lasts", "From one period to the next."],
  ["beta", "Beta", "0: only the driver adjusts. −3: both series do."],
  ["rho", "Correlation of the shocks", "To the gap and to the common trend."],
];

/** @type {import("./index.js").Form} */
export const equilibriumPowerForm = {
  title: "Equilibrium power study",
  description: "How often the equilibrium tests would find switching that is really there.",
  submit: "Run the study",
  inherits: ["start", "end", "events"],
  build(draft) {
    const { request, at } = draft;
    const relation = relationFields(draft);
    const source = selectField({
      name: "design",
      label: "Simulate from",
      value: request.series?.length > 0 || draft.imported ? "series" : "design",
      choices: [
        ["series", "A fit to my series"],
        ["design", "A design that I choose"],
      ],
    });
    const calibration = choiceField({
      ...at("calibration"),
      label: "The fit to simulate",
      wording: { unit_root: "Correction off in one regime", free: "Two free speeds" },
      wide: true,
    });
    const design = Object.fromEntries(
      DESIGN.map(([key, label, hint]) => [
        key,
        numberField({ ...at("design").at(key), label, hint, filled: true }),
      ]),
    );
    const fields = {
      replications: numberField({
        ...at("replications"),
        label: "Replications",
        hint: "Blank for 2,500 of a design, or 500 of a fit.",
      }),
      hansen_replications: numberField({
        ...at("hansen_replications"),
        label: "Of which with Hansen's test",
        hint: "It is the slowest by far.",
      }),
      seed: seedField(at),
    };
    const fitted = el("div", { class: "stack" }, relation.series, fieldGrid(calibration), relation.options);
    const chosen = el("fieldset", {}, fieldGrid(...Object.values(design)));

    function showSource() {
      fitted.hidden = source.value() !== "series";
      // A hidden value that is out of bounds must not stop the form.
      chosen.hidden = chosen.disabled = !fitted.hidden;
    }

    function process() {
      const ofSeries = { ...relation.value(), calibration: calibration.value() };
      if (!fitted.hidden) return { ...ofSeries, design: undefined };
      // An earlier run's series and their options must not come along.
      const cleared = Object.fromEntries(Object.keys(ofSeries).map((key) => [key, undefined]));
      return { ...cleared, design: valuesOf(design) };
    }

    source.input.addEventListener("change", showSource);
    showSource();
    return {
      content: [
        formPart("Process", "What the simulated samples are drawn from.", fieldGrid(source), fitted, chosen),
        formPart("Simulation", "The defaults take about a minute.", fieldGrid(...Object.values(fields))),
      ],
      request: () => ({ ...process(), ...valuesOf(fields) }),
    };
  },
};
