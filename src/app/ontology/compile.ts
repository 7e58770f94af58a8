/** Classifies an ontology, refuses what is contradictory, and compiles the rest. */
import { compileLattice } from '../../lattice/compile.js';
import { labelOf } from '../../lattice/labels.js';
import { Lattice } from '../../lattice/lattice.js';
import { Names } from '../../lattice/names.js';
import { retiredSince } from '../../lattice/retirement.js';
import type { Axiom } from '../../model/axioms.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import type { OnProgress } from '../../model/progress.js';
import { counted, listed } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import { classify, definingRoles, justify, realiserAxioms, renderAxiom } from '../../reasoner/index.js';
import type { Classification, Logic } from '../../reasoner/types.js';
import type { RealiserDocument } from '../snapshot.js';

/** Raise it when the same sources would compile to something else, so that the next import does its work again. */
export const COMPILER = 1;

const AXIOMS_SHOWN = 100;
const CLASSES_EXPLAINED = 3;

export interface Compilation {
  lattice: Lattice;
  realiser?: RealiserDocument;
  complete: boolean;
  /** The first of the axioms that the reasoner used only in part. */
  partlyUsed: string[];
}

export interface CompileOptions {
  previous?: Lattice;
  allowUnsatisfiable: boolean;
  warn(problem: Problem): void;
  onProgress?: OnProgress;
}

export function compileOntology(ontology: Ontology, options: CompileOptions): Compilation {
  const { previous, warn, onProgress } = options;
  const render = (axiom: Axiom) => renderAxiom(axiom, (iri) => labelOf(iri, ontology.annotations[iri]));
  onProgress?.({ step: 'classifying' });
  const classification = classify(ontology, { onProgress });
  checkSatisfiable(ontology, classification, render, options);
  const partlyUsed = classification.partlyUsed.slice(0, AXIOMS_SHOWN).map(render);
  if (!classification.complete) {
    warn({
      code: 'incomplete-reasoning',
      message: `${counted(classification.partlyUsed.length, 'axiom')} beyond OWL 2 EL could be used only in part, such as: ${partlyUsed[0]}.`,
      remedy: 'Every subsumption that was found holds, but some may be missing. State those that matter directly.',
    });
  }

  onProgress?.({ step: 'compiling the lattice' });
  const { namedEdges } = ontology;
  const edges = namedEdges ? [...ontology.edges, ...edgesByName(ontology, classification)] : ontology.edges;
  const compiled = compileLattice({ ...ontology, edges }, classification, warn);
  if (compiled.iris.length === 0) {
    const empty = new LatticematchError(
      'no-concepts',
      'There is no class that is not deprecated, unsatisfiable or equal to owl:Thing.',
      { remedy: 'Import an ontology with classes that a profile can have.' },
    );
    // Where reasoning left none, the ontology is kept, so that `why` and `export` can show what it entails.
    if (classification.topEquivalents.length + classification.unsatisfiable.length === 0) throw empty;
    warn(empty.toProblem());
  }
  if (previous) Object.assign(compiled.retired, retiredSince(previous, ontology));
  const realiser = realiserOf(ontology);
  return { lattice: new Lattice(compiled), realiser, complete: classification.complete, partlyUsed };
}

/** These can refuse a value, but give the same classes whichever it is. */
const BLIND_TO_VALUES: Axiom['type'][] = ['domain', 'range', 'dataDomain', 'dataRange', 'functionalDataRole'];

/** What reading profiles needs of an ontology. Nothing, if it needs no reasoning. */
export function realiserOf({ classes, individuals, axioms: all }: Logic): RealiserDocument | undefined {
  const axioms = realiserAxioms({ classes, individuals, axioms: all });
  if (!axioms) return undefined;
  const telling = axioms.filter(
    (axiom) => !BLIND_TO_VALUES.includes(axiom.type) && !(axiom.type === 'roleTrait' && axiom.trait === 'functional'),
  );
  return {
    logic: { classes, individuals, axioms },
    definingRoles: definingRoles({ classes, individuals, axioms: telling }),
  };
}

function checkSatisfiable(
  ontology: Ontology,
  { consistent, unsatisfiable }: Classification,
  render: (axiom: Axiom) => string,
  { allowUnsatisfiable, warn }: CompileOptions,
): void {
  const bullets = (axioms: string[]) => axioms.map((axiom) => `\n    ${axiom}`).join('');
  if (!consistent) {
    const axioms = (justify(ontology, 'inconsistent') ?? []).map(render);
    throw new LatticematchError('inconsistent-ontology', `The ontology contradicts itself:${bullets(axioms)}`, {
      remedy: 'Remove or correct one of these axioms.',
      details: { axioms },
    });
  }
  if (unsatisfiable.length === 0) return;
  const name = (iri: Iri) => labelOf(iri, ontology.annotations[iri]);
  const summary = `${counted(unsatisfiable.length, 'class', 'classes')} can have no member: ${listed(unsatisfiable.map(name))}.`;
  if (allowUnsatisfiable) {
    warn({
      code: 'unsatisfiable-classes',
      message: summary,
      remedy: 'No profile can use them until the ontology is mended.',
    });
    return;
  }
  const causes = unsatisfiable
    .slice(0, CLASSES_EXPLAINED)
    .map((iri) => ({ iri, axioms: (justify(ontology, { unsatisfiable: iri }) ?? []).map(render) }));
  const reasons = causes.map(({ iri, axioms }) => `\n  ${name(iri)} <${iri}>, because:${bullets(axioms)}`).join('');
  throw new LatticematchError('unsatisfiable-classes', summary + reasons, {
    remedy: 'Correct one of the axioms for each, or pass --allow-unsatisfiable to leave those classes out.',
    details: { unsatisfiable, causes },
  });
}

function edgesByName(ontology: Ontology, classification: Classification): Ontology['edges'] {
  const names = new Names(new Lattice(compileLattice(ontology, classification)), () => ontology);
  return (ontology.namedEdges ?? []).map(({ from, to, degree, ...place }) => {
    try {
      return { from: names.resolveIri(from), to: names.resolveIri(to), degree };
    } catch (error) {
      throw error instanceof LatticematchError ? error.at(place) : error;
    }
  });
}
