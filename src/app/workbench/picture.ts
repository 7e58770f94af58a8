/** The part of the lattice that decides one match. */
import { describeNode } from '../../lattice/describe.js';
import { cellsAt, filterOf, holds, holdsConcept } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { ConceptRef } from '../../model/profile.js';
import type { Iri } from '../../model/vocabulary.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import type { Session } from '../session.js';

export interface PictureNode extends ConceptRef {
  /** `offered` is a skill of the candidate that the request does not ask for, but that meets something above it. */
  status: 'met' | 'partly' | 'missing' | 'offered';
  /** Whether the request names it. */
  asked: boolean;
  /** Whether the candidate names it. */
  stated: boolean;
  /** The nearest concepts above it that are in the picture. */
  parents: Iri[];
}

export interface Picture {
  /** Parents come before their children. */
  nodes: PictureNode[];
  /** How many concepts of the request's filter only link others, and are left out. */
  hidden: number;
}

export function picture(session: Session, givenRef: ProfileRef, requestedRef: ProfileRef): Promise<Picture> {
  return session.read(async (snapshot) => {
    const lattice = await snapshot.lattice();
    const given = (await findProfile(snapshot, givenRef, 'given')).profile;
    const requested = (await findProfile(snapshot, requestedRef, 'requested')).profile;
    const [has, wants] = [given, requested].map(({ nodes }) => filterOf(lattice, nodes));
    const [stated, asked] = [given, requested].map(
      ({ nodes, stated: count }) => new Set(nodes.slice(0, count).map((node) => lattice.conceptOf(node))),
    );
    const kept = new Set(requested.nodes.map((node) => lattice.conceptOf(node)));
    for (const concept of [...kept]) {
      // Show what earns the credit: the candidate's skill beneath the requirement, or beneath a concept just above it.
      const reached = holdsConcept(has, concept)
        ? [concept]
        : lattice.parents[concept].filter((p) => holdsConcept(has, p));
      for (const target of reached) {
        const skill = stated.has(target) ? target : [...stated].find((own) => lattice.reach([own]).includes(target));
        kept.add(target).add(skill ?? target);
      }
    }
    // Bottom up, a concept is kept where two branches of the picture join.
    const beneath = new Map<number, Set<number>>();
    for (const concept of lattice.above([...kept]).reverse()) {
      const below = [...(beneath.get(concept) ?? [])];
      if (holdsConcept(wants, concept) && highest(lattice, below).length > 1) kept.add(concept);
      for (const parent of lattice.parents[concept]) {
        beneath.set(parent, new Set([...(beneath.get(parent) ?? []), ...(kept.has(concept) ? [concept] : below)]));
      }
    }
    const statusOf = (concept: number): PictureNode['status'] => {
      if (!holdsConcept(wants, concept)) return 'offered';
      if (!holdsConcept(has, concept)) return 'missing';
      return cellsAt(wants, concept).every((cell) => holds(lattice, has, lattice.node(concept, cell)))
        ? 'met'
        : 'partly';
    };
    const nodes = [...Uint32Array.from(kept).sort()].map((concept) => {
      const above = [...lattice.above(lattice.parents[concept])].filter((other) => kept.has(other));
      const implied = new Set(lattice.reach(above.flatMap((other) => lattice.parents[other])));
      return {
        ...describeNode(lattice, concept),
        status: statusOf(concept),
        asked: asked.has(concept),
        stated: stated.has(concept),
        parents: above.filter((other) => !implied.has(other)).map((other) => lattice.iris[other]),
      };
    });
    return { nodes, hidden: wants.concepts.filter((concept) => !kept.has(concept)).length };
  });
}

function highest(lattice: Lattice, concepts: number[]): number[] {
  const all = new Set(concepts);
  return concepts.filter((concept) => !lattice.reach(lattice.parents[concept]).some((above) => all.has(above)));
}
