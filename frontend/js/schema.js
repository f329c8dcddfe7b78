/** The OpenAPI document, from which forms take their bounds, defaults and choices. */

import { ApiError, get } from "./api.js";

/** @typedef {Record<string, any>} Rules A JSON schema with its alternatives merged, and its `choices` listed. */
/**
 * A field of a request body. Spread one into a field's options.
 * @typedef {object} Place
 * @property {string} name Its path, by which a refusal points at it.
 * @property {any} value What the form starts from.
 * @property {Rules} rules
 * @property {boolean} required
 * @property {At} at One of an object's fields, or one kind of a tagged union.
 * @property {(value?: any) => Place} item One of a list's items.
 * @property {(value: any) => Place} holding The same place with another value.
 */
/** @typedef {(key: string) => Place} At */

const BOUNDS = {
  minimum: "from",
  exclusiveMinimum: "above",
  maximum: "up to",
  exclusiveMaximum: "below",
  maxLength: "length up to",
  maxItems: "items up to",
};

/** @type {Record<string, any>} */
let openapi;
/** @type {Promise<void> | undefined} */
let loading;

/** Fetches the document once. After a failure the next call tries again. */
export function loadSchema() {
  loading ??= get("/openapi.json").then(
    (loaded) => {
      openapi = loaded;
    },
    (error) => {
      loading = undefined;
      // A 404 would otherwise read as if the form's own page did not exist.
      throw error.problem?.status === 404 ? new ApiError({ ...error.problem, status: 502 }) : error;
    },
  );
  return loading;
}

/**
 * @param {string} route Such as "POST /users".
 * @param {unknown} [value]
 */
export function bodyOf(route, value) {
  const [method, path] = route.split(" ");
  const { content } = openapi.paths[`/api/v1${path}`][method.toLowerCase()].requestBody;
  return place(Object.values(content)[0].schema, "", value);
}

/**
 * @param {string} kind
 * @param {unknown} request
 */
export function requestOf(kind, request) {
  return place(bodyOf("POST /runs").at(kind).at("request").rules, "", request);
}

/**
 * @param {Rules} schema
 * @param {string} name
 * @param {any} value
 * @returns {Place}
 */
function place(schema, name, value, required = false) {
  const rules = merged(schema);
  /** @type {At} */
  function at(key) {
    const path = name ? `${name}.${key}` : key;
    const kind = rules.discriminator?.mapping[key];
    if (kind)
      return place({ $ref: kind }, path, value?.[rules.discriminator.propertyName] === key ? value : {});
    if (!rules.properties?.[key]) throw new Error(`The API has no field ${path}.`);
    return place(rules.properties[key], path, value?.[key], rules.required?.includes(key));
  }
  const holding = (/** @type {unknown} */ other) => place(schema, name, other, required);
  return { name, value, rules, required, at, holding, item: (one) => place(rules.items, name, one) };
}

/**
 * @param {Rules} schema
 * @returns {Rules}
 */
function merged({ $ref, anyOf = [], ...own }) {
  /** @type {Rules[]} */
  const alternatives = $ref ? [openapi.components.schemas[$ref.split("/").at(-1)]] : anyOf;
  const parts = alternatives.filter(({ type }) => type !== "null").map(merged);
  const listed = own.type === "boolean" ? [true, false] : Object.keys(own.discriminator?.mapping ?? {});
  const choices = [...parts.flatMap((part) => part.choices), ...(own.enum ?? [own.const ?? listed].flat())];
  return Object.assign({}, ...parts, own, { choices });
}

/**
 * @param {Rules} rules
 * @param {number} number
 */
export function allows({ type, minimum, maximum, exclusiveMinimum, exclusiveMaximum }, number) {
  // A comparison with a missing bound is false.
  const outside =
    number < minimum || number > maximum || number <= exclusiveMinimum || number >= exclusiveMaximum;
  return !outside && (type === "integer" ? Number.isInteger(number) : Number.isFinite(number));
}

/**
 * Such as ["above 0", "up to 3"]. Bounds that only keep a number within its type are left out.
 * @param {Rules} rules
 */
export function boundsInWords(rules) {
  const stated = Object.entries(BOUNDS).filter(([key]) => rules[key] < 2 ** 31 - 1);
  return stated.map(([key, label]) => `${label} ${rules[key]}`);
}
