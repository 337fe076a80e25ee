// The band between best and worst case along one input, with a control for each input.

const PLOT = { height: 230, left: 56, right: 18, top: 12, bottom: 40, samples: 120 };

/** A few round integers that span the range. */
function roundTicks(low, high) {
  const rough = Math.max(1, (high - low) / 6);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find(factor => unit * factor >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, index) => (first + index) * step);
}

const shortNumber = value =>
  Math.abs(value) < 1e15 ? (value + 0).toLocaleString("en", { notation: "compact", maximumFractionDigits: 2 })
                         : value.toExponential(0);

/** The stretches of samples in which all the keys have a value. */
function stretches(samples, ...keys) {
  const all = [[]];
  for (const sample of samples) {
    if (keys.every(key => Number.isFinite(sample[key]))) all.at(-1).push(sample);
    else all.push([]);
  }
  return all.filter(stretch => stretch.length);
}

function drawBand(width, axis, sampleAt, current) {
  const places = Array.from({ length: PLOT.samples + 1 },
                            (_, index) => Math.round(axis.low + (axis.high - axis.low) * index / PLOT.samples));
  const samples = [...new Set(places)].map(sampleAt);
  const costs = samples.flatMap(sample => [sample.worst, sample.best]).filter(Number.isFinite);
  const levels = roundTicks(Math.min(0, ...costs), Math.max(1, ...costs));
  const [right, bottom] = [width - PLOT.right, PLOT.height - PLOT.bottom];
  const x = value => PLOT.left + (right - PLOT.left) * (value - axis.low) / Math.max(1, axis.high - axis.low);
  const y = value => bottom - (bottom - PLOT.top) * (value - levels[0]) / (levels.at(-1) - levels[0]);
  const outline = (stretch, key) => stretch.map(sample => `${x(sample.x)},${y(sample[key])}`).join(" ");
  const now = sampleAt(current);

  return shape("svg", { viewBox: `0 0 ${width} ${PLOT.height}`, role: "img",
                        "aria-label": `Best and worst case as ${axis.label} goes from ${axis.low} to ${axis.high}` },
    levels.map(level => [
      shape("line", { class: "grid", x1: PLOT.left, x2: right, y1: y(level), y2: y(level) }),
      shape("text", { x: PLOT.left - 8, y: y(level) + 4, "text-anchor": "end" }, shortNumber(level))]),
    roundTicks(axis.low, axis.high).filter(tick => tick >= axis.low && tick <= axis.high).map(tick =>
      shape("text", { x: x(tick), y: bottom + 17, "text-anchor": "middle" }, shortNumber(tick))),
    shape("text", { x: (PLOT.left + right) / 2, y: PLOT.height - 4, "text-anchor": "middle" }, axis.label),
    stretches(samples, "worst", "best").map(stretch => shape("polygon", {
      class: "band", points: `${outline(stretch, "worst")} ${outline([...stretch].reverse(), "best")}` })),
    shape("line", { class: "cursor", x1: x(current), x2: x(current), y1: PLOT.top, y2: bottom }),
    ["worst", "best"].map(key => [
      stretches(samples, key).map(stretch => shape("polyline", { class: key, points: outline(stretch, key) })),
      Number.isFinite(now[key]) && shape("circle", { class: key, cx: x(current), cy: y(now[key]), r: 4 })]));
}

const withinType = (input, value) => Math.min(Math.max(value, Number(input.min ?? -Infinity)), Number(input.max ?? Infinity));

/** Takes values from --at; another input starts at whichever of a few values makes the worst case highest. */
function startingPoint(inputs, at, worst) {
  const given = input => [input.id, input.source].map(name => at.get(name)).find(value => value !== undefined);
  const point = new Map(inputs.map(input => [input.id, withinType(input, Number(given(input) ?? 50))]));
  for (const input of inputs.filter(item => given(item) === undefined)) {
    const costAt = value => worst(new Map(point).set(input.id, value)) ?? -Infinity;
    const candidates = [50, 1, 0, -50].map(value => withinType(input, value));
    const helpful = candidates.slice(0, 3).some(value => costAt(value) > 0) ? candidates.slice(0, 3) : candidates;
    point.set(input.id, helpful.reduce((best, value) => (costAt(value) > costAt(best) ? value : best)));
  }
  return point;
}

/** A slider and a number field for one input. The slider's range grows to hold what is typed. */
function inputControl(input, point, onChange) {
  const label = input.id.startsWith("global_") ? input.id : input.source;
  const axis = { id: input.id, label, low: withinType(input, 0), high: withinType(input, 100) };
  const slider = element("input", { type: "range", "aria-label": label });
  const field = element("input", { type: "number", "aria-label": `${label}, as a number` });

  function show(value) {
    if (value < axis.low) axis.low = withinType(input, 2 * value);
    if (value > axis.high) axis.high = withinType(input, 2 * value);
    Object.assign(slider, { min: axis.low, max: axis.high, value });
    if (document.activeElement !== field) field.value = value;
  }

  for (const control of [slider, field]) {
    control.addEventListener("input", () => {
      if (!Number.isFinite(control.valueAsNumber)) return;
      point.set(input.id, withinType(input, Math.round(control.valueAsNumber)));
      show(point.get(input.id));
      onChange(axis);
    });
  }
  field.addEventListener("change", () => { field.value = point.get(input.id); });
  show(point.get(input.id));
  return { axis, row: element("div", { class: "control" }, element("var", { title: input.type }, label), slider, field) };
}

/** Nothing if no input matters. The plot runs along the input that was moved last. */
function explorer(entry, at, width) {
  const shown = entry.never_returns ? [entry.peak.upper] : [entry.peak.upper, entry.final.lower];
  const inputs = entry.inputs.filter(input => mentions(shown, input.id));
  if (inputs.length === 0) return null;
  const worst = evaluator(entry.peak.upper, "upper");
  const best = entry.never_returns ? () => null : evaluator(entry.final.lower, "lower");
  const point = startingPoint(inputs, at, worst);
  const figures = { worst: element("output", { id: "worst-figure" }), best: element("output", { id: "best-figure" }) };
  const canvas = element("div", { class: "plot" });

  function update(axis) {
    const sampleAt = x => {
      const moved = new Map(point).set(axis.id, x);
      return { x, worst: worst(moved), best: best(moved) };
    };
    figures.worst.textContent = formatNumber(worst(point));
    figures.best.textContent = formatNumber(best(point));
    canvas.replaceChildren(drawBand(width, axis, sampleAt, point.get(axis.id)));
  }

  const controls = inputs.map(input => inputControl(input, point, update));
  const leading = controls.find(({ axis }) => point.get(axis.id) > 1 && mentions([entry.peak.upper], axis.id));
  update((leading ?? controls[0]).axis);
  return element("section", {},
    element("h3", {}, "Cost by input"),
    element("p", { class: "figures" },
      element("span", { class: "key worst" }, "worst case ", figures.worst),
      element("span", { class: "key best" }, "best case ", figures.best)),
    canvas, controls.map(control => control.row));
}
