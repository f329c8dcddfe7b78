/** The unsmoothing's form. */

import {
  checkGroup,
  choiceField,
  choicesOf,
  fieldGrid,
  folded,
  formPart,
  numberField,
  numbersField,
  seedField,
  valuesOf,
} from "./fields.js";
import { indexPicker } from "./index-picker.js";
import { sampleSpan } from "./sample-span.js";

const FAMILIES = {
  fixed: "Fixed alpha",
  AR: "AR: nothing switches",
  "AR-TAR": "AR-TAR: returns switch",
  "TAR-AR": "TAR-AR: smoothing switches",
  "TAR-TAR": "TAR-TAR: both switch",
};

/** @type {import("./index.js").Form} */
export const unsmoothingForm = {
  title: "Unsmoothing",
  description:
    "The true returns behind an index of valuations, which lags the market and understates its swings.",
  submit: "Unsmooth the index",
  build(draft) {
    const { request, at } = draft;
    const span = sampleSpan(at);
    const families = checkGroup({
      ...at("families"),
      label: "Models to choose from",
      hint: "A fixed alpha is only a comparison, unless it is ticked alone.",
      value: request.families ?? at("families").rules.default,
      choices: choicesOf(at("families").item(), FAMILIES),
    });
    const criterion = choiceField({
      ...at("criterion"),
      label: "Choose by",
      hint: "SIC charges for complexity. The paper does not.",
      wording: { sic: "SIC", sse: "Sum of squares" },
    });
    const alpha = numbersField({
      ...at("alpha"),
      label: "Fixed alpha",
      hint: "One weight for each lag, such as 0.5, 0.2. Blank for 0.8 a quarter.",
    });
    const search = {
      own_returns: choiceField({
        ...at("own_returns"),
        label: "The index's own last return",
        wording: { true: "Try it as an indicator", false: "Leave it out" },
      }),
      trim: numberField({ ...at("trim"), label: "Least share in a regime" }),
      min_alpha: numberField({ ...at("min_alpha"), label: "Least alpha" }),
      max_alpha: numberField({
        ...at("max_alpha"),
        label: "Greatest alpha",
        hint: "The paper goes above 1.",
      }),
    };
    const replications = numberField({
      ...at("replications"),
      label: "Bootstrap draws",
      hint: "For the test of a threshold. 0 skips it.",
    });
    const seed = seedField(at);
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
          folded("Search", fieldGrid(...Object.values(search))),
          folded("Sample", fieldGrid(...span.fields)),
          span.warning,
          folded("Simulation", fieldGrid(replications, seed)),
        ),
      ],
      request: () => ({
        ...span.value(),
        ...picker.value(),
        families: families.value() ?? [],
        ...valuesOf({ criterion, alpha, ...search, replications, seed }),
      }),
    };
  },
};
