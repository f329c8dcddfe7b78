/** The unsmoothing's form. */

import {
  checkGroup,
  fieldGrid,
  folded,
  formPart,
  integerField,
  numberField,
  parsedField,
  seedField,
  selectField,
} from "./fields.js";
import { indexPicker } from "./index-picker.js";
import { sampleSpan } from "./sample-span.js";

/** @type {import("./fields.js").Choices} */
const FAMILIES = [
  ["fixed", "Fixed alpha"],
  ["AR", "AR: nothing switches"],
  ["AR-TAR", "AR-TAR: returns switch"],
  ["TAR-AR", "TAR-AR: smoothing switches"],
  ["TAR-TAR", "TAR-TAR: both switch"],
];

/** @param {string} text */
function parseWeights(text) {
  const weights = text.split(/[\s,;]+/).map(Number);
  return weights.every(Number.isFinite) ? weights : undefined;
}

/** @type {import("./index.js").Form} */
export const unsmoothingForm = {
  title: "Unsmoothing",
  description:
    "The true returns behind an index of valuations, which lags the market and understates its swings.",
  submit: "Unsmooth the index",
  build(draft) {
    const { request } = draft;
    const span = sampleSpan(request);
    const families = checkGroup({
      name: "families",
      label: "Models to choose from",
      hint: "A fixed alpha is only a comparison, unless it is ticked alone.",
      value: request.families ?? FAMILIES.map(([family]) => String(family)),
      choices: FAMILIES,
    });
    const criterion = selectField({
      name: "criterion",
      label: "Choose by",
      hint: "SIC charges for complexity. The paper does not.",
      value: request.criterion,
      choices: [
        ["sic", "SIC"],
        ["sse", "Sum of squares"],
      ],
    });
    const alpha = parsedField({
      name: "alpha",
      label: "Fixed alpha",
      hint: "One weight for each lag, such as 0.5, 0.2. Blank for 0.8 a quarter.",
      value: request.alpha?.join(", ") ?? "",
      parse: parseWeights,
    });
    const own = selectField({
      name: "own_returns",
      label: "The index's own last return",
      value: request.own_returns === false ? "no" : "yes",
      choices: [
        ["yes", "Try it as an indicator"],
        ["no", "Leave it out"],
      ],
    });
    /** @type {(name: string, label: string, hint: string) => ReturnType<typeof numberField>} */
    const number = (name, label, hint) => numberField({ name, label, hint, value: request[name] });
    const trim = number("trim", "Least share in a regime", "Blank for 0.15.");
    const least = number("min_alpha", "Least alpha", "Blank for 0.");
    const greatest = number("max_alpha", "Greatest alpha", "Blank for 0.99. The paper goes above 1.");
    const replications = integerField({
      name: "replications",
      label: "Bootstrap draws",
      hint: "For the test of a threshold. 0 skips it.",
      value: request.replications,
      min: 0,
      max: 5000,
      placeholder: "199",
    });
    const seed = seedField(request);
    const picker = indexPicker(draft, (series) => {
      span.follow(series);
      if (series[0]?.name !== request.series?.[0]?.name) alpha.forget();
    });
    span.follow(picker.chosen());
    return {
      content: [
        formPart(
          "Data",
          "The index to unsmooth, and any indicators that may set its regimes, such as share prices or interest rates.",
          picker.content,
        ),
        formPart(
          "Options",
          "The defaults suit most data.",
          folded("Models", fieldGrid(families, criterion, alpha)),
          folded("Search", fieldGrid(own, trim, least, greatest)),
          folded("Sample", fieldGrid(...span.fields)),
          span.warning,
          folded("Simulation", fieldGrid(replications, seed)),
        ),
      ],
      request: () => ({
        ...span.value(),
        ...picker.value(),
        families: families.value() ?? [],
        criterion: criterion.value(),
        alpha: alpha.value(),
        own_returns: own.value() === "yes",
        trim: trim.value(),
        min_alpha: least.value(),
        max_alpha: greatest.value(),
        replications: replications.value(),
        seed: seed.value(),
      }),
    };
  },
};
