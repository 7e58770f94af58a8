/** From class expressions to terms. */
import type { ClassExpression, DataRange, Literal, Role } from '../model/axioms.js';
import type { Iri } from '../model/vocabulary.js';
import { unfold } from './data-ranges.js';
import type { Rules } from './rules.js';
import type { Term } from './terms.js';

export function someTerm({ terms, roles }: Rules, role: Role, filler: Term): Term {
  return roles.path(role).reduceRight((inner, step) => terms.some(step, inner), filler);
}

export function rangeTerm({ terms, datatypes }: Rules, range: DataRange): Term {
  return terms.range(unfold(range, datatypes));
}

export function dataSomeTerm(rules: Rules, role: Iri, range: DataRange): Term {
  return rules.terms.some(rules.roles.data(role), rangeTerm(rules, range));
}

export function valueTerm(rules: Rules, role: Iri, value: Literal): Term {
  return dataSomeTerm(rules, role, { type: 'values', values: [value] });
}

function counted({ terms }: Rules, type: string, count: number, some: Term): Term {
  if (type === 'min' || type === 'dataMin') return terms.atLeast(count, some);
  const atMost = terms.not(terms.atLeast(count + 1, some));
  return type === 'max' || type === 'dataMax' ? atMost : terms.and(terms.atLeast(count, some), atMost);
}

export function termOf(rules: Rules, expression: ClassExpression): Term {
  const { terms, roles } = rules;
  if (typeof expression === 'string') return terms.name(expression);
  switch (expression.type) {
    case 'and':
      return terms.allOf(expression.of.map((operand) => termOf(rules, operand)));
    case 'or':
      return terms.anyOf(expression.of.map((operand) => termOf(rules, operand)));
    case 'not':
      return terms.not(termOf(rules, expression.of));
    case 'oneOf':
      return terms.anyOf(expression.individuals.map((iri) => terms.nominal(iri)));
    case 'some':
      return someTerm(rules, expression.role, termOf(rules, expression.filler));
    case 'all':
      return terms.not(someTerm(rules, expression.role, terms.not(termOf(rules, expression.filler))));
    case 'min':
    case 'max':
    case 'exactly': {
      const some = someTerm(rules, expression.role, termOf(rules, expression.filler));
      // The ends of a chain are not counted by counting its first steps.
      const overChain = roles.path(expression.role).length > 1;
      if (!overChain || expression.count + Number(expression.type !== 'min') < 2)
        return counted(rules, expression.type, expression.count, some);
      const whole = terms.opaque(JSON.stringify(expression));
      return expression.type === 'max' ? whole : terms.and(whole, some);
    }
    case 'self': {
      const path = roles.path(expression.role);
      return path.length === 1 ? terms.self(path[0]) : terms.opaque(JSON.stringify(expression));
    }
    case 'dataSome':
      return dataSomeTerm(rules, expression.role, expression.range);
    case 'dataAll':
      return terms.not(dataSomeTerm(rules, expression.role, { type: 'not', of: expression.range }));
    default:
      return counted(rules, expression.type, expression.count, dataSomeTerm(rules, expression.role, expression.range));
  }
}
