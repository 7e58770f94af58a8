import { describeNode } from '../../lattice/describe.js';
import { allFilters, allNodes, allTerms, covers } from '../../matching/terms/listing.js';
import { join, meet, type NodeSet, type Term } from '../../matching/terms/term.js';
import { LatticematchError } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import { compareText, listed, quoted } from '../../model/text.js';
import { asList, usageError } from '../options.js';
import type { Session } from '../session.js';

export interface TermsOptions {
  /** Two terms, as they are written in `terms`, whose join and meet are wanted. */
  of?: readonly string[];
}

export interface TermsResult {
  /** The letter that stands for each concept's weight. */
  concepts: (ConceptRef & { letter: string })[];
  /** "ab/abc" is (a + b) / (a + b + c). */
  terms: string[];
  /** Each pair of a term and one directly above it. */
  edges: [string, string][];
  join?: string;
  meet?: string;
  /** The diagram, for Graphviz. */
  dot: string;
}

export function terms(session: Session, options: TermsOptions = {}): Promise<TermsResult> {
  return session.read(async (snapshot) => {
    const lattice = await snapshot.lattice();
    const named = allNodes(lattice)
      .map((node) => ({ node, ...describeNode(lattice, node) }))
      .sort((a, b) => compareText(a.label, b.label) || compareText(a.iri, b.iri))
      .map((concept, at) => ({ ...concept, letter: String.fromCharCode(97 + at) }));
    const spell = (...sets: NodeSet[]) =>
      named.map(({ node, letter }) => (sets.some((set) => set.has(node)) ? letter : '')).join('');
    const nameOf = (term: Term) =>
      typeof term === 'number' ? String(term) : `${spell(term.met)}/${spell(term.met, term.missing)}`;
    const all = allTerms(allFilters(lattice)).sort((a, b) => compareText(nameOf(a), nameOf(b)));
    const names = all.map(nameOf);
    const edges = covers(all).map(([lower, upper]): [string, string] => [names[lower], names[upper]]);
    const concepts = named.map(({ node: _, ...concept }) => concept);
    const result = { concepts, terms: names, edges, dot: dotOf(concepts, names, edges) };
    if (options.of === undefined) return result;

    const chosen = asList(options.of).map((name) => {
      if (names.includes(name)) return all[names.indexOf(name)];
      throw new LatticematchError('unknown-term', `${quoted(String(name))} is not a term.`, {
        remedy: `Use one of ${listed(names, 20)}.`,
      });
    });
    if (chosen.length !== 2) throw usageError('--of takes two terms.', 'Write, for instance, --of a/ab a/ac.');
    return { ...result, join: nameOf(join(chosen[0], chosen[1])), meet: nameOf(meet(lattice, chosen[0], chosen[1])) };
  });
}

function dotOf(concepts: TermsResult['concepts'], names: string[], edges: TermsResult['edges']): string {
  const escaped = (text: string) =>
    text
      .replace(/[\\"]/g, '\\$&')
      .replace(/&/g, '&amp;')
      .replace(/[\s\p{Cc}]+/gu, ' ');
  const legend = concepts.map(({ letter, label }) => `${letter} = ${escaped(label)}\\l`).join('');
  return [
    'digraph terms {',
    '  rankdir=BT;',
    `  label="${legend}";`,
    '  node [shape=plaintext];',
    '  edge [arrowhead=none];',
    ...names.map((name) => `  "${name}";`),
    ...edges.map(([lower, upper]) => `  "${lower}" -> "${upper}";`),
    '}',
  ].join('\n');
}
