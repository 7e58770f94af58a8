/** Looks concepts and roles up by whatever people call them. */
import { LatticematchError } from '../model/errors.js';
import type { Annotations } from '../model/ontology.js';
import type { Node, Value } from '../model/profile.js';
import { listed, nameKey, quoted } from '../model/text.js';
import { type Iri, localName } from '../model/vocabulary.js';
import { describeNode, nodeByIri, nodeIri, restrictionPhrase } from './describe.js';
import { type Axis, digitFor, digitOf } from './grid.js';
import { allNames, labelOf } from './labels.js';
import type { Lattice } from './lattice.js';
import { nearMisses } from './near-misses.js';

/** The part of an ontology that names things. */
export interface Naming {
  /** Without descriptions. */
  annotations: Record<Iri, Annotations>;
  prefixes: Record<string, string>;
  objectRoles: Iri[];
  dataRoles: Iri[];
  individuals: Iri[];
}

type Table<T = number> = Map<string, T[]>;
type Tier = 'label' | 'code' | 'local' | 'synonym';

/** Finding near misses reads every label, so a file with a million unknown names gets them for the first few. */
const SUGGESTIONS_IN_A_ROW = 20;
const LONGEST_BLOW_UP_LABEL = 2000;

export class Names {
  readonly lattice: Lattice;
  private readonly load: () => Naming;
  private loaded?: Naming;
  private readonly tables = new Map<string, Table>();
  private aliasesOf?: Map<number, Iri[]>;
  private roleTable?: Table<Iri>;
  private individualTable?: Table<Iri>;
  private phrases?: Table<[Axis, Value]>;
  private suggested = { since: 0, count: 0 };

  /** `load` is called only once a name is not a concept's IRI. */
  constructor(lattice: Lattice, load: () => Naming) {
    this.lattice = lattice;
    this.load = load;
  }

  get naming(): Naming {
    this.loaded ??= this.load();
    return this.loaded;
  }

  label(concept: number, language?: string): string {
    const iri = this.lattice.iris[concept];
    return language ? labelOf(iri, this.naming.annotations[iri], language) : this.lattice.labels[concept];
  }

  /** All that the name may mean: none, one, or the choices. A blow-up is found by its IRI or its label. */
  candidates(name: string): Node[] {
    const direct = this.lattice.find(name) ?? nodeByIri(this.lattice, name) ?? this.byPrefixedName(name);
    if (direct !== undefined) return [direct];
    const key = nameKey(name);
    const found = this.byKey(key, false);
    if (found.length > 0) return found;
    const squeezed = this.byKey(withoutSpaces(key), true);
    return squeezed.length > 0 || !this.lattice.blowsUp ? squeezed : this.byBlowUpLabel(name);
  }

  /** The one node of that name. Throws with the choices or with near misses. */
  resolve(name: string): Node {
    const found = this.candidates(name);
    if (found.length === 1) return found[0];
    if (found.length === 0) throw this.unknown(name);
    const choices = found.map((node) => describeNode(this.lattice, node));
    const shown = listed(choices.map(({ iri, label }) => `${label} <${iri}>`));
    throw new LatticematchError('ambiguous-concept', `${quoted(name)} names ${found.length} concepts: ${shown}.`, {
      remedy: 'Name the one that you mean by its IRI or its preferred label.',
      details: { choices },
    });
  }

  /** The IRI that a profile keeps for a name. Of merged classes it is the one named, as they may part again. */
  resolveIri(name: string): Iri {
    const { lattice } = this;
    const known = lattice.own(name);
    if (known !== undefined) return known;
    const expanded = this.expand(name);
    const withdrawn = ['removed', 'deprecated'].includes(lattice.retired(expanded)?.reason ?? '');
    if (withdrawn || lattice.find(expanded) !== undefined) return expanded;
    const node = this.resolve(name);
    this.aliasesOf ??= Object.entries(lattice.compiled.aliases).reduce(
      (lists, [iri, concept]) => lists.set(concept, [...(lists.get(concept) ?? []), iri]),
      new Map<number, Iri[]>(),
    );
    const own = nodeIri(lattice, node);
    const aliases = this.aliasesOf.get(node);
    const named = (iri: Iri) => allNames(iri, this.naming.annotations[iri]).some((n) => nameKey(n) === nameKey(name));
    return aliases ? ([own, ...aliases].find(named) ?? own) : own;
  }

