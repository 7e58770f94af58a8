/** What concepts and profiles look like in the public graph. */

import type { BlowUpRole } from '../../lattice/compiled.js';
import { nodeIri, nodeLabel, restrictionsOf, valueLabel } from '../../lattice/describe.js';
import { mostSpecific, nodeParents } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import { Weights } from '../../matching/weights.js';
import type { Node, Profile, StoredMember, StoredProfile, StoredValue } from '../../model/profile.js';
import { type Iri, localName } from '../../model/vocabulary.js';
import type { GraphEdge, GraphNode, Properties, Property, Weighing } from '../../store/graph.js';
import type { Snapshot } from '../snapshot.js';
import { attributeProperty, fitted, keyOf, roleProperty } from './keys.js';

/** A profile's node, and the concepts that must be in the graph before it. */
export interface Drawn {
  node: GraphNode;
  held: Node[];
}

export function drawingOf(snapshot: Snapshot): Promise<Drawing> {
  return snapshot.derive('drawing', [], async () => new Drawing(await snapshot.lattice()));
}

export function weighingOf({ lattice, values, flat }: Weights): Weighing {
  return { byIri: Object.fromEntries(lattice.iris.map((iri, concept) => [fitted(iri), values[concept]])), flat };
}

export class Drawing {
  readonly lattice: Lattice;
  private readonly keys = new Map<Node, string>();
  private readonly suggested = new Map<number, [to: number, degree: number][]>();
  private readonly roles: Map<Iri, BlowUpRole>;
  private readonly ones: Weights;

  constructor(lattice: Lattice) {
    this.lattice = lattice;
    this.roles = new Map(lattice.compiled.roles.map((role) => [role.iri, role]));
    this.ones = new Weights(lattice, 'ones', new Float64Array(lattice.size).fill(1));
    for (const [from, to, degree] of lattice.compiled.edges) {
      if (!this.suggested.has(from)) this.suggested.set(from, []);
      this.suggested.get(from)?.push([to, degree]);
    }
  }

  key(node: Node): string {
    const known = this.keys.get(node);
    if (known !== undefined) return known;
    const key = keyOf(nodeIri(this.lattice, node));
    this.keys.set(node, key);
    return key;
  }

  concept(node: Node, weights: Weights): GraphNode {
    const { lattice } = this;
    const edges = nodeParents(lattice, node).map((parent) => this.edge('SUBCONCEPT_OF', parent));
    for (const [to, degree] of this.suggested.get(node) ?? []) edges.push(this.edge('SUGGESTS', to, { degree }));
    const properties: Properties = { iri: fitted(nodeIri(lattice, node)), label: fitted(nodeLabel(lattice, node)) };
    const drawn = { key: this.key(node), properties, weight: weights.of(node), edges };
    if (node < lattice.size) {
      properties.code = lattice.compiled.codes[node] ?? undefined;
      properties.category = lattice.compiled.categories[node] ?? undefined;
      return drawn;
    }
    properties.base = fitted(lattice.iris[lattice.conceptOf(node)]);
    properties._lmDivisor = Math.round(1 / this.ones.of(node));
    for (const { axis, value } of restrictionsOf(lattice, node)) {
      this.setRole(properties, axis.role.iri, axis.role.object ? valueLabel(axis.role, value) : value);
    }
    return { ...drawn, label: 'BlowUp' };
  }

  /** An occupation has no stored form. */
  profile(profile: Profile, stored?: StoredProfile): Drawn {
    const { id, kind, label, origin, nodes, importances, must = [], anyOf = [], exclude, lapsed } = profile;
    const properties: Properties = { id: fitted(id), label, source: stored?.source ?? 'ontology', origin, lapsed };
    for (const [key, value] of Object.entries(profile.attributes ?? {})) properties[attributeProperty(key)] = value;
    const keys = (group: Node[]) => group.map((node) => this.key(node));
    const needs = [...must.map((node) => [node]), ...anyOf];
    if (needs.length > 0) properties._lmNeeds = needs.map((group) => keys(group).join(' '));
    if (exclude) properties._lmExcludes = keys(exclude);

    const held = mostSpecific(this.lattice, nodes);
    const edges = held.map((node) => this.edge('HAS', node));
    for (const member of stored?.members ?? []) if (typeof member !== 'string') edges.push(...this.states(member));
    const largest = new Map<Node, number>();
    for (const [at, importance] of importances?.entries() ?? [])
      largest.set(nodes[at], Math.max(importance, largest.get(nodes[at]) ?? 0));
    for (const [node, importance] of largest) edges.push(this.edge('ASKS', node, { importance }));
    return { node: { key: keyOf(id), label: kind === 'given' ? 'Given' : 'Requested', properties, edges }, held };
  }

  private states({ types, roles = {}, must, importance }: StoredMember): GraphEdge[] {
    const properties: Properties = { must, importance };
    for (const [role, values] of Object.entries(roles)) {
      const plain = values.map((value) => this.plain(role, value));
      const alike = plain.every((value) => typeof value === typeof plain[0]);
      this.setRole(properties, role, (plain.length === 1 ? plain[0] : alike ? plain : plain.map(String)) as Property);
    }
    if (Object.values(properties).every((value) => value === undefined)) return [];
    const concepts = new Set(types.flatMap((iri) => this.lattice.follow(iri) ?? []));
    return Array.from(concepts, (concept) => this.edge('STATES', concept, properties));
  }

  /** An individual goes by its name, or by its types where it has none. */
  private plain(iri: Iri, value: StoredValue): string | number | boolean {
    if (typeof value !== 'object') return value;
    const role = this.roles.get(iri);
    if (value.iri !== undefined) return role ? valueLabel(role, value.iri) : value.iri;
    return value.types.map((type) => this.lattice.labels[this.lattice.follow(type) ?? -1] ?? type).join(', ');
  }

  /** Roles that share a local name go by their IRIs. */
  private setRole(properties: Properties, iri: Iri, value: Property): void {
    const name = this.roles.get(iri)?.name ?? localName(iri);
    const shared = this.lattice.compiled.roles.some((other) => other.name === name && other.iri !== iri);
    properties[roleProperty(shared || Object.hasOwn(properties, roleProperty(name)) ? iri : name)] = value;
  }

  private edge(type: GraphEdge['type'], to: Node, properties?: Properties): GraphEdge {
    return { type, other: this.key(to), properties };
  }
}
