// Reads the report and ties the parts together. The address holds the chosen function's index.

function readReport() {
  const report = JSON.parse(byId("data").textContent);
  report.functions.forEach((entry, index) => { entry.index = index; });
  return { ...report, sources: new Map(report.sources), at: new Map(Object.entries(report.at ?? {})) };
}

function showSummary(report) {
  const counts = [...FILTERS].slice(1).map(([name, accepts]) => [name, report.functions.filter(accepts).length]);
  byId("summary").append(element("span", {}, "Metric ", element("code", {}, report.metric)),
    ...counts.filter(([, count]) => count).map(([name, count]) =>
      element("span", { class: `badge ${name.replace(" ", "-")}` }, `${count} ${name}`)));
  byId("errors").append(remarkSection("Errors", "broken", report.errors, 2) || "");
}

function switchTheme() {
  const root = document.documentElement;
  const isDark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
}

function start() {
  const report = readReport();
  const table = new FunctionTable(report.functions);

  function navigate(event) {
    const asked = /^#\d+$/.test(location.hash) ? report.functions[location.hash.slice(1)] : undefined;
    const entry = asked ?? table.chosen ?? report.functions.find(isOverBudget) ?? report.functions[0];
    // A narrow screen shows one pane at a time.
    document.body.classList.toggle("shows-detail", Boolean(asked));
    if (!entry) return;
    table.choose(entry);
    showDetail(entry, report);
    if (event) (asked ? byId("detail") : table.rowOf(entry)?.querySelector("a"))?.focus();
  }

  addEventListener("hashchange", navigate);
  addEventListener("keydown", event => {
    if (event.key === "Escape") location.hash = "";
    if (event.key !== "/" || event.target.matches("input")) return;
    event.preventDefault();
    document.body.classList.remove("shows-detail");
    history.replaceState(null, "", "#");
    byId("search").focus();
  });
  byId("theme").addEventListener("click", switchTheme);
  showSummary(report);
  navigate();
}

start();
