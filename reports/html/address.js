// The address names a function, a line of it and the values of its inputs: `#function=sort&line=12&at.n=1000`.
// It names a file only where several have such a function.

const currentAddress = () => new URLSearchParams(location.hash.slice(1));

function addressOf(report, entry, line) {
  const address = new URLSearchParams({ function: entry.name });
  if (report.byName.get(entry.name).length > 1) address.set("file", entry.file);
  if (line) address.set("line", line);
  return `#${address}`;
}

function storedValue(id) {
  const value = Number.parseFloat(currentAddress().get(`at.${id}`));
  return Number.isFinite(value) ? Math.round(value) : undefined;
}

/** Makes no entry in the history. */
function storeValues(report, entry, point) {
  const values = new URLSearchParams([...point].map(([id, value]) => [`at.${id}`, value]));
  history.replaceState(null, "", `${addressOf(report, entry)}&${values}`);
}

/** These two give plain text where the report lacks the function. */
function functionLink(report, name, file) {
  const entry = report.named(name, file);
  const text = element("code", {}, name);
  return entry ? element("a", { href: addressOf(report, entry) }, text) : text;
}

function placeLink(report, place) {
  const entry = report.holderOf(place);
  return entry ? element("a", { href: addressOf(report, entry, place.line) }, placeOf(place)) : placeOf(place);
}
