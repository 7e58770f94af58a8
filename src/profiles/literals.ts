/**
 * A profile's values have no datatypes: a table says `3`, where the ontology may say `"3"`, `3` or `3.0e0`, which to a
 * reasoner are three different things. So each value is spelled as the ontology spells those of its role.
 */
import { isIntegerType, isNumericType, literalValue } from '../lattice/restrictions.js';
import type { Axiom, ClassExpression, DataRange, Literal } from '../model/axioms.js';
import { type Iri, localName, RDF, RDFS, XSD } from '../model/vocabulary.js';
import { DATATYPES, parseLiteral } from '../reasoner/literals.js';
import { quantityIn } from './values.js';

export type Plain = string | number | boolean;

export interface Spelling {
  literal(role: Iri, value: Plain): Literal;
  /** What the role's values are, such as "a whole number", if this one is none of them. */
  expected(role: Iri, value: Plain): string | undefined;
}

interface Usage {
  /** The literals that axioms list, by their text. */
  listed: Map<string, Literal>;
  /** Those of the role's range come first. */
  datatypes: Set<Iri>;
}

const [BOOLEAN, STRING] = [`${XSD}boolean`, `${XSD}string`];
const FLOATING = [`${XSD}double`, `${XSD}float`];
const TEXTS = [`${RDF}PlainLiteral`, `${RDF}langString`];

export function spellingOf(axioms: Axiom[]): Spelling {
  let usages: Map<Iri, Usage> | undefined;
  const spelled = (role: Iri, value: Plain): Literal | undefined => {
    usages ??= usagesIn(axioms);
    const usage = usages.get(role);
    if (!usage || usage.datatypes.size === 0) return natural(value);
    const datatypes = [...usage.datatypes];
    // What the value is by its own type comes first, where the role takes that too.
    const own = (datatype: Iri) =>
      typeof value === 'number' ? isNumericType(datatype) : datatype === natural(value).datatype;
    const candidates = [...datatypes.filter(own), ...datatypes];
    return usage.listed.get(String(value)) ?? candidates.map((type) => inDatatype(role, value, type)).find(Boolean);
  };
  return {
    literal: (role, value) => spelled(role, value) ?? natural(value),
    expected(role, value) {
      if (spelled(role, value)) return undefined;
      const datatypes = [...(usages?.get(role)?.datatypes ?? [])];
      if (datatypes.every(isIntegerType)) return 'a whole number';
      if (datatypes.some(isNumericType)) return 'a number';
      return datatypes[0] === BOOLEAN ? 'true or false' : `an xsd:${localName(datatypes[0])}`;
    },
  };
}

function natural(value: Plain): Literal {
  const type = typeof value !== 'number' ? typeof value : Number.isInteger(value) ? 'integer' : 'decimal';
  return { value: String(value), datatype: XSD + type };
}

function inDatatype(role: Iri, value: Plain, datatype: Iri): Literal | undefined {
  const text = String(value);
  if (datatype === BOOLEAN) {
    return /^(true|yes|1|false|no|0)$/i.test(text) ? natural(/^[ty1]/i.test(text)) : undefined;
  }
  if (!isNumericType(datatype)) {
    const literal = { value: text, datatype: TEXTS.includes(datatype) ? STRING : datatype };
    return !DATATYPES.has(datatype) || parseLiteral(literal) ? literal : undefined;
  }
  const number = typeof value === 'number' ? value : readable(localName(role), text);
  if (number === undefined || (isIntegerType(datatype) && !Number.isInteger(number))) return undefined;
  return FLOATING.includes(datatype) ? { value: String(number), datatype } : natural(number);
}

function readable(role: string, text: string): number | undefined {
  try {
    return quantityIn(role, text);
  } catch {
    // It could be two numbers, so it is taken for neither.
    return undefined;
  }
}

function usagesIn(axioms: Axiom[]): Map<Iri, Usage> {
  const definitions = new Map<Iri, DataRange>();
  const ranges: [Iri, DataRange][] = [];
  const restricted: typeof ranges = [];
  const inclusions: [sub: Iri, sup: Iri][] = [];
  const visit = (expression: ClassExpression): void => {
    if (typeof expression === 'string') return;
    if ('range' in expression) restricted.push([expression.role, expression.range]);
    else if ('filler' in expression) visit(expression.filler);
    else if ('of' in expression) [expression.of].flat().forEach(visit);
  };
  for (const axiom of axioms) {
    if (axiom.type === 'datatypeDefinition') definitions.set(axiom.datatype, axiom.range);
    else if (axiom.type === 'dataRange') ranges.push([axiom.role, axiom.range]);
    else if (axiom.type === 'subDataRole') inclusions.push([axiom.sub, axiom.sup]);
    else if (axiom.type === 'equivalentDataRoles') {
      for (const sub of axiom.roles) for (const sup of axiom.roles) inclusions.push([sub, sup]);
    } else if (axiom.type === 'subClass') [axiom.sub, axiom.sup].forEach(visit);
    else if ('classes' in axiom) axiom.classes.forEach(visit);
    else if ('class' in axiom) visit(axiom.class);
  }

  const add = (usage: Usage, range: DataRange, seen: Iri[]): void => {
    if (typeof range === 'string') {
      const defined = definitions.get(range);
      if (defined && !seen.includes(range)) add(usage, defined, [...seen, range]);
      else if (!defined && range !== `${RDFS}Literal`) usage.datatypes.add(range);
    } else if (range.type === 'restricted') add(usage, range.datatype, seen);
    else if (range.type !== 'values') for (const part of [range.of].flat()) add(usage, part, seen);
    else {
      for (const literal of range.values) {
        usage.datatypes.add(literal.datatype);
        const text = String(literalValue(literal));
        if (!usage.listed.has(text)) usage.listed.set(text, literal);
      }
    }
  };
  const usages = new Map<Iri, Usage>();
  for (const [owner, range] of [...ranges, ...restricted]) {
    const roles = new Set([owner]);
    for (const role of roles) for (const [sub, sup] of inclusions) if (sup === role) roles.add(sub);
    for (const role of roles) {
      const usage = usages.get(role) ?? { listed: new Map(), datatypes: new Set() };
      usages.set(role, usage);
      add(usage, range, []);
    }
  }
  return usages;
}
