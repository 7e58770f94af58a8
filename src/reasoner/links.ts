/** Links between contexts, seen from one end. A link C →r D says that each C has an r-successor in D. */
import { IntLists, IntSets, PairMap, type Trail } from './collections.js';
import type { RoleId, Term } from './terms.js';

/** The links of one context by one role form a port. */
export type Port = number;

export class Links {
  /** For each context, its ports that have links. */
  readonly ports: IntLists;
  /** For each port, the contexts at the other end. */
  readonly ends: IntSets;
  readonly roleOf: RoleId[] = [0];
  private readonly known = new PairMap();

  constructor(trail: Trail) {
    this.ports = new IntLists(trail);
    this.ends = new IntSets(trail);
  }

  /** The link's port, or 0 if the link was there already. */
  add(context: Term, role: RoleId, end: Term): Port {
    let port = this.known.get(context, role);
    if (port === 0) {
      port = this.roleOf.push(role) - 1;
      this.known.set(context, role, port);
    }
    if (!this.ends.add(port, end)) return 0;
    if (this.ends.size(port) === 1) this.ports.push(context, port);
    return port;
  }

  /** The other ends of a context's links, by the roles that pass. */
  neighbours(context: Term, passes: (role: RoleId) => boolean = () => true): Term[] {
    return this.ports.values(context).flatMap((port) => (passes(this.roleOf[port]) ? this.ends.values(port) : []));
  }
}
