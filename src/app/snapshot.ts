import type { CompiledLattice } from '../lattice/compiled.js';
import { Lattice } from '../lattice/lattice.js';
import { Names } from '../lattice/names.js';
import { parseSection, type Sections } from '../model/columns.js';
import { LatticematchError } from '../model/errors.js';
import type { Ontology } from '../model/ontology.js';
import type { Profile } from '../model/profile.js';
import type { Iri } from '../model/vocabulary.js';
import { Codec } from '../profiles/codec.js';
import { createInference } from '../profiles/infer.js';
import { type Resolver, resolveProfile } from '../profiles/resolve.js';
import type { Logic } from '../reasoner/types.js';
import { Pool } from '../search/pool.js';
import { type Population, withChanges } from '../search/population.js';
import { type Head, type RecordWrite, type Store, storeDamaged } from '../store/store.js';
import {
  type Descriptions,
  latticeDocument,
  type OntologyLogic,
  type OntologyPart,
  ontologyDocument,
  unpackDescriptions,
  unpackLogic,
  unpackNames,
  unpackOntology,
  type Version,
} from './ontology/versions.js';

/** Part of the state that a reader began with has been replaced. `Session` starts the reader again. */
export class Stale extends Error {}

/** What the `realiser` document holds. It is absent where profiles need no reasoning. */
export interface RealiserDocument {
  logic: Logic;
  definingRoles: Iri[];
}

/** What the snapshots of one knowledge base share. */
export interface Shared {
  store: Store;
  derived: Map<string, { inputs: string; value: Promise<unknown> }>;
}

/** The record writes since the stored pools were built, oldest first. Later snapshots append to it. */
export interface Journal {
  writes: RecordWrite[];
  /** The population after the first `applied` writes. */
  latest?: { applied: number; population: Promise<Population> };
}

export const POOLS = ['given', 'requested', 'occupations'] as const;

/** One committed state. Its parts are loaded when first asked for, and shared with other snapshots while they last. */
export class Snapshot {
  readonly head: Head;
  readonly store: Store;
  readonly journal: Journal;
  /** How many of the journal's writes belong to this state. */
  readonly logged: number;
  private readonly derived: Shared['derived'];
  private readonly latestWins: boolean;
  private ownPopulation?: Promise<Population>;

  constructor(shared: Shared, head: Head, journal: Journal, logged: number, latestWins = false) {
    this.head = head;
    this.store = shared.store;
    this.derived = shared.derived;
    this.journal = journal;
    this.logged = logged;
    this.latestWins = latestWins;
  }

  /** For a bulk run, which cannot start again. Only small documents can change under it, and it takes their latest. */
  forBulkRun(): Snapshot {
    return new Snapshot({ store: this.store, derived: this.derived }, this.head, this.journal, this.logged, true);
  }

  has(name: string): boolean {
    return Object.hasOwn(this.head.documents, name);
  }

  /** The rest of each document's name that starts with the prefix, sorted. */
  list(prefix: string): string[] {
    const names = Object.keys(this.head.documents).filter((name) => name.startsWith(prefix));
    return names.map((name) => name.slice(prefix.length)).sort();
  }

  /** Reads a document anew. */
  async sections(name: string): Promise<Sections> {
    if (!this.has(name)) throw storeDamaged(this.store.location, `it has no document ${name}`);
    for (let stamp = this.head.documents[name]; ; ) {
      const sections = await this.store.document(name, stamp);
      if (sections) return sections;
      const now = (await this.store.head()).documents[name];
      if (now === stamp) throw storeDamaged(this.store.location, `the document ${name} is missing`);
      if (!this.latestWins || now === undefined) throw new Stale(name);
      stamp = now;
    }
  }

  /** A document of one JSON section. The value is shared: do not change it. */
  async json<T>(name: string): Promise<T | undefined> {
    if (!this.has(name)) return undefined;
    return this.derive(`json ${name}`, [name], async () => parseSection<T>((await this.sections(name))[0]));
  }

  /** Computes a value once for as long as the named documents and the ontology stay as they are. */
  derive<T>(key: string, documents: readonly string[], compute: () => T | Promise<T>): Promise<T> {
    const stamps = this.head.documents;
    // Every new lattice comes with new occupations, so their stamp stands for the ontology.
    let inputs = `${stamps['pool/occupations']}`;
    for (const name of documents) inputs += ` ${stamps[name]}`;
    const known = this.derived.get(key);
    if (known?.inputs === inputs) return known.value as Promise<T>;
    const value = Promise.resolve().then(compute);
    this.derived.set(key, { inputs, value });
    value.catch(() => this.derived.get(key)?.value === value && this.derived.delete(key));
    return value;
  }

