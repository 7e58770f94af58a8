/** One profile, prepared to meet the entries of an index: as terms that bound a score, and as a quick exact sum. */
import { cellsAt, holdsConcept } from '../../lattice/filter.js';
import { type Closed, close } from '../../matching/closed.js';
import type { OverlapMeasure } from '../../matching/overlap.js';
import type { Profile } from '../../model/profile.js';
import type { SegmentColumns } from '../../profiles/segment.js';
import { MOST_TIERS } from '../index/cell-bits.js';
import type { Amounts } from '../index/postings.js';
import type { Units } from './units.js';

export class Probe implements Amounts {
  readonly closed: Closed;
  readonly terms: number[] = [];
  /** In units, times `scale`. Those of the terms that an entry holds add up to no less than it shares. */
  readonly amounts: number[] = [];
  /** The profile's weight, likewise. */
  readonly total: number;
  readonly scale: number;
  /** Whether it has blow-ups. Without, the amounts add up to exactly what is shared. */
  readonly graded: boolean;
  /** After `meet`: the weight in common, with importances and times `scale`, and without either. */
  shared = 0;
  plain = 0;
  private readonly units: Units;
  private readonly steps: number[];
  /** For each concept of the filter: its importance times `scale`, and its cells in each layer. */
  private readonly importances: number[] = [];
  private readonly cells: Int32Array;
  /** For each concept of the filter and each tier: the amounts of the tiers up to it. */
  private readonly tierSums: number[];

  constructor(units: Units, profile: Profile) {
    const { lattice, words } = units.reader;
    this.units = units;
    this.closed = close(lattice, profile);
    const { filter, layers } = this.closed;
    this.scale = Number(this.closed.scale);
    this.steps = layers.map(({ exactStep }) => Number(exactStep));
    this.graded = filter.cells.size > 0;
    this.cells = new Int32Array(this.graded ? filter.concepts.length * layers.length * words : 0);
    this.tierSums = new Array(this.graded ? filter.concepts.length * (1 + MOST_TIERS) : 0).fill(0);
    for (let slot = 0; slot < filter.concepts.length; slot++) {
      const concept = filter.concepts[slot];
      let importance = this.steps[layers.length - 1];
      for (let layer = 0; layer < layers.length - 1; layer++)
        if (holdsConcept(layers[layer].filter, concept)) importance += this.steps[layer];
      this.importances.push(importance);
      const graded = this.graded && filter.cells.has(concept);
      this.add(concept, graded && words === 0 ? this.wholeMass(concept) : importance * units.base(concept));
      if (graded && words > 0) this.addTiers(concept, slot);
    }
    this.total = this.amounts.reduce((sum, amount) => sum + amount, 0);
  }

  /** This profile's side of a bound: a score is at most this, times the share of the amounts, over the entry's norm. */
  factor(measure: OverlapMeasure): number {
    const { kind, importances = [] } = this.closed.profile;
    const weight = this.total / this.scale / this.units.unit || 1;
    // Under a request's importances a candidate keeps at least the lowest of them of their own weight.
    const lowest = importances.reduce((a, b) => Math.min(a, b), 1);
    const [fit, inverse] = kind === 'requested' ? [1, weight / lowest] : [weight, 1];
    return measure === 'fit' ? fit : measure === 'inverse' ? inverse : Math.sqrt(fit * inverse);
  }

  /** Sets `shared` and `plain` for a row that has no importances. Blow-ups count only where the reader has bits. */
  meet(columns: SegmentColumns, row: number): void {
    const { units, steps, cells, graded } = this;
    const { reader } = units;
    const { found, bits, words } = reader;
    const slots = reader.slotsOf(this.closed.filter.concepts);
    let shared = 0;
    let plain = 0;
    for (let at = reader.read(columns, row, slots) - 1; at >= 0; at--) {
      const concept = found[at];
      const slot = slots[concept] - 1;
      let mass = 0;
      for (let layer = 0; graded && layer < steps.length; layer++) {
        mass = units.common(concept, bits, concept * words, cells, (slot * steps.length + layer) * words);
        shared += steps[layer] * mass;
      }
      shared += this.importances[slot] * units.base(concept);
      plain += units.base(concept) + mass;
    }
    this.shared = shared;
    this.plain = plain;
  }

  /** `shared` alone, from the row's sum of amounts. Only its tiers are estimates, so only blow-ups are read. */
  correct(columns: SegmentColumns, row: number, sum: number): number {
    const { units, steps, cells, tierSums } = this;
    const { reader } = units;
    const { found, bits, words } = reader;
    const slots = reader.slotsOf(this.closed.filter.concepts);
    let shared = sum;
    for (let at = reader.read(columns, row, slots, true) - 1; at >= 0; at--) {
      const concept = found[at];
      const slot = slots[concept] - 1;
      const estimate = tierSums[slot * (1 + MOST_TIERS) + reader.tierOf(concept)];
      shared -= estimate;
      for (let layer = 0; estimate > 0 && layer < steps.length; layer++)
        shared +=
          steps[layer] * units.common(concept, bits, concept * words, cells, (slot * steps.length + layer) * words);
    }
    return shared;
  }

  /** A text that is the same for two rows only if they hold the same of this profile's concepts and blow-ups. */
  signature(columns: SegmentColumns, row: number): string {
    const { reader } = this.units;
    const { found, bits, words } = reader;
    const held = found.subarray(0, reader.read(columns, row, reader.slotsOf(this.closed.filter.concepts))).sort();
    if (!this.graded) return held.join();
    return Array.from(held, (concept) => `${concept}:${bits.subarray(concept * words, (concept + 1) * words)}`).join();
  }

  private add(term: number, amount: number): void {
    if (amount <= 0) return;
    this.terms.push(term);
    this.amounts.push(amount);
  }

  /** Each tier adds the most that so many more blow-ups could be worth. */
  private addTiers(concept: number, slot: number): void {
    const { units, steps, cells } = this;
    const { reader } = units;
    const at = (layer: number) => (slot * steps.length + layer) * reader.words;
    for (let layer = 0; layer < steps.length; layer++)
      reader.addCells(cells, at(layer), concept, cellsAt(this.closed.layers[layer].filter, concept));
    const cuts = reader.cuts[reader.gridOf[concept]];
    for (let tier = 1, before = 0; tier <= cuts.length; tier++) {
      let most = 0;
      for (let layer = 0; layer < steps.length; layer++)
        most += steps[layer] * units.heaviest(concept, cells, at(layer), cuts[tier] ?? Infinity);
      this.add(concept + tier * reader.lattice.size, most - before);
      this.tierSums[slot * (1 + MOST_TIERS) + tier] = most;
      before = most;
    }
  }

  private wholeMass(concept: number): number {
    const { weights } = this.units;
    const layers = this.closed.layers.filter(({ filter }) => holdsConcept(filter, concept));
    return Number(
      layers.reduce(
        (sum, { filter, exactStep }) => sum + exactStep * weights.exactMass(concept, cellsAt(filter, concept)),
        0n,
      ),
    );
  }
}
