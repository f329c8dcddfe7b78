/** Making a series from others. `?series=ID` starts with one. */

import { get, post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatSpan } from "../format.js";
import { fieldGrid, formPart, periodField, selectField, textField } from "../forms/fields.js";
import { seriesSearch } from "../forms/series-search.js";
import { navigate } from "../router.js";

/** @type {Record<string, {label: string, hint: string, most: number, roles?: string[]}>} */
const KINDS = {
  quarters: { label: "Months to quarters", hint: "Only quarters with all three months are kept.", most: 1 },
  sum: { label: "Sum of series", hint: "Covers the periods that all the series have.", most: 100 },
  splice: {
    label: "Splice an old index to a new one",
    hint: "The old index is scaled to meet the new one, so both keep their growth rates.",
    most: 2,
    roles: ["Old index: ", "New index: "],
  },
};

/** @type {import("../router.js").Page} */
export async function derivePage({ query, signal }) {
  /** @type {import("../types.js").Series[]} */
  let inputs = await Promise.all(
    query.getAll("series").map((id) => get(`/series/${Number(id)}`, { signal })),
  );
  const kind = selectField({
    name: "recipe.kind",
    label: "Recipe",
    wide: true,
    choices: Object.entries(KINDS).map(([value, { label }]) => [value, label]),
  });
  const method = selectField({
    name: "method",
    label: "Each quarter is",
    hint: "Add up flows such as revenue. Average prices.",
    choices: [
      ["sum", "The sum of its months"],
      ["mean", "The average"],
      ["last", "Its last month"],
    ],
  });
  const link = periodField({
    name: "link",
    label: "Join them in",
    hint: "By default, the first shared period.",
  });
  const name = textField({ name: "name", label: "Name" });
  const title = textField({ name: "title", label: "Title", wide: true });
  name.input.required = true;
  const list = el("ul", { class: "plain-list stack" });
  const search = seriesSearch({
    label: "Add a series",
    taken: () => inputs.map((one) => one.name),
    onPick: (series) => {
      inputs.push(series);
      draw();
    },
  });

  function draw() {
    const { hint, most, roles } = KINDS[kind.input.value];
    kind.help.textContent = hint;
    method.element.hidden = method.input.disabled = kind.input.value !== "quarters";
    link.element.hidden = link.input.disabled = kind.input.value !== "splice";
    if (roles) inputs.sort((first, second) => first.start.localeCompare(second.start));
    const items = inputs.map((series, index) => {
      const onclick = () => {
        inputs = inputs.filter((one) => one !== series);
        draw();
        search.focus();
      };
      const facts = [series.frequency, formatSpan(series), series.unit].filter(Boolean).join(" · ");
      return el(
        "li",
        {},
        roles?.[index],
        el("strong", {}, series.name),
        el("span", { class: "hint" }, ` ${facts} `),
        el(
          "button",
          { type: "button", class: "link", "aria-label": `Remove ${series.name}`, onclick },
          "Remove",
        ),
      );
    });
    fill(list, items);
    search.element.hidden = inputs.length >= most;
    button.disabled = inputs.length < Math.min(2, most) || inputs.length > most;
    search.refresh();
  }

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    const ids = inputs.map(({ id }) => id);
    const recipe = { kind: kind.value(), inputs: ids, method: method.value(), link: link.value() };
    attempt(button, errors, async () => {
      const { id } = await post("/series", { name: name.input.value, title: title.value(), recipe });
      navigate(`/series/${id}`);
    });
  }

  const errors = el("div");
  const button = el("button", { type: "submit", class: "button primary large" }, "Derive the series");
  kind.input.addEventListener("change", draw);
  draw();
  const form = el(
    "form",
    { onsubmit },
    formPart("Recipe", "How the new series is made.", fieldGrid(kind, method, link)),
    formPart(
      "Made from",
      "One series for quarters, two for a splice, two or more for a sum.",
      list,
      search.element,
    ),
    formPart("New series", "Forecasts will know it by this name.", fieldGrid(name, title)),
    el("div", { class: "form-part submit" }, el("div", { class: "stack" }, errors, el("div", {}, button))),
  );
  const text = "It gets a new vintage whenever the series that it is made from change.";
  return { title: "Derive a series", content: [pageHeader({ title: "Derive a series", text }), form] };
}
