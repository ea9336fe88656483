// The vectors and the arithmetic on them. packing.py describes the format.

async function inflate(name) {
  const holder = document.getElementById(`data-${name}`);
  const text = atob(holder.textContent);
  holder.remove();
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

function splitKey(key) {
  const match = /^(.+)-([nvjrw])$/s.exec(key);
  // The class w stands for none.
  return match ? [match[1], match[2].replace("w", "")] : [key, ""];
}

const CLASS_MARKS = {
  n: /[_/](noun|propn|nn\w*)$/,
  v: /[_/](verb|v[bv]\w?)$/,
  j: /[_/](adj|jj\w?)$/,
  r: /[_/](adv|rb\w?)$/,
};

/** A query as keys are spelt (see words/keys.py), with king_NOUN or king/NN as king-n. */
function keySpelling(query, typography) {
  let text = Array.from(query, (sign) => typography[sign] ?? sign).join("");
  text = text.replace(/(?<=.)[\u{1f3fb}-\u{1f3ff}]/gu, "");
  text = text.toLowerCase().replace(/i\u0307+/g, "i").normalize("NFC").trim().replace(/\s+/g, " ");
  for (const [pos, mark] of Object.entries(CLASS_MARKS)) text = text.replace(mark, `-${pos}`);
  return text;
}

/** Positions of the positive scores, the largest first. */
function ranked(scores) {
  const positions = [];
  for (let i = 0; i < scores.length; i++) if (scores[i] > 0) positions.push(i);
  return positions.sort((a, b) => scores[b] - scores[a]);
}

/** Whether one slip (a letter added, lost, changed, or two swapped) turns a into b. */
function oneSlipApart(a, b) {
  if (Math.abs(a.length - b.length) > 1) return false;
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  const same = (skipA, skipB) => a.slice(i + skipA) === b.slice(i + skipB);
  const swapped = a[i] === b[i + 1] && a[i + 1] === b[i] && same(2, 2);
  return swapped || same(1, 1) || same(1, 0) || same(0, 1);
}

class Space {
  static async load() {
    const parts = ["names", "lengths", "steps", "gaps", "codes"];
    return new Space(...(await Promise.all(parts.map(inflate))));
  }

  constructor(names, lengths, steps, gaps, codes) {
    const { words, forms, ...others } = JSON.parse(new TextDecoder().decode(names));
    Object.assign(this, { words, ...others });
    this.forms = new Map(forms);
    this.rows = new Map(words.map((word, row) => [word, row]));
    this.lemmas = words.map((word) => splitKey(word)[0]);
    this.steps = new Float32Array(steps);
    this.codes = new Uint8Array(codes);
    this.unpack(new Uint32Array(lengths), new Uint8Array(gaps));
  }

  unpack(lengths, gaps) {
    const { codes } = this;
    const Columns = this.dimensions.length > 65536 ? Uint32Array : Uint16Array;
    const columns = new Columns(codes.length);
    const starts = new Uint32Array(lengths.length + 1);
    const norms = new Float64Array(lengths.length);
    for (let row = 0, cell = 0, at = 0; row < lengths.length; row++) {
      let squares = 0;
      for (let column = -1, end = cell + lengths[row]; cell < end; cell++) {
        while (gaps[at] === 255) column += gaps[at++];
        column += gaps[at++] + 1;
        columns[cell] = column;
        squares += codes[cell] * codes[cell];
      }
      starts[row + 1] = cell;
      norms[row] = Math.sqrt(squares);
    }
    Object.assign(this, { columns, starts, norms });
  }

  /** A dense row, in the space's own weights unless another scale is given. */
  vector(row, scale = this.steps[row]) {
    const vector = new Float64Array(this.dimensions.length);
    for (let cell = this.starts[row]; cell < this.starts[row + 1]; cell++) {
      vector[this.columns[cell]] = this.codes[cell] * scale;
    }
    return vector;
  }

  unit(row) {
    return this.vector(row, 1 / this.norms[row]);
  }

  /** The cosine of one word to each of the others. */
  cosines(word) {
    const { starts, columns, codes, norms } = this;
    const unit = this.unit(word);
    const cosines = new Float64Array(norms.length);
    for (let row = 0; row < norms.length; row++) {
      let dot = 0;
      for (let cell = starts[row], end = starts[row + 1]; cell < end; cell++) {
        dot += unit[columns[cell]] * codes[cell];
      }
      if (dot && row !== word) cosines[row] = dot / norms[row];
    }
    return cosines;
  }

  /** The rows of a word's neighbours, in the order of space/ranking.py. */
  neighbours(cue, cosines) {
    if (!this.ranking) return ranked(cosines);
    const { uses, names, weights, stems, trustPower, nameDiscount } = this.ranking;
    const enough = Math.min(2 * uses[cue] ** 2, 1);
    const scores = cosines.map((cosine, row) => {
      const known = (uses[row] / (uses[row] + enough)) ** trustPower;
      const moreAName = Math.max(names[row] - names[cue], 0);
      return cosine * known * (1 - nameDiscount * moreAName ** 2) * weights[row];
    });
    const seen = new Set([stems[cue]]);
    return ranked(scores).filter((row) => !seen.has(stems[row]) && seen.add(stems[row]));
  }

  /** Every word's weight in one dimension, by bisection of each row. */
  column(column) {
    const { starts, columns, codes, steps } = this;
    const weights = new Float64Array(steps.length);
    for (let row = 0; row < steps.length; row++) {
      let low = starts[row];
      let high = starts[row + 1];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (columns[middle] < column) low = middle + 1;
        else high = middle;
      }
      if (low < starts[row + 1] && columns[low] === column) weights[row] = codes[low] * steps[row];
    }
    return weights;
  }

  /** Rows that the text names (`exact`), and those followed by completions and near misses. */
  search(query, count = 8) {
    const dotless = ["tr", "az"].includes(this.language);
    const text = keySpelling(dotless ? query.replaceAll("I", "ı") : query, this.typography);
    if (!text) return { exact: [], all: [] };
    // The last two are how an earlier release may have spelt the key.
    const spellings = [text.replaceAll(" ", "_"), text.replaceAll("_", " "), text.replaceAll("'", "’")];
    const exact = [...spellings.map((key) => this.rows.get(key)), this.forms.get(text)];
    const completions = [];
    const slips = [];
    this.lemmas.forEach((lemma, row) => {
      if (spellings.includes(lemma)) exact.push(row);
      else if (spellings.some((start) => this.words[row].startsWith(start))) completions.push(row);
      else if (oneSlipApart(text, lemma)) slips.push(row);
    });
    const found = [...new Set(exact)].filter((row) => row !== undefined);
    const all = new Set([...found, ...completions.slice(0, count), ...slips.slice(0, count)]);
    return { exact: found, all: [...all].slice(0, count) };
  }
}
