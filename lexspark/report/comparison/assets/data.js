// What packing.py wrote: the index at once, and a chunk of details when one of its words is chosen.

const packages = document.querySelectorAll("script.data");
const chunks = new Map();

function unpack(place) {
  const text = atob(packages[place].textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

async function readIndex() {
  const index = await unpack(0);
  index.glosses = new Map(index.glosses);
  index.isPair = index.kind !== "time" && index.parts.length === 2;
  index.rows = index.rows.map((cells, place) => {
    const [word, change, low, high, p, q, note, before, after, fell, rose, part, ...rest] = cells;
    const [turn, turnLow, turnHigh, course, ratio, ratioLow, ratioHigh, ratioQ, ratioGroup] = rest;
    const [lemma, wordClass] = split(word);
    return {
      place, word, lemma, wordClass, change, low, high, p, q, note, fell, rose, part,
      turn, turnLow, turnHigh, course, ratio, ratioLow, ratioHigh, ratioQ, ratioGroup,
      counts: [before, after],
      uses: index.isPair && change !== null ? Math.min(before, after) : before + after,
      sure: q !== null && q < index.sure,
      ratioSure: ratioQ !== null && ratioQ < index.sure,
    };
  });
  return index;
}

async function detailsOf(row) {
  const chunk = Math.floor(row.place / data.chunk);
  if (!chunks.has(chunk)) chunks.set(chunk, unpack(chunk + 1));
  const [first, second, counts, path, matched] = (await chunks.get(chunk))[row.place % data.chunk];
  const sides = [first, second].map(([units, shifts, examples, values]) => ({ units, shifts, examples, values }));
  const rates = counts?.map((count, part) => (1e6 * count) / (data.parts[part].tokens || 1));
  return { sides, counts, rates, matched, lines: path ? linesOf(path, sides[0].shifts) : [] };
}

// Each dimension's weights by part, null in a gap. Those that fell come first, in cool colours.
function linesOf([names, arrays], fell) {
  const used = { first: 0, second: 0 };
  const lines = names.map((name, i) => {
    const [weights, low, high] = arrays.map((array) => array[i].map((n) => (n < 0 ? null : n / data.scale)));
    const side = fell.some(([other]) => other === name) ? "first" : "second";
    return { name, weights, low, high, side, colour: `var(--${side}-${used[side]++ % 3})` };
  });
  return lines.sort((a, b) => a.side.localeCompare(b.side));
}

const highest = (lines) => Math.max(0.02, ...lines.flatMap((line) => [...line.high, ...line.weights]));

// What a row's first and second are.
function sidesOf(row) {
  if (data.isPair) return data.parts.map((part) => part.name);
  if (data.kind === "time") return [`Before ${row.turn}`, `From ${row.turn} on`];
  return ["The rest", data.parts[row.part]?.name];
}
