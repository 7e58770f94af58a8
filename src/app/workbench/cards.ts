/** What a form needs to know of a concept, and the tree of concepts one level at a time. */
import { isDuration } from '../../lattice/blow-ups.js';
import { nodeByIri, nodeLabel, valueLabel } from '../../lattice/describe.js';
import type { Names } from '../../lattice/names.js';
import type { Category } from '../../model/ontology.js';
import type { ConceptRef, Node, Value } from '../../model/profile.js';
import type { Iri } from '../../model/vocabulary.js';
import type { Session } from '../session.js';
import type { LanguageOption } from './languages.js';

export interface CardRole {
  iri: Iri;
  /** Its key in a profile. */
  key: string;
  label: string;
  ordered: boolean;
  duration: boolean;
  values: { value: Value; label: string }[];
}

export interface Card extends ConceptRef {
  category?: Category;
  /** The label of a broader concept, to tell namesakes apart. */
  under?: string;
  childCount: number;
  roles: CardRole[];
}

const RESERVED = ['concept', 'must', 'importance', 'iri', 'label'];

export function cardOf(names: Names, node: Node, lang?: string): Card {
  const { lattice } = names;
  const concept = lattice.conceptOf(node);
  const [parent] = lattice.parents[concept];
  const axes = node === concept ? lattice.gridOf(concept).axes.filter(({ size }) => size > 1) : [];
  return {
    iri: lattice.iris[concept],
    label: nodeLabel(lattice, node, names.label(concept, lang)),
    category: lattice.compiled.categories[concept] ?? undefined,
    under: parent === undefined ? undefined : names.label(parent, lang),
    childCount: lattice.children(concept).length,
    roles: axes.map(({ role, ordered, values }) => {
      const unique = lattice.compiled.roles.filter(({ name }) => name === role.name).length === 1;
      return {
        iri: role.iri,
        key: unique && !RESERVED.includes(role.name) ? role.name : role.iri,
        label: role.label,
        ordered,
        duration: isDuration(role),
        values: values.map((value) => ({ value, label: valueLabel(role, value) })),
      };
    }),
  };
}

/** One card for each name, or null where it names no single concept. */
export function cards(session: Session, wanted: string[], { lang }: LanguageOption = {}) {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const find = (name: string) => {
      const direct = nodeByIri(names.lattice, name);
      const found = direct === undefined ? names.candidates(name) : [direct];
      return found.length === 1 ? cardOf(names, found[0], lang) : null;
    };
    return { cards: wanted.map(find) };
  });
}

export interface Branch {
  /** One way down from a root to the concept, itself included. */
  path: ConceptRef[];
  /** By label. Without a concept, the roots. */
  children: (ConceptRef & { childCount: number })[];
}

export function browse(session: Session, name?: string, { lang }: LanguageOption = {}): Promise<Branch> {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const ref = (concept: number) => ({ iri: lattice.iris[concept], label: names.label(concept, lang) });
    const concept = name === undefined ? undefined : lattice.conceptOf(names.resolve(name));
    const path: ConceptRef[] = [];
    for (let at = concept; at !== undefined; at = lattice.parents[at][0]) path.unshift(ref(at));
    const below =
      concept === undefined
        ? lattice.parents.flatMap((parents, root) => (parents.length === 0 ? root : []))
        : lattice.children(concept);
    const { compare } = new Intl.Collator('en', { numeric: true });
    const children = below.map((child) => ({ ...ref(child), childCount: lattice.children(child).length }));
    // Among the roots, real branches come before stray concepts.
    const stray = ({ childCount }: { childCount: number }) => Number(concept === undefined && childCount === 0);
    return { path, children: children.sort((a, b) => stray(a) - stray(b) || compare(a.label, b.label)) };
  });
}
