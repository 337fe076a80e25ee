// The band between best and worst case along one input.

const PLOT = { height: 230, left: 64, right: 18, top: 12, bottom: 40, samples: 120 };

/** A few round integers that span the range. */
function roundTicks(low, high) {
  const rough = Math.max(1, (high - low) / 6);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find(factor => unit * factor >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, index) => (first + index) * step);
}

const shortNumber = value =>
  logOf(value) < 15 ? (value + 0).toLocaleString("en", { notation: "compact", maximumSignificantDigits: 6 }) : scientific(value, 2);

/** A scale gives a cost its height, and a round height its cost. The logarithmic one has 0, 10, 100 at 0, 1, 2. */
const SCALES = {
  linear: { heightOf: toPlain, costAt: height => height },
  log: { heightOf: cost => signOf(cost) * (logOf(cost) < 1 ? Math.abs(cost) / 10 : logOf(cost)),
         costAt: height => wide(Math.sign(height), Math.abs(height)) },
};

/** The stretches of samples in which all the keys have a value. */
function stretches(samples, ...keys) {
  const all = [[]];
  for (const sample of samples) {
    if (keys.every(key => Number.isFinite(sample[key]))) all.at(-1).push(sample);
    else all.push([]);
  }
  return all.filter(stretch => stretch.length);
}

const samplePlaces = axis => [...new Set(Array.from({ length: PLOT.samples + 1 },
  (_, index) => Math.round(axis.low + (axis.high - axis.low) * index / PLOT.samples)))];

/** Each of `costs`, and the `current` one, has an `x`, a `worst` and a `best`. The `run` that was found, and each `measured` one, has an `x` and a `cost`. */
function drawBand(width, axis, scale, costs, current, run, measured) {
  const heightOf = cost => (cost === null ? NaN : scale.heightOf(cost));
  const [now, ...samples] = [current, ...costs].map(({ x, worst, best }) => ({ x, worst: heightOf(worst), best: heightOf(best) }));
  const heights = samples.flatMap(sample => [sample.worst, sample.best])
    .concat(measured.map(({ cost }) => heightOf(cost))).filter(Number.isFinite);
  const levels = roundTicks(Math.min(0, ...heights), Math.max(1, ...heights));
  const [right, bottom] = [width - PLOT.right, PLOT.height - PLOT.bottom];
  const x = value => PLOT.left + (right - PLOT.left) * (value - axis.low) / Math.max(1, axis.high - axis.low);
  const y = value => bottom - (bottom - PLOT.top) * (value - levels[0]) / (levels.at(-1) - levels[0]);
  const outline = (stretch, key) => stretch.map(sample => `${x(sample.x)},${y(sample[key])}`).join(" ");

  return shape("svg", { viewBox: `0 0 ${width} ${PLOT.height}`, role: "img",
                        "aria-label": `Best and worst case as ${axis.label} goes from ${axis.low} to ${axis.high}` },
    levels.map(level => [
      shape("line", { class: "grid", x1: PLOT.left, x2: right, y1: y(level), y2: y(level) }),
      shape("text", { class: "level", x: PLOT.left - 8, y: y(level) + 4, "text-anchor": "end" }, shortNumber(scale.costAt(level)))]),
    roundTicks(axis.low, axis.high).filter(tick => tick >= axis.low && tick <= axis.high).map(tick =>
      shape("text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, shortNumber(tick))),
    shape("text", { x: (PLOT.left + right) / 2, y: PLOT.height - 4, "text-anchor": "middle" }, axis.label),
    stretches(samples, "worst", "best").map(stretch => shape("polygon", {
      class: "band", points: `${outline(stretch, "worst")} ${outline([...stretch].reverse(), "best")}` })),
    shape("line", { class: "cursor", x1: x(now.x), x2: x(now.x), y1: PLOT.top, y2: bottom }),
    ["worst", "best"].map(key => [
      stretches(samples, key).map(stretch => shape("polyline", { class: key, points: outline(stretch, key) })),
      Number.isFinite(now[key]) && shape("circle", { class: key, cx: x(now.x), cy: y(now[key]), r: 4 })]),
    measured.map(one => shape("circle", { class: "measured", cx: x(one.x), cy: y(heightOf(one.cost)), r: 2.5 })),
    run && shape("circle", { class: "run", cx: x(run.x), cy: y(heightOf(run.cost)), r: 7 }));
}
