/** The coincident indicator's form. */

import { el, fill } from "../dom.js";
import {
  checkGroup,
  choiceField,
  fieldGrid,
  folded,
  formPart,
  numberField,
  seedField,
  selectField,
  valuesOf,
} from "./fields.js";
import { sampleSpan } from "./sample-span.js";
import { seriesPicker } from "./series-picker.js";

/** @import { Series } from "../types.js" */
/** @import { Choices } from "./fields.js" */

/** The preset's series in order, each with the names that suggest it. @type {[string, RegExp][]} */
const ROLES = [
  ["Share price index", /price|index/i],
  ["Dividend yield, % a year", /div.*yield|(^|_)dy($|_)/i],
  ["P/E ratio", /(^|_)p_?e($|_)|price.*earn/i],
  ["Short rate, % a year", /bill|rate/i],
];

/**
 * Which chosen series plays each part in the financial preset.
 * @param {string[]} initial
 * @param {() => void} onChange
 */
function roleFields(initial, onChange) {
  const element = el("div");
  const picked = [...initial];
  /** @type {ReturnType<typeof selectField>[]} */
  let fields = [];

  /** @param {string[]} names */
  function offer(names) {
    /** @type {Choices} */
    const choices = [["", "Choose…"]];
    for (const name of names) choices.push([name, name]);
    fields = ROLES.map(([label, pattern], role) => {
      const value = names.includes(picked[role]) ? picked[role] : names.find((name) => pattern.test(name));
      const field = selectField({ name: `series.${role}`, label, value: value ?? "", choices });
      field.input.addEventListener("change", () => {
        picked[role] = field.input.value;
        onChange();
      });
      return field;
    });
    fill(element, fieldGrid(...fields));
  }

  return { element, offer, names: () => fields.map(({ input }) => input.value).filter(Boolean) };
}

/** @type {import("./index.js").Form} */
export const indicatorForm = {
  title: "Coincident indicator",
  description:
    "One indicator of the movement that several series share, with its calm and turbulent regimes.",
  submit: "Build the indicator",
  build(draft) {
    const { at } = draft;
    const span = sampleSpan(at);
    const [start, end] = span.fields;
    start.help.textContent = "Blank for the earliest that the series allow.";
    end.help.textContent = "Blank for the latest of any series.";
    const preset = choiceField({
      ...at("preset"),
      label: "Inputs",
      wide: true,
      wording: {
        general: `Changes in any 2 to ${at("series").rules.maxItems} series`,
        financial: "Share market: return, volatility, rate and P/E",
      },
    });
    const financial = () => preset.value() === "financial";
    const earlier = financial() ? draft.request.series.map((/** @type {Series} */ { name }) => name) : [];
    const roles = roleFields(earlier, followSpan);
    const picker = seriesPicker(draft, follow);
    /** @param {string} name @param {string} label @param {string} hint */
    const someSeries = (name, label, hint) => checkGroup({ ...at(name), label, hint, choices: [] });
    const levels = someSeries(
      "levels",
      "Enter as levels",
      "For a series with no trend, such as a clearance rate.",
    );
    const lagging = someSeries("lagging", "Series with lagged loadings", "With none ticked, all have them.");
    /** @param {string} name @param {string} label @param {string} yes @param {string} no */
    const flag = (name, label, yes, no) =>
      choiceField({ ...at(name), label, wording: { true: yes, false: no } });
    const model = {
      factor_lags: numberField({ ...at("factor_lags"), label: "Lags of the indicator" }),
      own_lags: numberField({ ...at("own_lags"), label: "Each input's own lags" }),
      loading_lags: numberField({ ...at("loading_lags"), label: "Lagged loadings" }),
      switching_variance: flag("switching_variance", "What switches", "Mean and variance", "Mean only"),
      centre: flag("centre", "Inputs' means", "Taken out", "Left in"),
      real_roots: flag("real_roots", "Autoregressions", "Real roots only", "Any stationary"),
    };
    const search = {
      starts: numberField({ ...at("starts"), label: "Starts" }),
      lasting_regimes: flag(
        "lasting_regimes",
        "Preferred regimes",
        "Lasting two periods or more",
        "Of any length",
      ),
      seed: seedField(at),
    };

    function followSpan() {
      const used = picker.chosen().filter(({ name }) => !financial() || roles.names().includes(name));
      const [starts, ends] = [used.map((one) => one.start).sort(), used.map((one) => one.end).sort()];
      const edges = { start: starts.at(financial() ? -1 : 1) ?? "", end: ends.at(-1) ?? "" };
      span.follow(used.slice(0, 1).map((one) => ({ ...one, ...edges })));
    }

    function follow() {
      const names = picker.chosen().map(({ name }) => name);
      roles.offer(names);
      roles.element.hidden = !financial();
      preset.help.textContent = financial()
        ? "Bhar and Hamori's model. It takes these four as published, whatever the target and transforms above."
        : "The target gives the indicator its sign and units. Series may start late or end early.";
      for (const group of [levels, lagging]) {
        group.offer(names.map((name) => [name, name]));
        group.input.disabled = financial();
      }
      followSpan();
    }

    preset.input.addEventListener("change", follow);
    follow();
    return {
      content: [
        formPart(
          "Data",
          "Series that move together, such as sales, prices and loans.",
          picker.content,
          fieldGrid(preset),
          roles.element,
        ),
        formPart(
          "Options",
          "The defaults suit most data.",
          folded("Model", fieldGrid(...Object.values(model), lagging, levels)),
          folded("Sample", fieldGrid(...span.fields)),
          span.warning,
          folded("Search", fieldGrid(...Object.values(search))),
        ),
      ],
      request: () => ({
        ...span.value(),
        ...valuesOf({ ...model, ...search, preset, levels, lagging }),
        series: financial() ? roles.names().map((name) => ({ name })) : picker.value(),
      }),
    };
  },
};
