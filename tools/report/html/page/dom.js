// Making elements. Every string reaches the page through here, as a text node or an attribute,
// and never as markup. The scripts of this folder are joined into one module.

const UNPRINTABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

/** Spells out the characters that would be invisible, or would reorder the text around them. */
function printable(text) {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Children may be nested in arrays. Those that are false, null, undefined or "" are left out. */
function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child instanceof Node) {
      element.append(child);
    } else if (child || child === 0) {
      element.append(printable(String(child)));
    }
  }
  return element;
}

/** A function is a listener for the event of that name. */
function decorate(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element.addEventListener(name, value);
    } else if (value !== false && value !== undefined) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  return element;
}

function el(tag, attributes, ...children) {
  return fill(decorate(document.createElement(tag), attributes), children);
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(decorate(element, attributes), children);
}

const COMMAS = new Intl.NumberFormat("en-US");
const withCommas = (number) => COMMAS.format(number);
const counted = (number, noun) => `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;
const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const joined = (items, separator) => items.map((item, i) => [i > 0 && separator, item]);
const sum = (items, amount) => items.reduce((total, item) => total + amount(item), 0);

/** A Map from each key to its items, in their order. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    (groups.get(key) ?? groups.set(key, []).get(key)).push(item);
  }
  return groups;
}

/** The link to a view. Empty parameters are left out. */
function address(view, parameters = {}) {
  const query = String(
    new URLSearchParams(Object.entries(parameters).filter(([, value]) => value)),
  );
  return `#${view}${query && "?"}${query}`;
}

const badge = (kind, text = capitalized(kind)) => el("span", { class: `badge ${kind}` }, text);
const notice = (kind, ...content) => el("p", { class: `notice ${kind}` }, content);
const section = (title, ...content) => el("section", {}, el("h3", {}, title), content);
const ruleLink = (name) => el("a", { href: address("overview", { rule: name }) }, name);
const recordAddress = (record) => address("requirements", { at: record.label });
const recordLink = (record) => el("a", { href: recordAddress(record) }, record.id);
