/** Making a series from others. `?series=ID` starts with one. */

import { get, post } from "../api.js";
import { pageHeader } from "../components/headers.js";
import { attempt } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatSpan } from "../format.js";
import {
  choiceField,
  choicesOf,
  fieldGrid,
  formPart,
  periodField,
  selectField,
  textField,
} from "../forms/fields.js";
import { seriesSearch } from "../forms/series-search.js";
import { navigate } from "../router.js";
import { bodyOf } from "../schema.js";

const KINDS = {
  quarters: "Months to quarters",
  sum: "Sum of series",
  splice: "Splice an old index to a new one",
};
/** @type {Record<string, string>} */
const HINTS = {
  quarters: "Only quarters with all three months are kept.",
  sum: "Covers the periods that all the series have.",
  splice: "The old index is scaled to meet the new one, so both keep their growth rates.",
};

/** @type {import("../router.js").Page} */
export async function derivePage({ query, signal }) {
  /** @type {import("../types.js").Series[]} */
  let inputs = await Promise.all(
    query.getAll("series").map((id) => get(`/series/${Number(id)}`, { signal })),
  );
  const { at } = bodyOf("POST /series");
  const recipes = at("recipe");
  const kind = selectField({
    name: "recipe.kind",
    label: "Recipe",
    wide: true,
    // A run's series has no inputs to pick, and is saved from the run's page.
    choices: choicesOf(recipes, KINDS).filter(([one]) => recipes.at(String(one)).rules.properties.inputs),
  });
  const method = choiceField({
    ...recipes.at("quarters").at("method"),
    label: "Each quarter is",
    hint: "Add up flows such as revenue. Average prices.",
    wording: { sum: "The sum of its months", mean: "The average", last: "Its last month" },
  });
  const link = periodField({
    ...recipes.at("splice").at("link"),
    label: "Join them in",
    hint: "By default, the first shared period.",
  });
  const name = textField({ ...at("name"), label: "Name" });
  const title = textField({ ...at("title"), label: "Title", wide: true });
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
    const { properties } = recipes.at(kind.input.value).rules;
    const { minItems, maxItems } = properties.inputs;
    const roles = properties.link && ["Old index: ", "New index: "];
    kind.help.textContent = HINTS[kind.input.value] ?? "";
    method.element.hidden = method.input.disabled = !properties.method;
    link.element.hidden = link.input.disabled = !properties.link;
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
    search.element.hidden = inputs.length >= maxItems;
    button.disabled = inputs.length < minItems || inputs.length > maxItems;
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
