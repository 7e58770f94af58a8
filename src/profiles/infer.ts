/** Asks the reasoner which defined concepts a member of a profile belongs to. */
import type { Individual } from '../model/axioms.js';
import type { StoredIndividual, StoredValue } from '../model/profile.js';
import type { Iri } from '../model/vocabulary.js';
import type { Realisation, Realiser } from '../reasoner/types.js';
import type { Spelling } from './literals.js';

export interface Inference {
  /** Whether a definition mentions the role. */
  defines(role: Iri): boolean;
  typesOf(individual: StoredIndividual): Realisation;
  spelling: Spelling;
}

/** Members repeat a great deal, but need not: this bounds the memory for answers. */
const REMEMBERED = 200_000;

export function createInference(realiser: Realiser, definingRoles: Iri[], spelling: Spelling): Inference {
  const defining = new Set(definingRoles);
  const answers = new Map<string, Realisation>();
  return {
    spelling,
    defines: (role) => defining.has(role),
    typesOf(individual) {
      const key = JSON.stringify([individual.iri, individual.types, individual.roles]);
      let answer = answers.get(key);
      if (!answer) {
        if (answers.size >= REMEMBERED) answers.clear();
        answer = realiser.typesOf(toIndividual(individual, spelling));
        answers.set(key, answer);
      }
      return answer;
    },
  };
}

export function toIndividual({ iri, types, roles = {} }: StoredIndividual, spelling: Spelling): Individual {
  const fact = (role: Iri, value: StoredValue) => ({
    role,
    value: typeof value === 'object' ? toIndividual(value, spelling) : spelling.literal(role, value),
  });
  return { iri, types, facts: Object.entries(roles).flatMap(([role, values]) => values.map((v) => fact(role, v))) };
}
