// Small parts of the page. Corpus text and the values of fields enter it only as text nodes.

const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en");
const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const chance = (value) => (value < 0.001 ? value.toExponential(0) : value.toFixed(3));
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const between = (low, high) => (low === high ? `${low}` : `${low} to ${high}`);

function times(ratio) {
  if (!ratio) return "–";
  const size = Math.max(ratio, 1 / ratio);
  return (ratio >= 1 ? "×" : "÷") + (size >= 9.95 ? size.toLocaleString("en", { maximumSignificantDigits: 2 }) : size.toFixed(1));
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), className ? { className } : {});
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// The class w is that of a language whose words are not told apart by class.
function split(key) {
  const match = /^(\S+)-([nvjrxw])$/.exec(key);
  return match ? [match[1], match[2].replace("w", "")] : [key, ""];
}

const lemmas = (keys) => keys.map((key) => split(key)[0]).join(", ");

function keyOf(key, tag = "span") {
  const [lemma, wordClass] = split(key);
  return element(tag, "key", element("bdi", "", lemma), element("i", "", wordClass));
}

const percent = (share) => `${100 * Math.max(0, Math.min(1, share || 0))}%`;

function bar(className, ...shares) {
  const parts = shares.map(() => element("span"));
  parts.forEach((part, i) => (part.style.width = percent(shares[i])));
  return element("span", `bar ${className}`, ...parts);
}

// The smallest of 1, 2, 5, 10, 20 … times a power of ten that cuts a range into so few steps.
function roundStep(range, most) {
  const power = 10 ** Math.floor(Math.log10(range / most));
  return [1, 2, 5, 10].map((each) => each * power).find((step) => range / step <= most);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  const length = Math.max(0, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}
