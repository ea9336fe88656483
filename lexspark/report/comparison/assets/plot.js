// A plot of change against a logarithmic measure. A canvas, since there may be 45,000 points.

const MARGIN = { left: 46, right: 8, top: 8, bottom: 36 };
const POWERS = Array.from({ length: 10 }, (_, power) => 10 ** power);

class Plot {
  // `axis` has the value of a row, the ticks to try, how to write one, and a title.
  constructor(canvas, axis, rows, choose) {
    const tip = Object.assign(element("div", "tip"), { hidden: true });
    canvas.after(tip);
    Object.assign(this, { canvas, tip, axis });
    this.show(rows);
    const most = (value, least) => this.shown.reduce((top, row) => Math.max(top, value(row)), least);
    const around = axis.centre ? [0.2, 0.2] : [-Infinity, -Infinity];
    this.left = -most((row) => -Math.log10(axis.value(row)), around[0]) - 0.08;
    this.right = Math.max(most((row) => Math.log10(axis.value(row)), around[1]) + 0.08, this.left + 0.5);
    this.top = 1.08 * most((row) => row.change, 0.1);
    canvas.addEventListener("pointermove", (event) => this.hover(this.nearest(event)));
    canvas.addEventListener("pointerleave", () => this.hover());
    canvas.addEventListener("click", (event) => this.nearest(event) && choose(this.nearest(event)));
    new ResizeObserver(() => this.draw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw(true));
  }

  has(row) {
    return row.change !== null && this.axis.value(row) > 0;
  }

  show(rows) {
    this.shown = rows.filter((row) => this.has(row));
    this.cloud = undefined;
  }

  x(value) {
    const share = (Math.log10(value) - this.left) / (this.right - this.left);
    return MARGIN.left + share * (this.width - MARGIN.left - MARGIN.right);
  }

  y(change) {
    return MARGIN.top + (1 - change / this.top) * (this.height - MARGIN.top - MARGIN.bottom);
  }

  at(row) {
    return [this.x(this.axis.value(row)), this.y(row.change)];
  }

  nearest({ offsetX, offsetY }) {
    let [found, least] = [undefined, 12];
    for (const row of this.shown) {
      const [x, y] = this.at(row);
      const apart = Math.hypot(x - offsetX, y - offsetY);
      if (apart < least) [found, least] = [row, apart];
    }
    return found;
  }

  hover(row) {
    this.tip.hidden = !row;
    this.canvas.style.cursor = row ? "pointer" : "";
    if (!row) return;
    const [x, y] = this.at(row);
    this.tip.textContent = row.word;
    Object.assign(this.tip.style, { left: `${x}px`, top: `${y}px` });
  }

  // A canvas cannot read the style sheet's colours, but an element can.
  colour(name) {
    this.canvas.style.color = `var(--${name})`;
    return getComputedStyle(this.canvas).color;
  }

  // The cloud of points is kept, so that choosing a word draws only the names again.
  draw(afresh = false) {
    const { canvas } = this;
    if (afresh || this.width !== canvas.clientWidth || this.height !== canvas.clientHeight) this.cloud = undefined;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [this.width, this.height].map((n) => n * devicePixelRatio);
    if (!canvas.width || !Number.isFinite(this.left)) return;
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (this.cloud) pen.putImageData(this.cloud, 0, 0);
    else {
      this.axes(pen);
      this.points(pen);
      this.cloud = pen.getImageData(0, 0, canvas.width, canvas.height);
    }
    this.labels(pen);
  }

  points(pen) {
    const radius = this.shown.length > 1500 ? 1.4 : this.shown.length > 200 ? 2.2 : 3.5;
    for (const sure of [false, true]) {
      pen.fillStyle = this.colour(sure ? "sure" : "faint");
      pen.globalAlpha = (sure ? 0.8 : 0.4) * (radius < 2 ? 0.55 : 1);
      for (const row of this.shown) if (row.sure === sure) this.dot(pen, row, radius);
    }
    pen.globalAlpha = 1;
  }

  dot(pen, row, radius) {
    pen.beginPath();
    pen.arc(...this.at(row), radius, 0, 2 * Math.PI);
    pen.fill();
  }

  axes(pen) {
    const [line, faint] = [this.colour("line"), this.colour("faint")];
    Object.assign(pen, { font: "11px system-ui, sans-serif", textAlign: "right", textBaseline: "middle" });
    for (const change of multiples(roundStep(this.top, 5), 0, this.top)) {
      pen.fillStyle = line;
      pen.fillRect(MARGIN.left, this.y(change), this.width - MARGIN.left - MARGIN.right, 1);
      pen.fillStyle = faint;
      pen.fillText(change, MARGIN.left - 5, this.y(change));
    }
    pen.textAlign = "center";
    const taken = [];
    for (const value of this.axis.ticks) {
      const x = this.x(value);
      if (x < MARGIN.left || x > this.width - 24 || taken.some((other) => Math.abs(other - x) < 44)) continue;
      taken.push(x);
      pen.fillText(this.axis.write(value), x, this.y(0) + 12);
    }
    if (this.axis.centre) pen.fillRect(this.x(1), MARGIN.top, 0.5, this.y(0) - MARGIN.top);
    pen.fillText(this.axis.title, (this.width + MARGIN.left) / 2, this.height - 7, this.width - MARGIN.left);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText("change", -this.y(this.top / 2), 6);
    pen.restore();
  }

  // Names for the chosen word, and for the most changed in each stretch of the axis.
  labels(pen) {
    const [tops, few] = [new Map(), this.shown.length <= 40];
    for (const row of this.shown) {
      const stretch = few ? row : Math.floor(this.at(row)[0] / 50);
      if (!tops.has(stretch) && (row.sure || few)) tops.set(stretch, row);
    }
    const taken = [];
    Object.assign(pen, { textAlign: "left", textBaseline: "middle", lineWidth: 3, lineJoin: "round" });
    pen.strokeStyle = this.colour("card");
    for (const row of [chosen, ...tops.values()]) {
      if (!row || !this.has(row)) continue;
      pen.font = `${row === chosen ? "700 14px" : "12px"} Charter, Georgia, "Liberation Serif", serif`;
      const width = pen.measureText(row.lemma).width;
      let [x, y] = this.at(row);
      x += x + 7 + width > this.width ? -7 - width : 7;
      if (taken.some(([l, r, at]) => x < r + 16 && l < x + width + 16 && Math.abs(y - at) < 14)) continue;
      taken.push([x, x + width, y]);
      pen.fillStyle = this.colour(row === chosen ? "second" : "ink");
      this.dot(pen, row, row === chosen ? 4.5 : 2);
      pen.strokeText(row.lemma, x, y);
      pen.fillText(row.lemma, x, y);
    }
  }
}

const usesAxis = () => ({
  value: (row) => row.uses,
  ticks: [...POWERS, ...POWERS.map((power) => 3 * power)],
  write: number,
  title: "uses on the side that has fewer",
});

const ratioAxis = () => ({
  value: (row) => row.ratio,
  centre: true,
  ticks: [1, ...[10, 100, 1000, 3, 30, 2].flatMap((size) => [size, 1 / size])],
  write: (ratio) => (ratio === 1 ? "same" : times(ratio).replace(".0", "")),
  title: data.kind === "time" ? "← faded · frequency · grew →"
    : data.isPair ? `← more frequent in ${data.parts[0].name} · in ${data.parts[1].name} →`
    : "frequency in one group, over that in the rest",
});
