// Reads the report and ties the parts together.

function showSummary(report) {
  const violated = report.assertions.filter(assertion => assertion.verdict === "violated").length;
  const counts = [...FILTERS].slice(1).map(([name, accepts]) => [name, report.functions.filter(accepts).length]);
  byId("summary").append(element("span", {}, "Metric ", element("code", {}, report.metric)),
    ...[...counts, ["violated", violated], ["errors", report.errors.length]].filter(([, count]) => count).map(([name, count]) =>
      element("span", { class: `badge ${name.replace(" ", "-")}` }, name === "errors" ? counted(count, "error") : `${count} ${name}`)));
}

function switchTheme() {
  const root = document.documentElement;
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
}

function start() {
  const report = new Report(unpack(JSON.parse(byId("data").textContent)));
  const table = new FunctionTable(report);
  const pane = byId("detail");
  const needsOverview = report.functions.length !== 1 || report.errors.length > 0 || report.assertions.length > 0;

  function navigate(event) {
    const address = currentAddress();
    const asked = report.named(address.get("function"), address.get("file"));
    const entry = asked ?? (needsOverview ? undefined : report.functions[0]);
    const left = table.rowOf(table.chosen);
    // A narrow screen shows a function without the table.
    document.body.classList.toggle("shows-detail", Boolean(asked));
    table.choose(entry);
    pane.replaceChildren(entry ? detailView(entry, report, Math.min(760, Math.max(280, pane.clientWidth - 48))) : overview(report, table));
    if (!asked && address.has("function")) {
      pane.prepend(element("p", { class: "note open" }, prose(`This report has no function \`${address.get("function")}\`.`)));
    }
    pane.scrollTop = 0;
    if (event && asked) pane.focus();
    else if (event && document.activeElement !== byId("search")) left?.querySelector("a").focus();
    const line = byId(`line-${address.get("line")}`);
    line?.classList.add("asked");
    line?.scrollIntoView({ block: "center" });
  }

  addEventListener("hashchange", navigate);
  addEventListener("keydown", event => {
    if (event.key === "Escape") location.hash = "";
    if (event.key !== "/" || event.target === byId("search")) return;
    event.preventDefault();
    if (!byId("search").checkVisibility()) {
      document.body.classList.remove("shows-detail");
      location.hash = "";
    }
    byId("search").focus();
  });
  byId("theme").addEventListener("click", switchTheme);
  showSummary(report);
  navigate();
}

start();