  /** The roles of that name. A local name wins over a label. */
  roles(name: string): Iri[] {
    this.roleTable ??= this.entityTable([...this.naming.objectRoles, ...this.naming.dataRoles]);
    const found = this.roleTable.get(this.expand(name)) ?? this.roleTable.get(nameKey(name)) ?? [];
    const exact = found.filter((iri) => nameKey(localName(iri)) === nameKey(name));
    return exact.length > 0 ? exact : found;
  }

  /** The ontology's individuals of that name. */
  individuals(name: string): Iri[] {
    this.individualTable ??= this.entityTable(this.naming.individuals);
    return this.individualTable.get(this.expand(name)) ?? this.individualTable.get(nameKey(name)) ?? [];
  }

  /** The IRI behind `<iri>` or `prefix:name`; any other text as it is. */
  expand(name: string): string {
    const text = name.trim().replace(/^<(.*)>$/, '$1');
    const colon = text.indexOf(':');
    const { prefixes } = this.naming;
    const prefix = text.slice(0, colon);
    return colon >= 0 && Object.hasOwn(prefixes, prefix) ? prefixes[prefix] + text.slice(colon + 1) : text;
  }

  private byPrefixedName(name: string): Node | undefined {
    return name.includes(':') ? nodeByIri(this.lattice, this.expand(name)) : undefined;
  }

  /** "Java, at least 3 years, in science": any name of a concept, and then a phrase for each role. */
  private byBlowUpLabel(name: string): Node[] {
    const { lattice } = this;
    const cut = name.lastIndexOf(',');
    if (cut < 1 || name.length > LONGEST_BLOW_UP_LABEL) return [];
    this.phrases ??= phrasesOf(lattice);
    const meanings = this.phrases.get(withoutSpaces(nameKey(name.slice(cut + 1))));
    if (!meanings) return [];
    return this.candidates(name.slice(0, cut).trim()).flatMap((node) => {
      const [concept, cell] = [lattice.conceptOf(node), lattice.cellOf(node)];
      return meanings
        .filter(([axis]) => lattice.gridOf(concept).axes.includes(axis) && digitOf(axis, cell) === 0)
        .map(([axis, value]) => lattice.node(concept, cell + axis.stride * digitFor(axis, value)));
    });
  }

  private byKey(key: string, squeezed: boolean): number[] {
    const at = (tier: Tier) => this.table(tier, squeezed).get(key);
    let found = [...new Set([...(at('label') ?? []), ...(at('code') ?? at('local') ?? [])])];
    if (found.length === 0) found = at('synonym') ?? (key.includes(':') ? this.byIriInAnyCase(key) : []);
    const { categories } = this.lattice.compiled;
    const members = found.filter((concept) => !categories[concept]?.endsWith('Group'));
    return members.length > 0 ? members : found;
  }

  private byIriInAnyCase(key: string): number[] {
    const { lattice } = this;
    const prefix = Object.keys(this.naming.prefixes).find((known) => key.startsWith(`${known.toLowerCase()}:`));
    const wanted = this.expand(prefix ? prefix + key.slice(prefix.length) : key).toLowerCase();
    const concepts = this.table('local', false).get(nameKey(localName(wanted))) ?? [];
    const alias = Object.keys(concepts.length > 0 ? lattice.compiled.aliases : {}).find(
      (iri) => iri.toLowerCase() === wanted,
    );
    return concepts.filter(
      (concept) => lattice.iris[concept].toLowerCase() === wanted || concept === lattice.find(alias ?? ''),
    );
  }

  private table(tier: Tier, squeezed: boolean): Table {
    let table = this.tables.get(`${tier} ${squeezed}`);
    if (table) return table;
    table = new Map();
    const { iris, compiled } = this.lattice;
    for (const [iri, concept] of [...iris.map((own, c) => [own, c] as const), ...Object.entries(compiled.aliases)]) {
      for (const name of namesIn(tier, iri, this.naming.annotations[iri])) {
        enter(table, squeezed ? withoutSpaces(nameKey(name)) : nameKey(name), concept);
      }
    }
    this.tables.set(`${tier} ${squeezed}`, table);
    return table;
  }