  async versions(): Promise<Version[]> {
    return (await this.json<Version[]>('versions')) ?? [];
  }

  /** The current version. Throws before the first import. */
  async version(): Promise<Version> {
    const version = (await this.versions()).find((entry) => entry.version === this.head.version);
    if (version) return version;
    throw noOntology(this.store.location);
  }

  lattice(): Promise<Lattice> {
    return this.derive('lattice', [], async () => this.latticeOf(await this.version()));
  }

  async latticeOf(version: Version): Promise<Lattice> {
    return new Lattice(parseSection<CompiledLattice>((await this.sections(latticeDocument(version)))[0]));
  }

  names(): Promise<Names> {
    return this.derive('names', [], async () => {
      let sections = await this.part('names');
      return new Names(await this.lattice(), () => {
        const naming = unpackNames(sections);
        sections = [];
        return naming;
      });
    });
  }

  descriptions(): Promise<Descriptions> {
    return this.derive('descriptions', [], async () => unpackDescriptions(await this.part('descriptions')));
  }

  /** The axioms, with the overlay's. They are read anew each time. */
  async logic(): Promise<OntologyLogic> {
    return unpackLogic(await this.part('logic'));
  }

  /** A whole ontology, by a version's `source` or `merged`. */
  async ontology(hash: string): Promise<Ontology> {
    const read = (part: OntologyPart) => this.sections(ontologyDocument(hash, part));
    return unpackOntology({
      logic: await read('logic'),
      names: await read('names'),
      descriptions: await read('descriptions'),
    });
  }

  codec(): Promise<Codec> {
    return this.derive('codec', ['dictionary'], async () => {
      return new Codec(this.has('dictionary') ? parseSection<Iri[]>((await this.sections('dictionary'))[0]) : []);
    });
  }

  resolver(): Promise<Resolver> {
    return this.derive('resolver', [], async () => createResolver(await this.lattice(), await this.json('realiser')));
  }

  population(): Promise<Population> {
    this.ownPopulation ??= this.loadPopulation().catch((error) => {
      this.ownPopulation = undefined;
      throw error;
    });
    return this.ownPopulation;
  }

  /** What records mean in this version. A deleted one maps to nothing. */
  async resolveRecords(writes: Iterable<RecordWrite>): Promise<Map<string, Profile | undefined>> {
    const [codec, resolver] = [await this.codec(), await this.resolver()];
    const resolve = (id: string, record: string) => resolveProfile(resolver, codec.decode(id, record));
    return new Map(
      Array.from(new Map(writes), ([id, record]) => [id, record === undefined ? undefined : resolve(id, record)]),
    );
  }

  private loadPopulation(): Promise<Population> {
    const { journal, logged } = this;
    const usable = journal.latest && journal.latest.applied <= logged ? journal.latest : undefined;
    const writes = journal.writes.slice(usable?.applied ?? 0, logged);
    const population = (usable?.population ?? this.storedPopulation()).then(async (before) =>
      writes.length === 0 ? before : withChanges(before, await this.resolveRecords(writes)),
    );
    if (logged >= (journal.latest?.applied ?? 0)) journal.latest = { applied: logged, population };
    population.catch(() => {
      if (journal.latest?.population === population) journal.latest = undefined;
    });
    return population;
  }

  private async storedPopulation(): Promise<Population> {
    const lattice = await this.lattice();
    const open = (name: string) => this.derive(name, [name], async () => Pool.open(lattice, await this.sections(name)));
    const [given, requested, occupations] = await Promise.all(POOLS.map((pool) => open(`pool/${pool}`)));
    return { given, requested, occupations };
  }

  private async part(part: OntologyPart): Promise<Sections> {
    return this.sections(ontologyDocument((await this.version()).merged, part));
  }
}

export async function createResolver(lattice: Lattice, realiser: RealiserDocument | undefined): Promise<Resolver> {
  if (!realiser) return { lattice };
  const { createRealiser } = await import('../reasoner/index.js');
  const { spellingOf } = await import('../profiles/literals.js');
  const { logic, definingRoles } = realiser;
  return { lattice, inference: createInference(createRealiser(logic), definingRoles, spellingOf(logic.axioms)) };
}

export function noOntology(location: string): LatticematchError {
  return new LatticematchError('no-ontology', `The store at ${location} has no ontology.`, {
    remedy: 'Run "latticematch import" first, or name another store with --store.',
  });
}
