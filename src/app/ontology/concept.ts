import { joinOf, meetOf } from '../../lattice/bounds.js';
import { describeNode, nodeLabel, valueLabel } from '../../lattice/describe.js';
import { nodeChildren, nodeParents } from '../../lattice/filter.js';
import { inLanguage } from '../../lattice/labels.js';
import type { Category } from '../../model/ontology.js';
import type { ConceptRef, Node, Value } from '../../model/profile.js';
import { compareText } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import type { Session } from '../session.js';
import { loadWeights } from '../weights/sets.js';

export interface ConceptResult extends ConceptRef {
  /** The concept, where this is a blow-up of it. */
  base?: ConceptRef;
  code?: string;
  category?: Category;
  description?: string;
  synonyms: string[];
  /** The other IRIs of classes that are equivalent to it. */
  equivalents: Iri[];
  parents: ConceptRef[];
  /** A concept's own blow-ups are not among them: see `roles`. */
  children: ConceptRef[];
  /** The roles that blow it up. */
  roles: { iri: Iri; name: string; ordered: boolean; values: Value[] }[];
  blowUpCount: number;
  suggests: (ConceptRef & { degree: number })[];
  /** In the active set. */
  weight: number;
}

export function lookUpConcept(
  session: Session,
  name: string,
  { lang }: { lang?: string } = {},
): Promise<ConceptResult> {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const node = names.resolve(String(name));
    const concept = lattice.conceptOf(node);
    const iri = lattice.iris[concept];
    const grid = lattice.gridOf(concept);
    const { codes, categories, aliases, edges } = lattice.compiled;
    const ref = (other: Node) => ({
      ...describeNode(lattice, other),
      label: nodeLabel(lattice, other, names.label(lattice.conceptOf(other), lang)),
    });
    const refs = (nodes: readonly Node[]) => nodes.map(ref).sort((a, b) => compareText(a.label, b.label));
    return {
      ...ref(node),
      base: node === concept ? undefined : ref(concept),
      code: codes[concept] ?? undefined,
      category: categories[concept] ?? undefined,
      description: inLanguage((await snapshot.descriptions())[iri], lang),
      synonyms: inLanguage(names.naming.annotations[iri]?.synonyms, lang) ?? [],
      equivalents: Object.keys(aliases).filter((alias) => aliases[alias] === concept),
      parents: refs(nodeParents(lattice, node)),
      children: refs(node === concept ? lattice.children(concept) : nodeChildren(lattice, node)),
      roles: grid.axes.map(({ role, ordered, values }) => ({
        iri: role.iri,
        name: role.name,
        ordered,
        values: values.map((value) => (role.object ? valueLabel(role, value) : value)),
      })),
      blowUpCount: grid.size - 1,
      suggests: edges.filter(([from]) => from === concept).map(([, to, degree]) => ({ ...ref(to), degree })),
      weight: (await loadWeights(snapshot)).of(node),
    };
  });
}

/** The least upper bounds (`join`) and greatest lower bounds (`meet`). Empty stands for owl:Thing or owl:Nothing. */
export function conceptBounds(session: Session, a: string, b: string): Promise<Record<'join' | 'meet', ConceptRef[]>> {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const [first, second] = [a, b].map((name) => names.resolve(String(name)));
    const refs = (nodes: Node[]) => nodes.map((node) => describeNode(lattice, node));
    return { join: refs(joinOf(lattice, first, second)), meet: refs(meetOf(lattice, first, second)) };
  });
}
