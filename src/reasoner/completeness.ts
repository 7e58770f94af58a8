/** Which axioms may entail more than saturation finds. An axiom is cleared only by an argument that is given here. */
import type { Axiom, DataRange } from '../model/axioms.js';
import { allSubsumers } from './beyond-el.js';
import { isConvex, isExact, isSubRange } from './data-ranges.js';
import { askedRange } from './data-rules.js';
import { saysMoreOf } from './entailment.js';
import { isInverse, TOP_DATA_ROLE } from './roles.js';
import { GIVEN, type Rules, TESTED } from './rules.js';
import type { Saturation } from './saturation.js';
import { Kind, type RoleId, type Term } from './terms.js';

/** A term that an axiom gives or tests as a whole. */
export interface Use {
  axiom: Axiom;
  term: Term;
  polarity: number;
}

const MOST_THRESHOLDS = 200;

/**
 * Whether the ranges that a data role and its relatives are tested for are nested, as thresholds are. Then a value
 * that need not pass any one of them need not pass them together, and no reasoning by cases is called for.
 */
function hasNestedTests(rules: Rules, role: RoleId): boolean {
  const family = [...rules.roles.family(role)];
  if (rules.keys.some((key) => key.dataRoles.some((keyed) => family.includes(keyed)))) return false;
  const tests: DataRange[] = family.flatMap((member) =>
    rules.dataTests.all(member).map((test) => askedRange(rules, test)),
  );
  return (
    tests.length <= MOST_THRESHOLDS && tests.every((a) => tests.every((b) => isSubRange(a, b) || isSubRange(b, a)))
  );
}

/**
 * Whether ∃r.{a, b, …} has a value that brings no more with it than the choice itself does. Always choosing that one
 * gives an EL ontology that is stronger, and yet has no further consequences. That must also hold where a class is
 * assumed to have an instance, so no class may say more of the value, and no conjunction may wait for more.
 */
function hasWeakestValue(saturation: Saturation, role: RoleId, union: Term): boolean {
  const { rules } = saturation;
  const shared = allSubsumers(saturation, union);
  if (rules.keys.length > 0 || !rules.rangesOf(role).every((range) => shared.has(range))) return false;
  return (rules.terms.cases.get(union) ?? []).some(
    (value) =>
      rules.terms.kind[value] === Kind.nominal &&
      rules.existentials.size(value) === 0 &&
      rules.partners.size(value) === 0 &&
      !saturation.holders.values(value).some((holder) => saysMoreOf(saturation, holder, value)) &&
      [...allSubsumers(saturation, value)].every((sup) => sup === value || shared.has(sup)),
  );
}

/** OWL 2 EL asks that the last step of a chain has every range of its result. */
function breaksRangeRule(rules: Rules, axiom: Axiom): boolean {
  if (axiom.type !== 'subRole' || typeof axiom.sup !== 'string') return false;
  const path = axiom.sub.flatMap((step) => rules.roles.path(step));
  const result = rules.roles.objectRoles.get(axiom.sup);
  if (path.length < 2 || result === undefined) return false;
  const last = rules.rangesOf(path[path.length - 1]);
  return rules.rangesOf(result).some((range) => !last.includes(range));
}

export function partlyUsedAxioms(saturation: Saturation, axioms: Axiom[], uses: Use[]): Axiom[] {
  const { rules } = saturation;
  const { terms, roles } = rules;
  const nested = new Map<RoleId, boolean>();

  function isDataHandled(role: RoleId, range: DataRange): boolean {
    if (!isExact(range) || role === roles.dataRoles.get(TOP_DATA_ROLE)) return false;
    if (isConvex(range)) return true;
    if (!nested.has(role)) nested.set(role, hasNestedTests(rules, role));
    return nested.get(role) === true;
  }

  function isHandled(term: Term, polarity: number): boolean {
    const [first, second] = [terms.first[term], terms.second[term]];
    switch (terms.kind[term]) {
      case Kind.name:
      case Kind.nominal:
        return true;
      case Kind.and:
        return isHandled(first, polarity) && isHandled(second, polarity);
      case Kind.or:
        return polarity === TESTED && (terms.cases.get(term) ?? []).every((operand) => isHandled(operand, TESTED));
      case Kind.not:
        return polarity === GIVEN && isHandled(first, TESTED);
      case Kind.self:
        return !isInverse(first) && (polarity === GIVEN || roles.isSimple(first));
      case Kind.some:
        if (terms.isDataSome(term)) return isDataHandled(first, askedRange(rules, term));
        if (isInverse(first)) return false;
        return polarity === GIVEN && terms.kind[second] === Kind.or
          ? hasWeakestValue(saturation, first, second)
          : isHandled(second, polarity);
      default:
        return false;
    }
  }

  const doubted = new Set(rules.unused);
  for (const { axiom, term, polarity } of uses) if (!isHandled(term, polarity)) doubted.add(axiom);
  return axioms.filter((axiom) => doubted.has(axiom) || breaksRangeRule(rules, axiom));
}
