/** The power study's form: a design of the paper's kind, or series to calibrate one to. */

import { el } from "../dom.js";
import { relationFields } from "./equilibrium.js";
import { fieldGrid, formPart, integerField, numberField, seedField, selectField } from "./fields.js";

/** @type {[key: string, label: string, hint: string, value: number][]} */
const DESIGN = [
  ["periods", "Periods", "From 30 to 2,000.", 200],
  ["phi0", "First regime's persistence", "The share of a gap left a period later.", 0],
  ["phi1", "Second regime's persistence", "1 switches correction off.", 1],
  ["p00", "Chance that the first lasts", "Between 0 and 1.", 0.9],
  ["p11", "Chance that the second lasts", "Between 0 and 1.", 0.9],
  ["beta", "Beta", "0: only the driver adjusts. −3: both series do.", 0],
  ["rho", "Correlation of the shocks", "To the gap and to the common trend.", 0],
];

/** @type {import("./index.js").Form} */
export const equilibriumPowerForm = {
  title: "Equilibrium power study",
  description: "How often the equilibrium tests would find switching that is really there.",
  submit: "Run the study",
  inherits: ["start", "end", "events"],
  build(draft) {
    const { request } = draft;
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
    const calibration = selectField({
      name: "calibration",
      label: "The fit to simulate",
      value: request.calibration,
      choices: [
        ["unit_root", "Correction off in one regime"],
        ["free", "Two free speeds"],
      ],
      wide: true,
    });
    const design = DESIGN.map(([key, label, hint, value]) => ({
      key,
      ...numberField({ name: `design.${key}`, label, hint, value: request.design?.[key] ?? value }),
    }));
    const replications = integerField({
      name: "replications",
      label: "Replications",
      hint: "Blank for 2,500 of a design, or 500 of a fit.",
      value: request.replications,
      min: 20,
      max: 10000,
    });
    const hansen = integerField({
      name: "hansen_replications",
      label: "Of which with Hansen's test",
      hint: "It is the slowest by far.",
      value: request.hansen_replications,
      min: 0,
      max: 2500,
      placeholder: "100",
    });
    const seed = seedField(request);
    const fitted = el("div", { class: "stack" }, relation.series, fieldGrid(calibration), relation.options);
    const chosen = el("div", {}, fieldGrid(...design));

    function showSource() {
      fitted.hidden = source.value() !== "series";
      chosen.hidden = !fitted.hidden;
    }

    function process() {
      const ofSeries = { ...relation.value(), calibration: calibration.value() };
      if (!fitted.hidden) return { ...ofSeries, design: undefined };
      // An earlier run's series and their options must not come along.
      const cleared = Object.fromEntries(Object.keys(ofSeries).map((key) => [key, undefined]));
      return { ...cleared, design: Object.fromEntries(design.map(({ key, value }) => [key, value()])) };
    }

    source.input.addEventListener("change", showSource);
    showSource();
    return {
      content: [
        formPart("Process", "What the simulated samples are drawn from.", fieldGrid(source), fitted, chosen),
        formPart("Simulation", "The defaults take about a minute.", fieldGrid(replications, hansen, seed)),
      ],
      request: () => ({
        ...process(),
        replications: replications.value(),
        hansen_replications: hansen.value(),
        seed: seed.value(),
      }),
    };
  },
};
