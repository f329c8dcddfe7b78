/** Every analysis that has a form, under the question that it answers. */

import { pageHeader } from "../components/headers.js";
import { el } from "../dom.js";
import { FORMS } from "../forms/index.js";

/** Questions by kind, under their topics. */
const TOPICS = {
  "The number": {
    forecast: "What will revenue be, and how wide is the range?",
    revision: "Why did the number change?",
  },
  "Trusting it": {
    backtest: "How well would the models have forecast?",
    "forecast-errors": "Why does it miss, and would knowing the regime help?",
    equilibrium: "Is there really switching?",
    "equilibrium-power": "Could my sample detect switching at all?",
  },
  "The data": {
    diagnostics: "Which model do my series suggest?",
    unsmoothing: "How volatile are prices behind a smoothed index?",
    indicator: "What state is the market in, on one indicator?",
  },
};

/** @type {import("../router.js").Page} */
export function newAnalysisPage() {
  const topics = Object.entries(TOPICS).map(([topic, questions]) =>
    el(
      "section",
      { class: "stack" },
      el("h2", {}, topic),
      el("ul", { class: "plain-list" }, Object.entries(questions).map(entry)),
    ),
  );
  const title = "New analysis";
  return {
    title,
    content: [
      pageHeader({ title, text: "Start from your question." }),
      el("div", { class: "questions" }, topics),
    ],
  };
}

/** @param {[kind: string, question: string]} pair */
function entry([kind, question]) {
  const form = FORMS.get(kind);
  return (
    form &&
    el(
      "li",
      {},
      el("a", { href: `#/new/${kind}` }, question),
      el("p", { class: "hint" }, el("strong", {}, `${form.title}. `), form.description),
    )
  );
}