  private entityTable(iris: Iri[]): Table<Iri> {
    const table: Table<Iri> = new Map();
    for (const iri of iris) {
      enter(table, iri, iri);
      for (const name of allNames(iri, this.naming.annotations[iri])) enter(table, nameKey(name), iri);
    }
    return table;
  }

  private unknown(name: string): LatticematchError {
    const { lattice } = this;
    const iri = this.expand(name);
    const key = nameKey(name);
    const named = ([other, { label }]: [Iri, { label: string }]) => other === iri || nameKey(label) === key;
    const affordable = this.maySuggest();
    const [retiredIri, retired] = (affordable && Object.entries(lattice.compiled.retired).find(named)) || [
      iri,
      lattice.retired(iri),
    ];
    const near = retired ? lattice.successors(retiredIri) : affordable ? this.near(name) : [];
    const suggestions = near.map((concept) => describeNode(lattice, concept));
    const why = retired && RETIREMENTS[retired.reason];
    return new LatticematchError(
      retired ? 'retired-concept' : 'unknown-concept',
      retired ? `${quoted(name)} ${why}.` : `No concept is called ${quoted(name)}.`,
      {
        remedy:
          suggestions.length > 0
            ? `Did you mean ${suggestions.map(({ label }) => `"${label}"`).join(', ')}?`
            : 'Use the label, code or IRI of a concept in the imported ontology.',
        details: { suggestions },
      },
    );
  }

  private near(name: string): number[] {
    const key = nameKey(/^\S+:\S+$/.test(name) ? localName(name) : name);
    const within = (...tiers: Tier[]) => tiers.flatMap((tier) => nearMisses(key, this.table(tier, false)).flat());
    const found = within('label', 'local');
    return [...new Set(found.length > 0 ? found : within('synonym'))].slice(0, 5);
  }

  private maySuggest(): boolean {
    // A quiet second renews the allowance; a flood of unknown names never does.
    const now = performance.now();
    this.suggested = { since: now, count: now - this.suggested.since > 1000 ? 1 : this.suggested.count + 1 };
    return this.lattice.size < 2000 || this.suggested.count <= SUGGESTIONS_IN_A_ROW;
  }
}

export const RETIREMENTS = {
  removed: 'is no longer in the ontology',
  deprecated: 'is deprecated',
  unsatisfiable: 'is unsatisfiable: by the ontology, nobody can have it',
  universal: 'equals owl:Thing: everybody has it, so it says nothing',
};

function namesIn(tier: Tier, iri: Iri, annotations: Annotations = {}): string[] {
  if (tier === 'label') return Object.values(annotations.labels ?? {});
  if (tier === 'synonym') return [...Object.values(annotations.synonyms ?? {}).flat(), ...inWords(localName(iri))];
  if (tier === 'code') return annotations.code === undefined ? [] : [annotations.code];
  return [localName(iri)];
}

/** `Data_Science` and `Caf%C3%A9` as people would type them. */
function inWords(local: string): string[] {
  if (!/[_%]/.test(local)) return [];
  try {
    return [decodeURIComponent(local).replaceAll('_', ' ')];
  } catch {
    return [local.replaceAll('_', ' ')];
  }
}

function phrasesOf({ grids }: Lattice): Table<[Axis, Value]> {
  const table: Table<[Axis, Value]> = new Map();
  for (const axis of grids.flatMap(({ axes }) => axes)) {
    for (const value of axis.values)
      enter(table, withoutSpaces(nameKey(restrictionPhrase(axis, value))), [axis, value]);
  }
  return table;
}

function enter<T>(table: Table<T>, key: string, value: T): void {
  const values = table.get(key);
  if (!values) table.set(key, [value]);
  else if (!values.includes(value)) values.push(value);
}

function withoutSpaces(key: string): string {
  return key.replaceAll(' ', '');
}
