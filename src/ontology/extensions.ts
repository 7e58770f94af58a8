/** What an ontology says in our own vocabulary: extra edges, orders of values, optional classes. */
import type { Source } from '../io/sources.js';
import { readTable } from '../io/table.js';
import type { Literal } from '../model/axioms.js';
import { LatticematchError, type Place } from '../model/errors.js';
import type { ExtraEdge, NamedEdge, Ontology } from '../model/ontology.js';
import { type Iri, LM, NOTHING, THING } from '../model/vocabulary.js';
import { quoted } from '../rdf/parsing.js';
import { compare } from './canonical.js';
import { isTrue, type Node } from './graph.js';
import type { Reading } from './reading.js';
import { mentions } from './signature.js';

const EDGE_COLUMNS = ['from', 'to', 'degree'];
const EDGE_REMEDY = 'Write it as: [] a lm:Edge ; lm:from :PHP ; lm:to :JavaScript ; lm:degree 0.9 .';

export function edgesOf({ graph, places }: Reading): ExtraEdge[] {
  const nodes = new Set(graph.instances(`${LM}Edge`));
  for (const part of EDGE_COLUMNS) graph.pairs(LM + part, (node) => nodes.add(node));
  return [...nodes].map((node) => {
    const place = places.get(node) ?? {};
    const [from, to, degree] = EDGE_COLUMNS.map((part) => {
      const values = graph.values(node, LM + part);
      if (values.length === 1 && (part === 'degree' ? values[0] < 0 : graph.isIri(values[0])))
        return graph.text(values[0]);
      const reason = `An lm:Edge needs exactly one lm:${part}, which is ${part === 'degree' ? 'a number' : "a concept's IRI"}.`;
      throw new LatticematchError('invalid-edge', reason, { remedy: EDGE_REMEDY, ...place });
    });
    const number = /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(degree) ? Number(degree) : Number.NaN;
    return { from, to, degree: checkedDegree(number, degree, from, to, place) };
  });
}

function checkedDegree(degree: number | undefined, text: string, from: string, to: string, place: Place): number {
  if (degree !== undefined && degree > 0 && degree <= 1) return degree;
  throw new LatticematchError('invalid-edge', `The edge from ${from} to ${to} has the degree ${quoted(text)}.`, {
    remedy: 'Give it a number above 0 and at most 1, such as 0.9.',
    ...place,
  });
}

/** A file that the user named needs only two of the columns, so that the error can name the third. */
export async function isEdgeTable(source: Source): Promise<boolean> {
  const anyTwo = EDGE_COLUMNS.map((absent) => EDGE_COLUMNS.filter((name) => name !== absent));
  try {
    await readTable(source, { required: source.explicit ? anyTwo : EDGE_COLUMNS });
    return true;
  } catch (error) {
    if (!(error instanceof LatticematchError)) throw error;
    return ['rows-above-header', 'too-many-cells'].includes(error.code);
  }
}

export async function readEdgeTable(source: Source): Promise<NamedEdge[]> {
  const table = await readTable(source, { required: EDGE_COLUMNS });
  const columns = EDGE_COLUMNS.map(table.column);
  const edges: NamedEdge[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const [from, to, degree] = columns.map((column) => row.cells[column]);
      const place = { file: source.name, line: row.line };
      if (!from || !to) {
        throw new LatticematchError('invalid-edge', `The column "${from ? 'to' : 'from'}" is empty.`, {
          remedy: 'Name a concept there.',
          ...place,
        });
      }
      edges.push({ from, to, degree: checkedDegree(table.number(row, columns[2]), degree, from, to, place), ...place });
    }
  }
  return edges;
}

export function ordersOf({ graph, places }: Reading): Map<Iri, (Iri | Literal)[]> {
  const orders = new Map<Iri, (Iri | Literal)[]>();
  graph.pairs(`${LM}order`, (node, list) => {
    const role = graph.isIri(node) ? graph.name(node) : 'a blank node';
    const invalid = (what: string) =>
      new LatticematchError('invalid-order', `The lm:order of ${role} ${what}.`, {
        remedy: 'Give the role one list of its values, lowest first: :level lm:order ( :A1 :A2 :B1 ) .',
        ...places.get(node),
      });
    const items = graph.list(list);
    if (!items?.length || [node, ...items].some((item) => graph.isBlank(item)))
      throw invalid('is not a list of named values');
    const values = items.map((item: Node) => (item < 0 ? graph.literal(item) : graph.name(item)));
    if (new Set(values.map((value) => JSON.stringify(value))).size < values.length) throw invalid('has a value twice');
    if (compare(orders.get(role) ?? values, values) !== 0) throw invalid('is given twice, in different ways');
    orders.set(role, values);
  });
  return orders;
}

export function optionalClasses({ graph }: Reading): Set<Iri> {
  const optional = new Set<Iri>();
  graph.pairs(`${LM}optional`, (node, value) => isTrue(graph.text(value)) && optional.add(graph.name(node)));
  return optional;
}

/** Leaves out each optional class that has no label and no named class above or below it, with the axioms about it. */
export function withoutAbsent(ontology: Ontology, optional: Set<Iri>): Ontology {
  const absent = new Set([...optional].filter((iri) => !ontology.annotations[iri]?.labels));
  if (absent.size === 0) return ontology;
  for (const axiom of ontology.axioms) {
    const ends =
      axiom.type === 'subClass' ? [axiom.sub, axiom.sup] : axiom.type === 'equivalentClasses' ? axiom.classes : [];
    const named = ends.filter((end) => typeof end === 'string' && end !== THING && end !== NOTHING);
    if (named.length > 1) for (const iri of named) absent.delete(iri as Iri);
  }
  if (absent.size === 0) return ontology;
  const namesAbsent = (axiom: Ontology['axioms'][number]) =>
    axiom.type === 'subClass' && typeof axiom.sub === 'string' && typeof axiom.sup === 'string'
      ? absent.has(axiom.sub) || absent.has(axiom.sup)
      : mentions(axiom).some((iri) => absent.has(iri));
  return {
    ...ontology,
    classes: ontology.classes.filter((iri) => !absent.has(iri)),
    axioms: ontology.axioms.filter((axiom) => !namesAbsent(axiom)),
    annotations: Object.fromEntries(Object.entries(ontology.annotations).filter(([iri]) => !absent.has(iri))),
    edges: ontology.edges.filter(({ from, to }) => !absent.has(from) && !absent.has(to)),
  };
}
