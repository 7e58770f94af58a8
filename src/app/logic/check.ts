/** `check`: the ontology's individuals and the members of the stored profiles, read as a closed structure. */
import type { Lattice } from '../../lattice/lattice.js';
import { findRestrictions, listOf } from '../../lattice/restrictions.js';
import type { Axiom } from '../../model/axioms.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { ConceptRef, Kind, StoredIndividual, StoredValue } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import { counted } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import { toIndividual } from '../../profiles/infer.js';
import { type Spelling, spellingOf } from '../../profiles/literals.js';
import { current } from '../../profiles/member.js';
import { settle } from '../../profiles/values.js';
import { type Checker, createChecker, renderAxiom } from '../../reasoner/index.js';
import { wholeNumber } from '../options.js';
import type { Session } from '../session.js';
import { Stale } from '../snapshot.js';
import { nameOf } from './subjects.js';

export interface CheckOptions {
  /** How many individuals, and how many members, are listed for each axiom. */
  limit?: number;
  onProgress?: OnProgress;
}

export interface Violation {
  axiom: string;
  /** How many individuals and members break it, listed or not. */
  count: number;
  /** The ontology's own. */
  individuals: ConceptRef[];
  members: { profile: string; iri?: Iri; concepts: ConceptRef[] }[];
}

export interface CheckResult {
  consistent: boolean;
  violations: Violation[];
  checked: { individuals: number; profiles: number; members: number };
  warnings: Problem[];
}

/** Members repeat a great deal, but need not: this bounds the memory for answers. */
const REMEMBERED = 200_000;

export async function check(session: Session, options: CheckOptions = {}): Promise<CheckResult> {
  const limit = wholeNumber('limit', options.limit, 1000, 0);
  return session.read(async (snapshot) => {
    const [names, logic, codec] = [await snapshot.names(), await snapshot.logic(), await snapshot.codec()];
    const { lattice } = names;
    const label = nameOf(names);
    const ref = (iri: Iri) => ({ iri, label: label(iri) });
    const blowUps = findRestrictions(logic.axioms).filter(({ allowed }) => listOf(allowed));
    const checker = createChecker(logic, { blowUps });
    const violations = new Map<Axiom, Violation>();
    function violationOf(axiom: Axiom, individuals: Iri[] = []): Violation {
      const violation = violations.get(axiom) ?? {
        axiom: renderAxiom(axiom, label),
        count: individuals.length,
        individuals: individuals.slice(0, limit).map(ref),
        members: [],
      };
      violations.set(axiom, violation);
      return violation;
    }
    for (const { axiom, individuals } of checker.violations) violationOf(axiom, individuals);

    const brokenBy = memberChecker(lattice, checker, spellingOf(logic.axioms));
    const checked = { individuals: logic.individuals.length, profiles: 0, members: 0 };
    for await (const batch of snapshot.store.scan()) {
      if ((await snapshot.store.head()).indexed !== snapshot.head.indexed) throw new Stale('profiles');
      for (const [id, record] of batch) {
        const { kind, members } = codec.decode(id, record);
        for (const stated of members) {
          const member = typeof stated === 'string' ? { types: [stated] } : stated;
          for (const axiom of brokenBy(member, kind)) {
            const violation = violationOf(axiom);
            violation.count++;
            if (violation.members.length < limit)
              violation.members.push({ profile: id, iri: member.iri, concepts: member.types.map(ref) });
          }
        }
        checked.members += members.length;
      }
      checked.profiles += batch.length;
      options.onProgress?.({ step: 'checking', done: checked.profiles, unit: 'profiles' });
    }
    const warnings = checker.unchecked.slice(0, 1).map((axiom) => ({
      code: 'axioms-not-checked',
      message: `${counted(checker.unchecked.length, 'statement')} could not be checked, such as: ${renderAxiom(axiom, label)}`,
    }));
    return { consistent: violations.size === 0, violations: [...violations.values()], checked, warnings };
  });
}

function memberChecker(
  lattice: Lattice,
  checker: Checker,
  spelling: Spelling,
): (member: StoredIndividual, kind: Kind) => Axiom[] {
  const answers = new Map<string, Axiom[]>();
  return (member, kind) => {
    const key = JSON.stringify([kind, member.iri, member.types, member.roles]);
    let broken = answers.get(key);
    if (!broken) {
      if (answers.size >= REMEMBERED) answers.clear();
      broken = checker.brokenBy(toIndividual(asScored(lattice, current(lattice, member), kind), spelling));
      answers.set(key, broken);
    }
    return broken;
  };
}

/** Blow-up values as they count in scores: 2.5 years are 2, and 12 are the maximum. Others stay as stated. */
function asScored(lattice: Lattice, member: StoredIndividual, kind: Kind): StoredIndividual {
  const axes = member.types.flatMap((iri) => lattice.gridOf(lattice.find(iri) as number).axes);
  function scored(role: Iri, value: StoredValue): StoredValue {
    const axis = axes.find((candidate) => candidate.role.iri === role);
    if (!axis || typeof value !== 'number') return value;
    try {
      return settle(axis, value, kind, '').value;
    } catch (error) {
      if (error instanceof LatticematchError) return value;
      throw error;
    }
  }
  const roles = Object.entries(member.roles ?? {}).map(([role, values]) => [role, values.map((v) => scored(role, v))]);
  return { ...member, roles: Object.fromEntries(roles) };
}
