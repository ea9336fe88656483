// The chosen word: the finding, its path or its groups, and the dimensions and sentences of each side.

// Offsets count characters, which JavaScript's strings do not.
function quotation([sentence, file, use, cues], value, className) {
  const letters = Array.from(sentence);
  const quoted = Object.assign(element("blockquote"), { dir: "auto" });
  let done = 0;
  for (const span of [use, ...cues].sort((a, b) => a[0] - b[0])) {
    const marked = letters.slice(Math.max(span[0], done), span[1]).join("");
    quoted.append(
      letters.slice(done, span[0]).join(""),
      span === use ? element("mark", "", marked) : element("em", className, marked),
    );
    done = Math.max(done, span[1]);
  }
  const source = element("cite", "", data.files[file].split("/").pop());
  source.title = data.files[file];
  if ((value ?? null) !== null) source.prepend(element("b", "", value), " · ");
  quoted.append(letters.slice(done).join(""), source);
  return quoted;
}

function column(row, { sides, rates }, index) {
  const { units, shifts, examples, values } = sides[index];
  const className = ["first", "second"][index];
  const longest = Math.max(...sides.flatMap((side) => side.shifts.flatMap((shift) => shift.slice(1))));
  const lines = shifts.slice(0, data.kind === "sides" ? undefined : 5).map(([name, first, second]) => element(
    "li", "",
    keyOf(name),
    bar(className, Math.max(first, second) / longest, Math.min(first, second) / longest),
    element("span", "figure", `${first.toFixed(2)} → ${second.toFixed(2)}`),
    ...(data.glosses.has(name) ? [element("span", "gloss", `as in ${lemmas(data.glosses.get(name))}`)] : []),
  ));
  const name = sidesOf(row)[index];
  const heading = data.kind === "sides" && !row.note ? `${["Fell", "Rose"][index]}: stronger in ${name}` : name;
  const size = `${counted(row.counts[index], "use")} in ${counted(units, data.units[index] ?? data.units[0])}`;
  const rate = data.kind === "sides" ? (rates?.[index] ?? (1e6 * row.counts[index]) / data.parts[index].tokens) : null;
  return element(
    "div", "",
    element("h3", className, heading),
    element("p", "note", rate === null ? size : `${size}, ${rounded(rate)} in a million`),
    element("ol", "shifts", ...lines),
    ...examples.map((example, i) => quotation(example, values[i], className)),
  );
}

// A line for each group: its weight in each dimension, with the interval, and its frequency.
function groupTable(row, { lines, rates, counts }) {
  const [most, mostUses] = [highest(lines), Math.max(...(rates ?? [0]))];
  const heads = lines.map(({ name, colour }) => {
    const head = element("th", "key", split(name)[0]);
    head.style.color = colour;
    return head;
  });
  const cell = (part, { weights, low, high, colour }) => {
    if (weights[part] === null) return Object.assign(element("td", "note", "–"), { title: "too few uses" });
    const [range, point] = [element("span", "range"), element("span", "point")];
    Object.assign(range.style, { left: percent(low[part] / most), width: percent((high[part] - low[part]) / most) });
    point.style.left = percent(weights[part] / most);
    const track = element("span", "track", range, point);
    track.style.color = colour;
    const title = `${weights[part].toFixed(2)} (${between(low[part], high[part])})`;
    return Object.assign(element("td", "", track), { title });
  };
  const body = data.parts.map(({ name }, part) => element(
    "tr", row.sure && !data.isPair && part === row.part ? "stands-out" : "",
    element("th", "", name),
    ...lines.map((line) => cell(part, line)),
    ...(rates ? [
      Object.assign(element("td", "", bar("rate", rates[part] / mostUses)), { title: counted(counts[part], "use") }),
      element("td", "figure", rounded(rates[part])),
    ] : []),
  ));
  const uses = rates ? [Object.assign(element("th", "note", "uses in a million"), { colSpan: 2 })] : [];
  const scale = element("th", "note", lines.length ? `weights, 0 to ${most.toFixed(2)}` : "");
  const head = element("thead", "", element("tr", "", scale, ...heads, ...uses));
  return element("div", "groups", element("table", "", head, element("tbody", "", ...body)));
}

function verdictOf(row) {
  if (row.note || !row.sure) return row.note || "could be chance";
  if (data.kind === "sides") return "changed";
  if (data.kind === "groups") return data.isPair ? "differs" : `${sidesOf(row)[1]} stands out`;
  return row.course === "drift" ? "drifted" : `stepped in ${row.turn}`;
}

function findings(row) {
  const found = [];
  const finding = (name, ...said) => found.push(element("p", "", element("b", "", name), " ", said.join(" · ")));
  if (row.change !== null) {
    const range = row.low === null ? "" : ` (${row.low.toFixed(2)} to ${row.high.toFixed(2)})`;
    finding("Change", row.change.toFixed(2) + range, `p ${chance(row.p)}`, `q ${chance(row.q)}`);
  }
  if (row.sure && row.turn !== null) {
    finding("Turn", row.turnLow === row.turnHigh ? row.turn : `${row.turn} (${between(row.turnLow, row.turnHigh)})`);
  }
  if (row.ratio && row.ratioQ !== null) {
    const where = row.ratioGroup ?? (data.isPair ? data.parts[1].name : null);
    const ratio = `${times(row.ratio)} (${times(row.ratioLow)} to ${times(row.ratioHigh)})`;
    finding("Frequency", where === null ? ratio : `${ratio} in ${where}`, `q ${chance(row.ratioQ)}`);
  }
  return element("div", "findings", ...found);
}

async function showWord(row) {
  const details = await detailsOf(row);
  if (row !== chosen) return;
  const verdict = element("span", row.sure ? "verdict sure" : "verdict", verdictOf(row));
  const shown = [element("div", "title", keyOf(row.word, "h2"), verdict), findings(row)];
  if (details.matched.length) {
    const most = details.matched.slice(0, 30).map(([word, count]) => `${word} (${number(count)})`);
    shown.push(element("p", "note matched", `Matched: ${most.join(", ")}${details.matched.length > 30 ? " …" : ""}`));
  }
  const figure = element("figure");
  const hasSides = data.kind === "sides" || row.change !== null;
  const sides = hasSides ? [element("div", "sides", column(row, details, 0), column(row, details, 1))] : [];
  byId("word").replaceChildren(...shown, figure, ...sides);
  if (!details.rates && !details.lines.length) return;
  if (data.kind === "time") figure.append(timeline(row, details, figure.clientWidth));
  if (data.kind === "groups") figure.append(groupTable(row, details));
}
