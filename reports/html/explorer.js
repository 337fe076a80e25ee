// A control for each input and unknown, and the figures, the plot and the flame graph that follow them.

const ZOOM = 4;

/** Takes values from the address, from --at or from the dearest measured run; another input starts at whichever of a few makes the worst case highest. */
function startingPoint(inputs, report, worst, runs) {
  const dearest = runs.reduce((most, run) => (Number(run.cost) > Number(most.cost) ? run : most), runs[0]);
  const measured = ({ id }) => (dearest?.at[id] === undefined ? undefined : Number(dearest.at[id]));
  const given = input => storedValue(input.id) ?? report.givenFor(input) ?? measured(input);
  const point = new Map(inputs.map(input => [input.id, withinType(input, given(input) ?? (input.kind ? 10 : 50))]));
  for (const input of inputs.filter(item => given(item) === undefined && !item.kind)) {
    const costAt = value => toPlain(worst(new Map(point).set(input.id, value)).value ?? -Infinity);
    const candidates = [50, 1, 0, -50].map(value => withinType(input, value));
    const helpful = candidates.slice(0, 3).some(value => costAt(value) > 0) ? candidates.slice(0, 3) : candidates;
    point.set(input.id, helpful.reduce((best, value) => (costAt(value) > costAt(best) ? value : best)));
  }
  return point;
}

/** A slider and a number field for one input. Its range, from `low` to `high`, is also the plot's. */
class Control {
  constructor(input, point, { onMove, onSettle }) {
    Object.assign(this, { input, point, id: input.id, label: input.label });
    this.slider = element("input", { type: "range", "aria-label": this.label, onchange: onSettle });
    this.field = element("input", { type: "number", "aria-label": `${this.label}, as a number`,
                                    onchange: () => { this.field.value = this.value; } });
    for (const control of [this.slider, this.field]) {
      control.addEventListener("input", () => {
        if (!Number.isFinite(control.valueAsNumber)) return;
        point.set(this.id, withinType(input, Math.round(control.valueAsNumber)));
        if (control === this.field) this.fit();
        else this.show();
        onMove(this);
        if (control === this.field) onSettle();
      });
    }
    this.row = element("div", { class: input.kind ? "control unknown" : "control" },
      element("var", { title: input.type ?? placeOf(input) }, this.label), this.slider, this.field);
    this.fit();
  }

  get value() {
    return this.point.get(this.id);
  }

  fit() {
    this.span(Math.min(0, 2 * this.value), Math.max(20, 2 * this.value));
  }

  /** Scales the range about its end at 0, and takes the value along if that falls outside. */
  zoom(factor) {
    const scaled = end => Math.sign(end) * Math.min(Math.max(ZOOM, Math.round(Math.abs(end) * factor)), Number.MAX_SAFE_INTEGER);
    this.span(Math.min(0, scaled(this.low)), scaled(this.high));
  }

  span(low, high) {
    [this.low, this.high] = [low, high].map(end => withinType(this.input, end));
    this.point.set(this.id, Math.min(Math.max(this.value, this.low), this.high));
    this.show();
  }

  show() {
    Object.assign(this.slider, { min: this.low, max: this.high, value: this.value });
    if (document.activeElement !== this.field) this.field.value = this.value;
  }
}

/** The plot runs along the input that was moved last. */
class Explorer {
  constructor(entry, report, width) {
    Object.assign(this, { entry, report, width });
    const { upper } = entry.peak;
    // A closed headline needs no unknowns.
    this.bounds = { worst: entry.rank === undefined ? upper : { ...upper, open: null },
                    best: entry.never_returns ? { expr: null, cases: [] } : entry.final.lower };
    this.worst = evaluator(this.bounds.worst, "upper");
    this.best = evaluator(this.bounds.best, "lower");
    const [worstIds, bestIds] = Object.values(this.bounds).map(idsOfBound);
    const inputs = [...entry.quantities.values()].filter(({ id }) => worstIds.includes(id) || bestIds.includes(id));
    this.point = startingPoint(inputs, report, this.worst, entry.runs ?? []);
    this.store = () => storeValues(report, entry, this.point);
    this.controls = inputs.map(input => new Control(input, this.point, { onMove: axis => this.update(axis), onSettle: this.store }));
    this.wantsLog = upper.headline?.degree === null;
    this.logBox = element("input", { type: "checkbox", id: "log-scale",
                                     onchange: () => { this.wantsLog = this.logBox.checked; this.update(); } });
    [this.figures, this.canvas, this.flames] = ["figures", "plot", "shares"].map(name => element("div", { class: name }));
    this.update(this.controls.find(({ id, value }) => value > 1 && worstIds.includes(id)) ?? this.controls[0]);
  }

