/** Asks the reasoner which defined concepts a member of a profile belongs to. */
import type { Individual, Literal } from '../model/axioms.js';
import type { StoredIndividual, StoredValue } from '../model/profile.js';
import { type Iri, XSD } from '../model/vocabulary.js';
import type { Realisation, Realiser } from '../reasoner/types.js';

export interface Inference {
  /** Whether a definition mentions the role. */
  defines(role: Iri): boolean;
  typesOf(individual: StoredIndividual): Realisation;
}

/** Members repeat a great deal, but need not: this bounds the memory for answers. */
const REMEMBERED = 200_000;

export function createInference(realiser: Realiser, definingRoles: Iri[]): Inference {
  const defining = new Set(definingRoles);
  const answers = new Map<string, Realisation>();
  return {
    defines: (role) => defining.has(role),
    typesOf(individual) {
      const key = JSON.stringify([individual.iri, individual.types, individual.roles]);
      let answer = answers.get(key);
      if (!answer) {
        if (answers.size >= REMEMBERED) answers.clear();
        answer = realiser.typesOf(toIndividual(individual));
        answers.set(key, answer);
      }
      return answer;
    },
  };
}

export function toIndividual({ iri, types, roles = {} }: StoredIndividual): Individual {
  const facts = Object.entries(roles).flatMap(([role, values]) => values.map((v) => ({ role, value: toTerm(v) })));
  return { iri, types, facts };
}

function toTerm(value: StoredValue): Literal | Individual {
  if (typeof value === 'object') return toIndividual(value);
  const type = typeof value !== 'number' ? typeof value : Number.isInteger(value) ? 'integer' : 'decimal';
  return { value: String(value), datatype: XSD + type };
}
