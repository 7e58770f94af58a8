/** For each concept, the concepts whose text is like its own. The relation is symmetric. */

/** Degrees are kept in thousandths, which hides how platforms round. */
export const DEGREE_UNIT = 1000;
/** Text never makes two concepts the same. */
const HIGHEST = 990;

/** Concept c's neighbours are at `starts[c]` up to `starts[c + 1]`, ascending. */
export interface Neighbours {
  starts: Uint32Array;
  concepts: Uint32Array;
  degrees: Uint16Array;
}

/** Collects pairs in any order. */
export class NeighbourBuilder {
  private readonly size: number;
  /** Each entry is a neighbour times 1024, plus the degree. */
  private readonly lists: number[][];

  constructor(size: number) {
    this.size = size;
    this.lists = Array.from({ length: size }, () => []);
  }

  add(a: number, b: number, degree: number): void {
    const thousandths = Math.min(HIGHEST, Math.round(degree * DEGREE_UNIT));
    if (thousandths <= 0 || a === b) return;
    this.lists[a].push(b * 1024 + thousandths);
    this.lists[b].push(a * 1024 + thousandths);
  }

  /** A pair that was added twice keeps its higher degree. */
  build(): Neighbours {
    const most = this.lists.reduce((sum, list) => sum + list.length, 0);
    const [starts, concepts, degrees] = [new Uint32Array(this.size + 1), new Uint32Array(most), new Uint16Array(most)];
    let count = 0;
    this.lists.forEach((list, concept) => {
      for (const entry of Float64Array.from(list).sort()) {
        const other = Math.floor(entry / 1024);
        if (count > starts[concept] && concepts[count - 1] === other) count--;
        concepts[count] = other;
        degrees[count++] = entry % 1024;
      }
      starts[concept + 1] = count;
    });
    return { starts, concepts: concepts.slice(0, count), degrees: degrees.slice(0, count) };
  }
}

/**
 * The positions of the `count` highest scores above `floor`. Scores that tie for the last place are all left out
 * if there are very many, and else all kept, so that the choice never depends on the order of the concepts.
 */
export function highest(scores: Float32Array | Float64Array, count: number, floor: number): number[] {
  let found: number[] = [];
  let least = floor;
  let open = false;
  const prune = () => {
    least = Float64Array.from(found, (at) => scores[at]).sort()[found.length - count];
    const kept = found.filter((at) => scores[at] >= least);
    open = kept.length <= 3 * count;
    found = open ? kept : kept.filter((at) => scores[at] > least);
  };
  for (let at = 0; at < scores.length; at++) {
    const score = scores[at];
    if (score < least || (score === least && !open)) continue;
    if (found.push(at) > 4 * count) prune();
  }
  if (found.length > count) prune();
  return found;
}

/** The same pairs for other numbers. `renumbered` is negative for a concept that is gone. */
export function renumber({ starts, concepts, degrees }: Neighbours, renumbered: Int32Array, size: number): Neighbours {
  if (renumbered.length === size && renumbered.every((concept, at) => concept === at))
    return { starts, concepts, degrees };
  const builder = new NeighbourBuilder(size);
  renumbered.forEach((a, before) => {
    for (let at = starts[before]; at < starts[before + 1] && a >= 0; at++) {
      const b = renumbered[concepts[at]];
      if (b > a) builder.add(a, b, degrees[at] / DEGREE_UNIT);
    }
  });
  return builder.build();
}
