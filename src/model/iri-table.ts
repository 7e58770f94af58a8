import type { Iri } from './vocabulary.js';

const TAIL = 8;

/**
 * Finds an IRI's position in a list. An ingest asks this tens of millions of times, and a `Map` hashes every character,
 * though IRIs mostly differ at their ends. So the ends make a guess, and the `Map` is asked only if that is wrong.
 */
export class IriTable {
  private readonly iris: readonly Iri[];
  private readonly guesses: Int32Array;
  private readonly shift: number;
  private positions?: Map<Iri, number>;

  constructor(iris: readonly Iri[]) {
    const bits = Math.min(24, Math.ceil(Math.log2(iris.length + 1)) + 2);
    this.iris = iris;
    this.shift = 32 - bits;
    this.guesses = new Int32Array(2 ** bits).fill(-1);
    for (let position = 0; position < iris.length; position++) this.guesses[this.slot(iris[position])] = position;
  }

  get(iri: Iri): number | undefined {
    const guess = this.guesses[this.slot(iri)];
    if (guess < 0) return undefined;
    if (this.iris[guess] === iri) return guess;
    this.positions ??= new Map(this.iris.map((own, position) => [own, position]));
    return this.positions.get(iri);
  }

  private slot(iri: Iri): number {
    let hash = iri.length;
    for (let at = Math.max(0, iri.length - TAIL); at < iri.length; at++)
      hash = Math.imul(hash ^ iri.charCodeAt(at), 0x9e3779b1);
    return hash >>> this.shift;
  }
}
