import { restrictionsOf } from '../../lattice/describe.js';
import type { Node, StoredValue } from '../../model/profile.js';
import { memberNodes } from '../../profiles/member.js';
import type { Resolver } from '../../profiles/resolve.js';

/** For a blow-up, the defined concepts that anyone who states it is found to have. */
export function definedConcepts({ lattice, inference }: Resolver): (node: Node) => Node[] {
  const ignore = () => {};
  // Read as a request, a value yields only what every higher value yields too.
  const reading = { lattice, inference, kind: 'requested', lapse: ignore, note: ignore } as const;
  return (node) => {
    if (!inference || node < lattice.size) return [];
    const restrictions = restrictionsOf(lattice, node);
    if (!restrictions.some(({ axis }) => inference.defines(axis.role.iri))) return [];
    const roles = restrictions.map(({ axis: { role }, value }): [string, StoredValue[]] => [
      role.iri,
      [role.object ? { iri: String(value), types: [] } : value],
    ]);
    const member = { types: [lattice.iris[lattice.conceptOf(node)]], roles: Object.fromEntries(roles) };
    return memberNodes(reading, member).flatMap((found) => (found.inferred ? found.node : []));
  };
}
