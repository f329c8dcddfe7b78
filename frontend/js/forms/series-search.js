/** Finding a stored series. It asks the server, since there may be thousands. */

import { get } from "../api.js";
import { errorBox } from "../components/states.js";
import { el, fill } from "../dom.js";
import { formatSpan } from "../format.js";
import { debounce } from "../timing.js";
import { labelled } from "./fields.js";

/** @import { Paged, Series } from "../types.js" */

const SUGGESTIONS = 8;

/**
 * @param {object} options
 * @param {string} options.label
 * @param {string} [options.name] The request field that it fills.
 * @param {() => string[]} options.taken Names not to offer.
 * @param {(series: Series) => void} options.onPick
 */
export function seriesSearch({ label, name = "series", taken, onPick }) {
  const input = el("input", {
    type: "search",
    placeholder: "Search by name",
    autocomplete: "off",
    oninput: debounce(refresh),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      suggestions.querySelector("button")?.click();
    },
  });
  const suggestions = el("div", { class: "suggestions" });
  const { element, help } = labelled({ name, label }, input);
  help.before(suggestions);
  let asked = 0;

  async function refresh() {
    asked += 1;
    const turn = asked;
    const q = input.value.trim();
    try {
      /** @type {Paged<Series>} */
      const { items, total } = await get("/series", { query: { q, limit: SUGGESTIONS + taken().length } });
      if (turn !== asked) return;
      const offered = items.filter(({ name }) => !taken().includes(name));
      fill(suggestions, offered.slice(0, SUGGESTIONS).map(suggestion));
      const more = total > items.length || offered.length > SUGGESTIONS;
      help.textContent = more ? "There are more: type to narrow the list." : "";
      if (offered.length === 0)
        help.textContent = q ? "No other series matches." : "No other series is stored.";
    } catch (error) {
      fill(suggestions, errorBox(error, refresh));
    }
  }

  /** @param {Series} series */
  function suggestion(series) {
    const onclick = () => {
      input.value = "";
      input.focus();
      onPick(series);
    };
    const title = `${series.frequency}, ${formatSpan(series)}${series.simulated ? ", simulated" : ""}`;
    return el("button", { type: "button", class: "button", title, onclick }, series.name);
  }

  return { element, refresh, focus: () => input.focus() };
}
