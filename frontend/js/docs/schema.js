/** A JSON schema as text and tables. A named type unfolds on request, since types may be large or circular. */

import { listTable } from "../components/paged-list.js";
import { el } from "../dom.js";
import { boundsInWords } from "../schema.js";

/** @typedef {Record<string, any>} Schema */
/** @typedef {{name: string, schema: Schema, required?: boolean, description?: string}} Field */

/** @param {string} [text] With `code` between backticks. */
export function prose(text = "") {
  return text.split("`").map((part, index) => (index % 2 ? el("code", {}, part) : part));
}

/**
 * @param {string} summary
 * @param {() => import("../dom.js").Child} content
 */
function lazyFold(summary, content) {
  const fold = el("details", { class: "type" }, el("summary", {}, summary));
  fold.addEventListener("toggle", () => fold.append(el("div", {}, content())), { once: true });
  return fold;
}

/**
 * @param {Schema} schema
 * @param {Record<string, Schema>} named
 * @returns {import("../dom.js").Child}
 */
export function describe(schema, named) {
  if (schema.$ref) {
    const name = schema.$ref.split("/").at(-1);
    const target = named[name];
    if (!target.properties) return describe(target, named);
    return lazyFold(name, () => [el("p", {}, prose(target.description)), describe(target, named)]);
  }
  /** @type {Schema[] | undefined} */
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return choices.map((choice, index) => [index > 0 && " or ", describe(choice, named)]);
  if (schema.enum || "const" in schema) {
    /** @type {unknown[]} */
    const values = schema.enum ?? [schema.const];
    return values.map((value, index) => [index > 0 && ", ", el("code", {}, JSON.stringify(value))]);
  }
  if (schema.properties) {
    const fields = Object.entries(schema.properties).map(([name, own]) => {
      return { name, schema: own, required: schema.required?.includes(name) };
    });
    return fieldTable("Fields", fields, named);
  }
  if (schema.items) return ["list of ", describe(schema.items, named)];
  const values = schema.additionalProperties;
  if (typeof values === "object") return ["map of ", describe(values, named)];
  return [schema.format ?? schema.type ?? "anything", ...boundsInWords(schema)].join(", ");
}

/**
 * @param {string} label
 * @param {Field[]} fields
 * @param {Record<string, Schema>} named
 */
export function fieldTable(label, fields, named) {
  /** @param {Field} field */
  const standing = ({ schema, required }) =>
    required ? "required" : schema.default == null ? "" : `default ${JSON.stringify(schema.default)}`;
  /** @type {import("../components/paged-list.js").ListColumn<Field>[]} */
  const columns = [
    {
      label: "Name",
      cell: (field) => [el("code", {}, field.name), el("p", { class: "hint" }, standing(field).slice(0, 40))],
    },
    {
      label: "Holds",
      cell: ({ schema, description }) => [
        describe(schema, named),
        el("p", { class: "hint" }, prose(description ?? schema.description)),
      ],
    },
  ];
  return listTable(label, columns, fields);
}
