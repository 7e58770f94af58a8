/**
 * Partial credit for similar skills. A profile's credit for a concept is 1 if its filter holds it, and else the highest
 * degree to which one of its stated concepts suggests it. Only stated concepts are summed over.
 */
import { cellsAt, commonCells, type Filter, filterOf } from '../lattice/filter.js';
import { addCell } from '../lattice/grid.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Node, Profile } from '../model/profile.js';
import type { Similarities } from '../similarity/similarities.js';
import { close, importanceAt } from './closed.js';
import type { Weights } from './weights.js';

/** A profile's stated base concepts, each once, ascending. */
export interface Stated {
  concepts: number[];
  /** For each concept. Absent where all are 1. */
  importances?: number[];
  /** The years and levels that a request asks, by concept. */
  cells?: Map<number, number[]>;
}

/** How one profile stands to one stated concept of the other. The credit is `degree` times `share`. */
export interface Credit {
  concept: number;
  importance: number;
  degree: number;
  /** The share of the asked years and levels that is met. */
  share: number;
  /** The similar skill. Absent where the concept is held, or earns nothing. */
  via?: Node;
}

export interface Credits {
  /** For the request's concepts. */
  requested: Credit[];
  /** For the candidate's. */
  given: Credit[];
}

export interface Relatedness {
  weights: Weights;
  similarities: Similarities;
  /** Each degree is raised to this power. */
  power: number;
}

export function statedOf(lattice: Lattice, profile: Profile): Stated {
  const { nodes, stated, kind } = profile;
  const sorted = new Uint32Array(stated);
  for (let at = 0; at < stated; at++) sorted[at] = lattice.conceptOf(nodes[at]);
  sorted.sort();
  const concepts: number[] = [];
  for (let at = 0; at < stated; at++) if (at === 0 || sorted[at] !== sorted[at - 1]) concepts.push(sorted[at]);
  if (kind === 'given') return { concepts };
  let cells: Stated['cells'];
  for (let at = 0; at < stated; at++) {
    if (nodes[at] < lattice.size) continue;
    const concept = lattice.conceptOf(nodes[at]);
    const own = cells?.get(concept) ?? [];
    addCell(lattice.gridOf(concept), own, lattice.cellOf(nodes[at]));
    cells = (cells ?? new Map()).set(concept, own);
  }
  const closed = profile.importances && close(lattice, profile);
  return { concepts, cells, importances: closed && concepts.map((concept) => importanceAt(lattice, closed, concept)) };
}

/**
 * One profile, prepared to meet many of the other kind. For each concept it knows the credit that it gives that
 * concept, and which of its own concepts would get credit from it.
 */
export class Anchor {
  readonly profile: Profile;
  readonly stated: Stated;
  /** The concepts that give or get any credit. */
  readonly touched: number[] = [];
  /** By concept: its place in `touched`, plus 1. */
  private readonly places: Uint32Array;
  /** By place: the highest degree to which the anchor holds or suggests the concept, and its first link. */
  readonly gives: number[] = [0];
  private readonly firstLink: number[] = [-1];
  /** A link is four numbers: the next link, an index into `stated.concepts`, the degree, and whether it is implied. */
  private readonly links: number[] = [];
  private readonly relatedness: Relatedness;
  private readonly filter: Filter;
  private readonly best: Float64Array;

  constructor(relatedness: Relatedness, profile: Profile) {
    const { weights, similarities, power } = relatedness;
    const { lattice } = weights;
    this.relatedness = relatedness;
    this.profile = profile;
    this.stated = statedOf(lattice, profile);
    this.filter = filterOf(lattice, profile.nodes);
    this.places = new Uint32Array(lattice.size);
    this.best = new Float64Array(this.stated.concepts.length);
    const raised = (degree: number) => (power === 1 ? degree : degree ** power);
    this.stated.concepts.forEach((own, index) => {
      const from = similarities.from(own);
      for (let at = 0; at < from.degrees.length; at++) {
        const place = this.place(from.concepts[at]);
        this.gives[place] = Math.max(this.gives[place], raised(from.degrees[at]));
      }
      const to = similarities.to(own);
      for (let at = 0; at < to.degrees.length; at++) this.link(to.concepts[at], index, raised(to.degrees[at]), 0);
      for (const below of descendants(lattice, own)) this.link(below, index, 1, 1);
    });
    for (const concept of this.filter.concepts) this.gives[this.place(concept)] = 1;
  }

  /** Σ over the anchor's concepts of `masses` times the credit that the concept at this place gives them. */
  gain(place: number, masses: readonly number[]): number {
    const { links } = this;
    let sum = 0;
    for (let link = this.firstLink[place]; link >= 0; link = links[link])
      sum += masses[links[link + 1]] * links[link + 2];
    return sum;
  }

