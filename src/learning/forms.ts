/** The weight of a set of nodes as a linear form over the base concepts' weights, with exact coefficients. */
import { cellsAt, commonCells, type Filter, filterOf, holdsConcept } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import { type Closed, close } from '../matching/closed.js';
import { decimalsOf, scaled, toNumber } from '../matching/fraction.js';
import { Weights } from '../matching/weights.js';
import type { Profile } from '../model/profile.js';

/** Equal forms are one object. */
export interface Form {
  id: number;
  /** Ascending. */
  concepts: number[];
  /** In the `unit` of the `Forms` that made it. */
  exact: bigint[];
  coefficients: number[];
  /** A bit for each concept, modulo 31: a quick test of inclusion. */
  mask: number;
}

export class Forms {
  /** What stands for a coefficient of 1. */
  readonly unit: bigint;
  readonly lattice: Lattice;
  private readonly scale: bigint;
  private readonly ones: Weights;
  private readonly requests = new Map<Profile, Closed>();
  private readonly filters = new Map<Profile, Filter>();
  private readonly known = new Map<string, Form>();

  /** `flat` is as in `Weights`. */
  constructor(lattice: Lattice, requests: Iterable<Profile>, flat = false) {
    this.lattice = lattice;
    this.ones = new Weights(lattice, 'ones', new Float64Array(lattice.size).fill(1), { decimals: 0, flat });
    for (const request of new Set(requests)) this.requests.set(request, close(lattice, request));
    this.scale = [...this.requests.values()].reduce((most, { scale }) => (scale > most ? scale : most), 1n);
    this.unit = this.ones.unit * this.scale;
  }

  /** Whether any request holds a blow-up. Otherwise `flat` makes no difference. */
  get graded(): boolean {
    return [...this.requests.values()].some(({ filter }) => filter.cells.size > 0);
  }

  /** w(F ∩ G) with the request's importances; without `given`, w(G). */
  of(requested: Profile, given?: Profile): Form {
    const { lattice } = this;
    const { filter, layers, scale } = this.requests.get(requested) as Closed;
    const held = given ? this.filterOf(given) : filter;
    const concepts: number[] = [];
    const exact: bigint[] = [];
    for (const concept of filter.concepts) {
      if (!holdsConcept(held, concept)) continue;
      let sum = 0n;
      for (const layer of layers) {
        if (!holdsConcept(layer.filter, concept)) continue;
        const cells = commonCells(lattice.gridOf(concept), cellsAt(held, concept), cellsAt(layer.filter, concept));
        sum += layer.exactStep * this.ones.exactMass(concept, cells);
      }
      concepts.push(concept);
      exact.push(sum * (this.scale / scale));
    }
    const key = concepts.map((concept, at) => (exact[at] === this.unit ? concept : `${concept}*${exact[at]}`)).join();
    const form = this.known.get(key) ?? {
      id: this.known.size,
      concepts,
      exact,
      coefficients: exact.map((num) => toNumber({ num, den: this.unit })),
      mask: concepts.reduce((mask, concept) => mask | (1 << (concept % 31)), 0),
    };
    this.known.set(key, form);
    return form;
  }

  filterOf(profile: Profile): Filter {
    const filter = this.filters.get(profile) ?? filterOf(this.lattice, profile.nodes);
    this.filters.set(profile, filter);
    return filter;
  }
}

/** Whether `a` weighs at least as much as `b` under all weights. */
export function covers(a: Form, b: Form): boolean {
  if ((b.mask & ~a.mask) !== 0) return false;
  for (let i = 0, j = 0; j < b.concepts.length; j++) {
    while (a.concepts[i] < b.concepts[j]) i++;
    if (a.concepts[i] !== b.concepts[j] || a.exact[i] < b.exact[j]) return false;
  }
  return true;
}

/** `heavy - light` by concept, without what cancels. */
export function difference(heavy: Form, light: Form): Map<number, bigint> {
  const terms = new Map(heavy.concepts.map((concept, at) => [concept, heavy.exact[at]]));
  light.concepts.forEach((concept, at) => {
    const left = (terms.get(concept) ?? 0n) - light.exact[at];
    if (left === 0n) terms.delete(concept);
    else terms.set(concept, left);
  });
  return terms;
}

export function weightOf({ concepts, coefficients }: Form, weights: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < concepts.length; at++) sum += coefficients[at] * weights[concepts[at]];
  return sum;
}

/** Weighs forms in integers, taking each weight as the decimal that it prints as. */
export function exactWeigher(weights: Float64Array): (form: Form) => bigint {
  const decimals = weights.reduce((most, weight) => Math.max(most, decimalsOf(weight)), 0);
  return ({ concepts, exact }) =>
    concepts.reduce((sum, concept, at) => sum + exact[at] * scaled(weights[concept], decimals), 0n);
}
