// A word over time: its dimensions with their intervals, its turn, and below them its frequency.

const DAY = 864e5;
const TIMELINE = { left: 44, right: 112, top: 20, panel: 96, gap: 16, rates: 44, bottom: 22 };

// A date without a zone is read as UTC, so that the page looks the same everywhere.
function position(moment) {
  if (typeof moment === "number") return moment;
  return Date.parse(/T[\d:.]+$/.test(moment) ? `${moment}Z` : moment);
}

function timeTicks(low, high, most) {
  const { first } = data.parts[0];
  if (typeof first === "number") {
    const step = Math.max(roundStep(high - low, most), Number.isInteger(first) && high - low >= 2 ? 1 : 0);
    return multiples(step, low, high).map((value) => [value, `${value}`]);
  }
  const written = (from, to) => (time) => [time, new Date(time).toISOString().slice(from, to).replace("T", " ")];
  const days = (high - low) / DAY;
  if (days < 3) {
    const hours = [1 / 60, 1 / 12, 0.25, 1, 3, 6, 12, 24].find((step) => (24 * days) / step <= most) ?? 24;
    return multiples((hours * DAY) / 24, low, high).map(written(5, 16));
  }
  if (days < 90) return multiples(DAY * Math.ceil(days / most), low, high).map(written(0, 10));
  const month = (time) => 12 * new Date(time).getUTCFullYear() + new Date(time).getUTCMonth();
  const months = month(high) - month(low);
  const step = [1, 2, 3, 6].find((each) => months / each <= most) ?? 12 * Math.ceil(roundStep(months / 12, most));
  return multiples(step, month(low - 1) + 1, month(high))
    .map((count) => new Date(0).setUTCFullYear(Math.floor(count / 12), count % 12))
    .map(written(0, step < 12 ? 7 : 4));
}

// The stretches of parts between gaps.
function stretches(weights) {
  const found = [[]];
  weights.forEach((weight, part) => (weight === null ? found.push([]) : found.at(-1).push(part)));
  return found.filter((parts) => parts.length);
}

// Heights as near as may be to those wanted, and a line apart.
function spread(wanted, low, high, apart = 15) {
  const order = wanted.map((_, i) => i).sort((a, b) => wanted[a] - wanted[b]);
  const placed = [...wanted];
  order.reduce((above, i) => (placed[i] = Math.max(placed[i], above + apart)), low - apart);
  order.reduceRight((below, i) => (placed[i] = Math.min(placed[i], below - apart)), high + apart);
  return placed;
}

function timeline(row, { lines, rates, counts }, width) {
  const { left, right, top, panel, gap, bottom } = TIMELINE;
  const spans = data.parts.map(({ first, last }) => [position(first), position(last)]);
  const joints = spans.slice(1).map(([start], i) => (start + spans[i][1]) / 2);
  const middles = spans.map(([start, end]) => (start + end) / 2);
  // A period of one value gets the width of its neighbour's gap.
  const edges = [
    Math.min(spans[0][0], 2 * middles[0] - joints[0]), ...joints,
    Math.max(spans.at(-1)[1], 2 * middles.at(-1) - joints.at(-1)),
  ];
  const x = (at) => left + ((at - edges[0]) / (edges.at(-1) - edges[0])) * (width - left - right);
  // The dimensions that fell and those that rose get a panel each, on one scale.
  const panels = ["first", "second"].map((side) => lines.filter((line) => line.side === side)).filter((own) => own.length);
  const ground = top + panels.length * (panel + gap) + TIMELINE.rates;
  const svg = shape("svg", { class: "timeline", width, height: ground + bottom, role: "img" });
  svg.setAttribute("aria-label", `${row.lemma} by ${data.by}`);
  const label = (text, at, y, anchor, more = {}) => shape("text", { x: at, y, "text-anchor": anchor, ...more }, text);
  const rule = (y) => shape("line", { class: "rule", x1: left, x2: width - right, y1: y, y2: y });

  if (row.sure && row.turn !== null) {
    const [at, low, high] = [row.turn, row.turnLow, row.turnHigh].map((m) => x(position(m ?? row.turn)));
    svg.append(
      shape("rect", { class: "turn", x: low - 1, width: high - low + 2, y: top - 4, height: ground - top + 4 }),
      shape("line", { class: `turning ${row.course}`, x1: at, x2: at, y1: top - 4, y2: ground }),
      label(row.turn, at, top - 9, "middle", { class: "moment" }),
    );
  }
  const tallest = Math.min(highest(lines), 1.25 * Math.max(0.02, ...lines.flatMap((line) => line.weights)));
  const radius = (part) => 1 + 2.4 * Math.sqrt(counts ? counts[part] / Math.max(...counts) : 0.3);
  panels.forEach((own, place) => {
    const floor = top + place * (panel + gap) + panel;
    const y = (weight) => floor - Math.min(weight / tallest, 1) * panel;
    for (const weight of multiples(roundStep(tallest, 3), 0, 0.95 * tallest)) {
      svg.append(rule(y(weight)), label(weight, left - 6, y(weight) + 4, "end"));
    }
    const ends = spread(own.map(({ weights }) => y(weights.findLast((w) => w !== null) ?? 0)), floor - panel, floor - 4);
    const points = (parts, values) => parts.map((part) => `${x(middles[part])},${y(values[part] ?? 0)}`).join(" ");
    own.forEach(({ name, weights, low, high, colour }, i) => {
      const told = (part) => `${split(name)[0]}, ${data.parts[part].name}: ${weights[part].toFixed(2)} (${between(low[part], high[part])})`;
      const drawn = stretches(weights).flatMap((parts, n, all) => [
        shape("polygon", { class: parts.length > 1 ? "" : "alone", points: `${points(parts, high)} ${points([...parts].reverse(), low)}` }),
        shape("polyline", { points: points(parts, weights) }),
        ...(n ? [shape("path", { d: `M${points([all[n - 1].at(-1), parts[0]], weights)}` })] : []),
        ...parts.map((part) =>
          shape("circle", { cx: x(middles[part]), cy: y(weights[part]), r: radius(part) }, shape("title", {}, told(part)))),
      ]);
      const named = label(split(name)[0], width - right + 8, ends[i] + 4, "start");
      svg.append(shape("g", { class: "dimension", style: `color: ${colour}` }, ...drawn, named));
    });
  });
  const most = Math.max(...(rates ?? [0]));
  rates?.forEach((rate, part) => {
    const [from, height] = [x(edges[part]), (rate / (most || 1)) * TIMELINE.rates];
    const place = { x: from + 0.5, width: Math.max(x(edges[part + 1]) - from - 1, 0.5), y: ground - height, height };
    const title = `${data.parts[part].name}: ${counted(counts[part], "use")}, ${rounded(rate)} in a million`;
    svg.append(shape("rect", { class: "rate", ...place }, shape("title", {}, title)));
  });
  svg.append(
    rule(ground),
    label(number(Math.round(most)), left - 6, ground - TIMELINE.rates + 8, "end"),
    label("uses in", width - right + 8, ground - 18, "start"),
    label("a million", width - right + 8, ground - 4, "start"),
    ...timeTicks(edges[0], edges.at(-1), Math.max(2, (width - left - right) / 75))
      .map(([at, text]) => label(text, x(at), ground + 16, "middle")),
  );
  return svg;
}
