/** The IRIs and labels of nodes. */
import type { ConceptRef, Node, Value } from '../model/profile.js';
import { compareText } from '../model/text.js';
import { type Iri, LM } from '../model/vocabulary.js';
import type { BlowUpRole } from './compiled.js';
import { type Axis, digitFor, digitOf, valueAt } from './grid.js';
import type { Lattice } from './lattice.js';

const BLOW_UP = `${LM}blow-up:`;

export function describeNode(lattice: Lattice, node: Node): ConceptRef {
  return { iri: nodeIri(lattice, node), label: nodeLabel(lattice, node) };
}

/** What a node asks beyond its base concept. */
export function restrictionsOf(lattice: Lattice, node: Node): { axis: Axis; value: Value }[] {
  const cell = lattice.cellOf(node);
  return lattice.gridOf(lattice.conceptOf(node)).axes.flatMap((axis) => {
    const value = valueAt(axis, cell);
    return digitOf(axis, cell) > 0 && value !== undefined ? { axis, value } : [];
  });
}

/** A blow-up's IRI depends only on its base and values, so it is the same in every version and store. */
export function nodeIri(lattice: Lattice, node: Node): Iri {
  const base = lattice.iris[lattice.conceptOf(node)];
  if (node < lattice.size) return base;
  const parts = restrictionsOf(lattice, node).map(({ axis, value }) => `${encode(axis.role.iri)}=${encode(value)}`);
  return `${BLOW_UP}${[encode(base), ...parts.sort(compareText)].join(';')}`;
}

/** The node behind the IRI of a concept, of a retired concept with one successor, or of a blow-up of either. */
export function nodeByIri(lattice: Lattice, iri: Iri): Node | undefined {
  if (!iri.startsWith(BLOW_UP) || lattice.find(iri) !== undefined) return lattice.follow(iri);
  const parsed = parseBlowUp(iri);
  const concept = parsed && lattice.follow(parsed.base);
  if (!parsed || concept === undefined) return undefined;
  let cell = 0;
  for (const [role, text] of parsed.values) {
    const axis = lattice.gridOf(concept).axes.find((candidate) => candidate.role.iri === role);
    const value = axis?.values.find((candidate) => String(candidate) === text);
    if (!axis || value === undefined) return undefined;
    cell += axis.stride * digitFor(axis, value);
  }
  return lattice.node(concept, cell);
}

export function parseBlowUp(iri: Iri): { base: Iri; values: Map<Iri, string> } | undefined {
  if (!iri.startsWith(BLOW_UP)) return undefined;
  const [base, ...parts] = iri.slice(BLOW_UP.length).split(';');
  const pairs = parts.map((part) => part.split('=').map(decode));
  return { base: decode(base), values: new Map(pairs.map(([role, value]) => [role, value])) };
}

/** "Java, at least 3 years, in science". */
export function nodeLabel(lattice: Lattice, node: Node, baseLabel = lattice.labels[lattice.conceptOf(node)]): string {
  if (node < lattice.size) return baseLabel;
  return [baseLabel, ...restrictionsOf(lattice, node).map(({ axis, value }) => restrictionPhrase(axis, value))].join(
    ', ',
  );
}

export function restrictionPhrase({ role, ordered }: Axis, value: Value): string {
  if (ordered)
    return isUnit(role) ? `at least ${amount(role, value)}` : `${role.label} at least ${valueLabel(role, value)}`;
  return /^(has |in )?(area|domain|field|industry|sector)$/i.test(role.label)
    ? `in ${valueLabel(role, value)}`
    : amount(role, value);
}

/** "3 years", "1 year", "level B2". */
export function amount(role: BlowUpRole, value: Value): string {
  if (!isUnit(role)) return `${role.label} ${valueLabel(role, value)}`;
  return `${value} ${value === 1 ? role.label.replace(/s\b/, '') : role.label}`;
}

/** Whether the role's label reads well after a number. */
export function isUnit(role: BlowUpRole): boolean {
  return role.numeric && /^(years|months|weeks|days|hours)\b/i.test(role.label);
}

export function valueLabel(role: BlowUpRole, value: Value): string {
  return role.object ? (role.valueNames[value]?.[0] ?? String(value)) : String(value);
}

function encode(text: Value): string {
  const percent = (character: string) => `%${character.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`;
  return String(text).replace(/[^!-\uffff]|[%;=#?<>"{}|\\^`[\]]/g, percent);
}

function decode(text: string): string {
  return text.replace(/%([0-9A-F]{2})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