  /** The weighted mean credit of the request's concepts, and that of the candidate's. */
  shares(other: Profile): [number, number] {
    const { values, lattice } = this.relatedness.weights;
    const theirs = statedOf(lattice, other);
    if (this.stated.cells || theirs.cells) {
      const { requested, given } = this.credits(other);
      return [meanCredit(values, requested), meanCredit(values, given)];
    }
    const best = this.bestDegrees(other);
    const own = weightedMean(values, this.stated, (_, at) => best[at]);
    const their = weightedMean(values, theirs, (concept) => this.gives[this.places[concept]]);
    return this.profile.kind === 'requested' ? [own, their] : [their, own];
  }

  /** What `shares` sums. Without `named`, `via` may be left out. */
  credits(other: Profile, named = false): Credits {
    const theirs = statedOf(this.relatedness.weights.lattice, other);
    const best = this.bestDegrees(other);
    const listed = ({ concepts, importances }: Stated, degreeAt: (concept: number, at: number) => number) =>
      concepts.map((concept, at): Credit => {
        return { concept, importance: importances?.[at] ?? 1, degree: degreeAt(concept, at), share: 1 };
      });
    const own = listed(this.stated, (_, at) => best[at]);
    const their = listed(theirs, (concept) => this.gives[this.places[concept]]);
    const asks = this.profile.kind === 'requested';
    const { cells } = asks ? this.stated : theirs;
    let filter = asks ? undefined : this.filter;
    for (const credit of cells || named ? (asks ? own : their) : []) {
      if (credit.degree === 0 || !(named || cells?.has(credit.concept))) continue;
      filter ??= filterOf(this.relatedness.weights.lattice, other.nodes);
      settle(this.relatedness, credit, cells?.get(credit.concept) ?? [], asks ? other : this.profile, filter);
    }
    return asks ? { requested: own, given: their } : { requested: their, given: own };
  }

  /** For each of the anchor's concepts, the other's credit for it. The next call overwrites the result. */
  private bestDegrees({ nodes, stated }: Profile): Float64Array {
    const { links, best } = this;
    const { lattice } = this.relatedness.weights;
    best.fill(0);
    for (let at = 0; at < nodes.length; at++) {
      for (let link = this.firstLink[this.places[lattice.conceptOf(nodes[at])]]; link >= 0; link = links[link]) {
        // What the reasoner added is held, but suggests nothing.
        if (links[link + 2] > best[links[link + 1]] && (at < stated || links[link + 3]))
          best[links[link + 1]] = links[link + 2];
      }
    }
    return best;
  }

  private place(concept: number): number {
    if (this.places[concept] === 0) {
      this.places[concept] = this.touched.push(concept);
      this.gives.push(0);
      this.firstLink.push(-1);
    }
    return this.places[concept];
  }

  private link(concept: number, index: number, degree: number, implied: 0 | 1): void {
    const place = this.place(concept);
    this.links.push(this.firstLink[place], index, degree, implied);
    this.firstLink[place] = this.links.length - 4;
  }
}

/** Finds the skill that earns most for a requested concept, once years and levels count. */
function settle(
  { weights, similarities, power }: Relatedness,
  credit: Credit,
  asked: number[],
  given: Profile,
  filter: Filter,
) {
  const { lattice } = weights;
  const { concept } = credit;
  const grid = lattice.gridOf(concept);
  const shareOf = (held: readonly number[]) =>
    asked.length === 0 ? 1 : weights.share(grid, commonCells(grid, held, asked)) / weights.share(grid, asked);
  if (filter.concepts.includes(concept)) {
    credit.share = shareOf(cellsAt(filter, concept));
    return;
  }
  const { concepts, degrees } = similarities.to(concept);
  credit.degree = 0;
  for (const node of given.nodes.slice(0, given.stated).sort((a, b) => a - b)) {
    const own = lattice.conceptOf(node);
    const at = concepts.indexOf(own);
    if (at < 0) continue;
    const degree = power === 1 ? degrees[at] : degrees[at] ** power;
    const share = shareOf([lattice.gridOf(own).lift(lattice.cellOf(node), grid)]);
    if (degree * share > credit.degree * credit.share) Object.assign(credit, { degree, share, via: node });
  }
}

function weightedMean(
  weights: Float64Array,
  stated: Stated,
  creditOf: (concept: number, at: number) => number,
): number {
  const { concepts, importances } = stated;
  let [earned, total] = [0, 0];
  for (let at = 0; at < concepts.length; at++) {
    const mass = weights[concepts[at]] * (importances ? importances[at] : 1);
    earned += mass * creditOf(concepts[at], at);
    total += mass;
  }
  return total > 0 ? earned / total : 0;
}

export function meanCredit(weights: Float64Array, credits: readonly Credit[]): number {
  const stated = { concepts: credits.map(({ concept }) => concept), importances: credits.map((c) => c.importance) };
  return weightedMean(weights, stated, (_, at) => credits[at].degree * credits[at].share);
}

const BELOW = new WeakMap<Lattice, Uint32Array[]>();

function descendants(lattice: Lattice, concept: number): Uint32Array {
  const known = BELOW.get(lattice) ?? new Array<Uint32Array>(lattice.size);
  BELOW.set(lattice, known);
  known[concept] ??= lattice.below([concept]);
  return known[concept];
}
