/** What a request demands outright. Conditions decide who is ranked; they do not change a score. */
import { describeNode, nodeLabel } from '../lattice/describe.js';
import { type Filter, holds } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import type { ConceptRef, Node, Profile } from '../model/profile.js';

export interface Condition {
  type: 'must' | 'exclude' | 'anyOf';
  concepts: ConceptRef[];
  met: boolean;
  text: string;
}

export function hasConditions({ must, exclude, anyOf }: Profile): boolean {
  return Boolean(must || exclude || anyOf);
}

export function meetsConditions(lattice: Lattice, given: Filter, { must, exclude, anyOf }: Profile): boolean {
  const held = (node: Node) => holds(lattice, given, node);
  return (must?.every(held) ?? true) && !exclude?.some(held) && (anyOf?.every((group) => group.some(held)) ?? true);
}

export function explainConditions(lattice: Lattice, given: Filter, request: Profile): Condition[] {
  const condition = (type: Condition['type'], nodes: Node[], demand: string): Condition => ({
    type,
    concepts: nodes.map((node) => describeNode(lattice, node)),
    met: nodes.some((node) => holds(lattice, given, node)) !== (type === 'exclude'),
    text: `${demand} ${nodes.map((node) => nodeLabel(lattice, node)).join(' or ')}`,
  });
  return [
    ...(request.must ?? []).map((node) => condition('must', [node], 'must have')),
    ...(request.anyOf ?? []).map((group) => condition('anyOf', group, 'must have')),
    ...(request.exclude ?? []).map((node) => condition('exclude', [node], 'must not have')),
  ];
}
