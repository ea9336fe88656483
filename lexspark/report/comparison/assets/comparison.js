// The list of words, its filters, and what follows a choice.

const PAGE = 100;
// Growth is ranked by the end of its interval that claims least, so that rare words do not lead.
const ORDERS = {
  changed: { title: "the most changed first", keeps: (row) => row.place < data.compared },
  surest: { title: "the surest changes first", score: (row) => -row.p, keeps: (row) => row.p !== null },
  grew: { ofRates: true, title: "the greatest gains in frequency first", score: (row) => row.ratioLow, keeps: (row) => row.ratio > 1 },
  faded: { ofRates: true, title: "the greatest losses in frequency first", score: (row) => 1 / row.ratioHigh, keeps: (row) => row.ratio && row.ratio < 1 },
};
const order = () => ORDERS[document.querySelector("#order :checked").value];

function entry(row) {
  let [size, figure] = [(row.change ?? 0) / mostChange, row.change?.toFixed(2) ?? "–"];
  let [sure, where] = [row.sure, ""];
  if (order().ofRates) {
    [size, figure] = [Math.abs(Math.log(row.ratio)) / mostGrowth, times(row.ratio)];
    [sure, where] = [row.ratioSure, data.isPair ? "" : (row.ratioGroup ?? "")];
  } else if (row.sure && !data.isPair) {
    where = data.kind === "time" ? `${row.course === "drift" ? "~" : ""}${row.turn}` : sidesOf(row)[1];
  }
  const gist = [element("span", "first", row.fell), " → ", element("span", "second", row.rose)];
  const button = element(
    "button", "",
    keyOf(row.word),
    element("span", "where", where),
    bar(sure ? "sure" : "", size),
    element("span", "figure", figure),
    element("span", row.sure ? "gist" : "gist unsure", ...(row.note ? [row.note] : row.sure || !order().ofRates ? gist : ["no sure change of meaning"])),
  );
  button.setAttribute("aria-current", row === chosen);
  button.addEventListener("click", () => choose(row));
  return element("li", "", button);
}

function choose(row) {
  chosen = row;
  for (const plot of plots) plot.draw();
  history.replaceState(null, "", `#${encodeURIComponent(row.word)}`);
  [...byId("words").children].forEach((item, i) => item.firstChild.setAttribute("aria-current", listed[i] === row));
  return showWord(row);
}

function listMore() {
  const start = byId("words").children.length;
  byId("words").append(...listed.slice(start, start + PAGE).map(entry));
}

// A bar for each period or group, of the words that surely turned or stand out there.
function showParts(rows) {
  const [counts, drifts] = [0, 0].map(() => data.parts.map(() => 0));
  for (const row of rows.filter(({ sure, part }) => sure && part !== null)) {
    counts[row.part]++;
    drifts[row.part] += row.course === "drift";
  }
  const most = Math.max(1, ...counts);
  const focused = [...byId("parts").children].indexOf(document.activeElement);
  const named = Math.ceil(data.parts.length / (`${data.parts[0].first}`.length > 6 ? 4 : 10));
  byId("parts").replaceChildren(...data.parts.map(({ name, first }, part) => {
    const caption = data.kind !== "time" ? name : part % named ? "" : `${first}`.slice(0, 10);
    const [figure, filled] = [element("span", "figure", number(counts[part])), element("span", "filled")];
    const button = element("button", "", element("span", "caption", caption), element("span", "room", filled, figure));
    const isChosen = byId("part").value === `${part}`;
    button.style.setProperty("--share", counts[part] / most);
    button.style.setProperty("--steps", percent(1 - drifts[part] / counts[part]));
    button.title = `${name}: ${counted(counts[part], "word")}`;
    button.setAttribute("aria-label", button.title);
    button.setAttribute("aria-pressed", isChosen);
    button.addEventListener("click", () => {
      [byId("part").value, byId("search").value] = [isChosen ? "" : part, ""];
      if (order().ofRates) document.querySelector("#order input").checked = true;
      list();
    });
    return button;
  }));
  byId("parts").children[focused]?.focus();
}

