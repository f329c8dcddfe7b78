/** The coincident indicator's form. */

import { el, fill } from "../dom.js";
import { checkGroup, fieldGrid, folded, formPart, integerField, seedField, selectField } from "./fields.js";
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
 * @param {Record<string, any>} request
 * @param {string} name
 * @param {string} label
 * @param {[string, string]} wording For true, then false.
 * @param {boolean} usual
 */
function switchField(request, name, label, [yes, no], usual) {
  /** @type {Choices} */
  const choices = [
    ["true", yes],
    ["false", no],
  ];
  const field = selectField({ name, label, value: String(request[name] ?? usual), choices });
  return { ...field, value: () => field.value() === "true" };
}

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
    const { request } = draft;
    const span = sampleSpan(request);
    const [start, end] = span.fields;
    start.help.textContent = "Blank for the earliest that the series allow.";
    end.help.textContent = "Blank for the latest of any series.";
    const preset = selectField({
      name: "preset",
      label: "Inputs",
      value: request.preset,
      wide: true,
      choices: [
        ["general", "Changes in any 2 to 10 series"],
        ["financial", "Share market: return, volatility, rate and P/E"],
      ],
    });
    const financial = () => preset.value() === "financial";
    const earlier = financial() ? draft.request.series.map((/** @type {Series} */ { name }) => name) : [];
    const roles = roleFields(earlier, followSpan);
    const picker = seriesPicker(draft, follow);
    /** @param {string} name @param {string} label @param {string} hint */
    const someSeries = (name, label, hint) =>
      checkGroup({ name, label, hint, value: request[name], choices: [] });
    const levels = someSeries(
      "levels",
      "Enter as levels",
      "For a series with no trend, such as a clearance rate.",
    );
    const lagging = someSeries("lagging", "Series with lagged loadings", "With none ticked, all have them.");
    /** @param {string} name @param {string} label @param {string} placeholder */
    const order = (name, label, placeholder) =>
      integerField({ name, label, value: request[name], min: 0, max: 4, placeholder });
    const model = {
      factor_lags: order("factor_lags", "Lags of the indicator", "1"),
      own_lags: order("own_lags", "Each input's own lags", "1"),
      loading_lags: order("loading_lags", "Lagged loadings", "0"),
      switching_variance: switchField(
        request,
        "switching_variance",
        "What switches",
        ["Mean and variance", "Mean only"],
        true,
      ),
      centre: switchField(request, "centre", "Inputs' means", ["Taken out", "Left in"], true),
      real_roots: switchField(
        request,
        "real_roots",
        "Autoregressions",
        ["Real roots only", "Any stationary"],
        false,
      ),
    };
    const search = {
      starts: integerField({
        name: "starts",
        label: "Starts",
        value: request.starts,
        min: 2,
        max: 200,
        placeholder: "32",
      }),
      lasting_regimes: switchField(
        request,
        "lasting_regimes",
        "Preferred regimes",
        ["Lasting two periods or more", "Of any length"],
        false,
      ),
      seed: seedField(request),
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
        ...Object.fromEntries(
          Object.entries({ ...model, ...search, preset, levels, lagging }).map(([name, field]) => [
            name,
            field.value(),
          ]),
        ),
        series: financial() ? roles.names().map((name) => ({ name })) : picker.value(),
      }),
    };
  },
};