  /** Nothing if no input matters. */
  plotSection() {
    const zoomButton = (id, text, factor) =>
      element("button", { type: "button", id, onclick: () => { this.axis.zoom(factor); this.update(); this.store(); } }, text);
    return this.axis && element("section", {},
      element("h3", {}, "Cost by input"), this.figures, this.canvas,
      element("p", { class: "tools" }, element("label", {}, this.logBox, " Log scale"),
              zoomButton("zoom-in", "Zoom in", 1 / ZOOM), zoomButton("zoom-out", "Zoom out", ZOOM)),
      this.controls.map(control => control.row),
      this.controls.some(({ input }) => input.kind) &&
        element("p", { class: "faint" }, "The worst case holds if each unknown is set to at least what it stands for."));
  }

  /** Says where the figure comes from, unless that is the formula above. */
  figureRow(key, { value, claim }, shown) {
    const isShown = !claim || (claim.expr === shown?.expr && claim.when === shown.when);
    return element("p", {},
      element("span", { class: `key ${key}` }, `${key} case `, element("output", { id: `${key}-figure` }, formatNumber(value))),
      !isShown && element("span", { id: `${key}-source` }, faint(claim.when ? " by the case " : " by "), typesetClaim(claim, this.entry)));
  }

  /** Of the runs, those that lie in the plot: their other inputs are as the sliders have them. */
  runsAlong(axis, runs) {
    const isInPlane = ({ at }) => [...this.point].every(([id, value]) => id === axis.id || Number(at[id] ?? value) === value);
    return runs.filter(isInPlane).map(({ at, cost }) => ({ x: Number(at[axis.id]), cost: Number(cost) }))
      .filter(({ x }) => x >= axis.low && x <= axis.high);
  }

  update(axis = this.axis) {
    this.axis = axis;
    const worst = this.worst(this.point);
    if (this.entry.explanation) this.flames.replaceChildren(...flameGraph(this.entry, this.report, this.point, worst.value));
    if (!axis) return;
    this.figures.replaceChildren(this.figureRow("worst", worst, this.bounds.worst.headline),
                                 this.figureRow("best", this.best(this.point), firstClaimOf(this.bounds.best)));
    const { runs = [], explanation } = this.entry;
    const [run] = this.runsAlong(axis, explanation?.worst_input ? [explanation.worst_input] : []);
    const measured = this.runsAlong(axis, runs);
    if (runs.length) {
      const rest = measured.length < runs.length && `; ${runs.length - measured.length} more lie at other inputs`;
      this.figures.append(element("p", { id: "measured" }, `● ${counted(measured.length, "measured run")}`, rest));
    }
    if (run) this.figures.append(element("p", { id: "run" }, `◯ a run that was found costs ${formatNumber(run.cost)} at ${axis.label} = ${run.x}`));
    const costsAt = x => {
      const moved = new Map(this.point).set(axis.id, x);
      return { x, worst: this.worst(moved).value, best: this.best(moved).value };
    };
    const costs = samplePlaces(axis).map(costsAt);
    this.logBox.disabled = costs.some(sample => !isPlain(sample.worst ?? 0) || !isPlain(sample.best ?? 0));
    this.logBox.checked = this.wantsLog || this.logBox.disabled;
    this.canvas.replaceChildren(drawBand(this.width, axis, this.logBox.checked ? SCALES.log : SCALES.linear, costs,
                                         costsAt(axis.value), run, measured));
  }
}