// A turn or a group means little unless the change is sure.
function liesIn(row, part) {
  if (order().ofRates && data.kind === "groups") return row.ratioGroup === data.parts[part].name;
  return row.sure && row.part === Number(part);
}

// A search looks among all words, whatever the filters: the closest spelling first.
function list() {
  const query = byId("search").value.trim().toLowerCase().replaceAll("’", "'").normalize();
  const [wordClass, least, part] = ["class", "least", "part"].map((id) => byId(id).value);
  const { title, score, keeps, ofRates } = order();
  let kept = data.rows.filter((row) => row.uses >= least && (!wordClass || row.wordClass === wordClass));
  if (!data.isPair) showParts(kept);
  if (part) kept = kept.filter((row) => liesIn(row, part));
  if (query) {
    const closeness = (row) => (row.lemma === query) + (row.word === query) + row.word.startsWith(query);
    listed = data.rows.filter((row) => row.word.toLowerCase().includes(query));
    listed.sort((a, b) => closeness(b) - closeness(a));
  } else {
    const isSure = (row) => !byId("only-sure").checked || (ofRates ? row.ratioSure : row.sure);
    listed = kept.filter((row) => keeps(row) && isSure(row));
    if (score) listed.sort((a, b) => score(b) - score(a));
  }
  const words = counted(listed.length, "word");
  byId("count").textContent = !query ? `${words}, ${title}`
    : listed.length ? `${words} found` : "No such word was compared. Name it with --words.";
  byId("words").replaceChildren();
  byId("words").scrollTop = 0;
  listMore();
  if (!query) for (const plot of plots) plot.show(kept);
  if (listed.length) return choose(listed[0]);
  for (const plot of plots) plot.draw();
}

function step(by) {
  const place = Math.min(Math.max(listed.indexOf(chosen) + by, 0), listed.length - 1);
  if (place < 0) return;
  while (byId("words").children.length <= place) listMore();
  choose(listed[place]);
  byId("words").children[place].scrollIntoView({ block: "nearest" });
}

function follow(hash) {
  const row = hash && data.rows.find(({ word }) => `#${encodeURIComponent(word)}` === hash);
  if (row) return choose(row);
}

const data = await readIndex();
const greatest = (value) => data.rows.reduce((top, row) => Math.max(top, value(row)), 0.1);
const mostChange = greatest((row) => row.change ?? 0);
const mostGrowth = greatest((row) => Math.abs(Math.log(row.ratio || 1)));
const linked = location.hash;
let [listed, chosen, width] = [[], undefined, innerWidth];
byId("status").textContent = "";
document.querySelector("main").hidden = false;
const plots = [["plot", usesAxis], ["growth", ratioAxis]]
  .filter(([id]) => byId(id))
  .map(([id, axis]) => new Plot(byId(id), axis(), data.rows, choose));
byId("class").hidden = !data.rows.some((row) => row.wordClass && row.wordClass !== "x");
for (const choice of byId("order").querySelectorAll("input")) {
  choice.parentNode.hidden = !choice.checked && !data.rows.some(ORDERS[choice.value].keeps);
}
// Where no change is sure, the greatest are mostly those of rare words.
if (data.compared > PAGE && !data.rows.some((row) => row.sure)) document.querySelector("[value=surest]").checked = true;
byId("only-sure").checked = data.rows.length > PAGE && data.rows.some((row) => row.sure);
byId("ranking").addEventListener("input", list);
byId("words").addEventListener("scroll", ({ target }) => {
  if (target.scrollTop + 2 * target.clientHeight > target.scrollHeight) listMore();
});
addEventListener("resize", () => {
  if (chosen && width !== innerWidth) showWord(chosen);
  width = innerWidth;
});
addEventListener("hashchange", () => follow(location.hash));
addEventListener("keydown", (event) => {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (by && event.target.tagName !== "SELECT") step(by);
  else if (event.key === "/" && event.target !== byId("search")) byId("search").select();
  else return;
  event.preventDefault();
});
await Promise.all([list(), follow(linked)]);
document.querySelector("main").dataset.ready = "";
