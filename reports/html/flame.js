// The shares of a function's loops and calls, as a flame graph that grows downward.

/** The tree of the shares that have a figure above 0 at the point, and the count of those that have none. */
function sharesAt(entry, report, point, whole) {
  const root = { figure: whole, children: [] };
  const holders = [root];
  let missing = 0;
  for (const share of entry.explanation.shares) {
    const holder = holders[share.depth];
    const known = [evaluate(parse(share.expr), point), report.limits_parts ? holder.figure : null].filter(value => value !== null);
    const node = { share, figure: known.length ? OPERATIONS.floor(OPERATIONS.min(...known)) : null, children: [] };
    holders[share.depth + 1] = node;
    if (node.figure === null) missing++;
    else if (signOf(node.figure) > 0) holder.children.push(node);
  }
  return { root, missing };
}

/** The children share their holder's width. Being upper bounds, they may come to more than its figure. */
function flames(holder, report) {
  const room = OPERATIONS.max(holder.figure ?? 0, holder.children.reduce((sum, node) => plus(sum, node.figure), 0));
  return element("div", { class: "flames" }, holder.children.map(node => {
    const { share } = node;
    const text = `${share.name ?? `${share.kind} :${share.line}`} ≤ ${formatNumber(node.figure)}`;
    const callee = share.kind === "call" && report.named(share.name, share.file);
    const target = callee || report.holderOf(share);
    const title = `${text}\n${placeOf(share)}`;
    const link = target && { href: addressOf(report, target, !callee && share.line) };
    return element("div", { style: `width: ${100 * toPlain(over(node.figure, room))}%` },
      element("a", { class: `flame ${share.kind}`, title, ...link }, text), flames(node, report));
  }));
}

/** `whole` is the worst case's figure at the point. */
function flameGraph(entry, report, point, whole) {
  const { root, missing } = sharesAt(entry, report, point, whole);
  return [flames(root, report),
          element("p", { class: "faint" }, "Each share is an upper bound for one run, so together they may exceed the worst case.",
                  missing > 0 && ` Left out for lack of a figure: ${counted(missing, "part")}.`)];
}
