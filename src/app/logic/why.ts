/** `why`: a minimal set of axioms from which one concept lies under another. */
import { restrictionPhrase, restrictionsOf } from '../../lattice/describe.js';
import { implies } from '../../lattice/filter.js';
import { digitFor, digitOf, valueAt } from '../../lattice/grid.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Axiom, ClassExpression } from '../../model/axioms.js';
import type { Problem } from '../../model/errors.js';
import type { ConceptRef, Node } from '../../model/profile.js';
import { LM } from '../../model/vocabulary.js';
import { justify, type Logic, renderAxiom } from '../../reasoner/index.js';
import type { Session } from '../session.js';
import { expressionOf, findSubject, nameOf } from './subjects.js';

export interface WhyResult {
  sub: ConceptRef;
  sup: ConceptRef;
  holds: boolean;
  /** Together they entail it, and none can be spared. */
  axioms: string[];
  /** Where `sup` is a blow-up, how each of its restrictions is met, or is not. */
  values: string[];
  /** Where it does not hold, whether it holds the other way round. */
  converse?: boolean;
  warnings: Problem[];
}

export function why(session: Session, a: string, b: string): Promise<WhyResult> {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const [sub, sup] = [a, b].map((name) => findSubject(names, String(name)));
    const under = (lower?: Node, upper?: Node) =>
      lower !== undefined && upper !== undefined && implies(lattice, lower, upper);
    const logic = await snapshot.logic();
    // The lattice also knows `lm:order`, which is no axiom. Where that decides, the bases are left to be explained.
    const reasons =
      reasonsFor(logic, expressionOf(lattice, sub), expressionOf(lattice, sup)) ??
      (under(sub.node, sup.node) ? reasonsFor(logic, sub.base, sup.base) : undefined);
    const warnings: Problem[] = [];
    if (!reasons && !(await snapshot.version()).complete) {
      warnings.push({
        code: 'incomplete-reasoning',
        message: 'The ontology has axioms beyond OWL 2 EL, from which this might still follow.',
        remedy: 'If it should hold, state it directly.',
      });
    }
    const label = nameOf(names);
    return {
      sub: { iri: sub.iri, label: sub.label },
      sup: { iri: sup.iri, label: sup.label },
      holds: reasons !== undefined,
      axioms: (reasons ?? []).map((axiom) => renderAxiom(axiom, label)),
      values: sub.node === undefined || sup.node === undefined ? [] : compareValues(lattice, sub.node, sup.node),
      converse: reasons ? undefined : under(sup.node, sub.node),
      warnings,
    };
  });
}

/** An expression is asked about through a new name, whose own axiom is no part of the answer. */
function reasonsFor(logic: Logic, sub: ClassExpression, sup: ClassExpression): Axiom[] | undefined {
  const goal = { sub: typeof sub === 'string' ? sub : `${LM}sub`, sup: typeof sup === 'string' ? sup : `${LM}sup` };
  const naming: Axiom[] = [];
  if (goal.sub !== sub) naming.push({ type: 'subClass', sub: goal.sub, sup: sub });
  if (goal.sup !== sup) naming.push({ type: 'subClass', sub: sup, sup: goal.sup });
  return justify({ ...logic, axioms: naming.concat(logic.axioms) }, goal)?.filter((axiom) => !naming.includes(axiom));
}

function compareValues(lattice: Lattice, sub: Node, sup: Node): string[] {
  const { axes } = lattice.gridOf(lattice.conceptOf(sub));
  return restrictionsOf(lattice, sup).map(({ axis, value }) => {
    const asked = restrictionPhrase(axis, value);
    const own = axes.find(({ role }) => role === axis.role);
    const held = own && valueAt(own, lattice.cellOf(sub));
    if (!own || held === undefined) return `nothing is said that meets "${asked}"`;
    const [has, needs] = [digitFor(axis, held), digitOf(axis, lattice.cellOf(sup))];
    const isMet = axis.ordered ? has >= needs : has === needs;
    return `"${restrictionPhrase(own, held)}" ${isMet ? 'meets' : 'does not meet'} "${asked}"`;
  });
}
