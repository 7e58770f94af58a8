/** The `learn` command. */
import { createHash } from 'node:crypto';
import { describeNode } from '../../lattice/describe.js';
import { tellBreach } from '../../learning/findings.js';
import { agreementOf } from '../../learning/judges.js';
import type { Learned } from '../../learning/learner.js';
import { checkPlausibility, expandedSize, MOST_NODES } from '../../learning/plausibility.js';
import { jsonSection } from '../../model/columns.js';
import { LatticematchError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import { profileById } from '../../search/population.js';
import { SOLVERS } from '../../solver/program.js';
import { checkSavedName, numberBetween, oneOf, usageError, wholeNumber } from '../options.js';
import { similarityWarnings } from '../relate/documents.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { activeWeights, loadWeights, type StoredWeights, weightsChange, weightsDocument } from '../weights/sets.js';
import { movedWeights } from './diff.js';
import { type Rows, readRows } from './input.js';
import type { StoredLearned } from './learned.js';
import { judgmentsDocument, type KeptJudgment, learnedDocument } from './names.js';
import { heldOutOf, unkeptBy, verdictOn } from './report.js';
import { exactRun, fittedRun, type Run } from './runs.js';
import { seenBefore } from './seen.js';
import { requestCount, studyOf } from './study.js';
import type { JudgmentInput, LearnOptions, LearnResult } from './types.js';

const BREACHES_SHOWN = 200;
const MOVES_SHOWN = 20;
const FOLDS = 5;
/** The warnings about one judge's fit that the whole result repeats. */
const VERDICTS = ['no-better-than-default', 'gain-uncertain', 'not-tested'];

interface Saving {
  name: string;
  weights: StoredWeights;
  measure: StoredLearned;
  judgments: KeptJudgment[];
}

export async function learn(session: Session, input: JudgmentInput, options: LearnOptions = {}): Promise<LearnResult> {
  wholeNumber('folds', options.folds, FOLDS, 2);
  numberBetween('time-limit', options.timeLimit, 0.001, Infinity);
  oneOf('solver', options.solver, SOLVERS);
  if (options.exact && (options.measure ?? 'fit') !== 'fit')
    throw usageError('--exact learns weights for fit only.', 'Leave out --measure or --exact.');
  const rows = await readRows(input);
  const judges = options.perJudge ? [...new Set(rows.rows.flatMap(({ judge }) => judge ?? []))].sort() : [];
  if (options.perJudge && (judges.length === 0 || options.judge !== undefined))
    throw usageError('--per-judge needs the rows of all judges.', 'Add a column "judge", and leave out --judge.');
  const { save } = options;
  const plans = [options, ...judges.map((judge) => ({ ...options, judge, save: save && `${save}-${judge}` }))];

  const [all, ...each] = await session.read(async (snapshot) => {
    await snapshot.version();
    for (const plan of plans) if (plan.save !== undefined) await checkName(snapshot, plan.save, options.force);
    const outcomes = [await learnOnce(snapshot, rows, options)];
    for (const plan of plans.slice(1)) {
      try {
        const outcome = await learnOnce(snapshot, rows, plan);
        outcomes.push(outcome);
        for (const { message, ...problem } of outcome.result.warnings.filter(({ code }) => VERDICTS.includes(code)))
          outcomes[0].result.warnings.push({ ...problem, message: `The fit for ${plan.judge}: ${message}` });
      } catch (error) {
        if (!(error instanceof LatticematchError && /judgments/.test(error.code))) throw error;
        outcomes[0].result.warnings.push({
          ...error.toProblem(),
          message: `No fit for ${plan.judge}. ${error.reason}`,
        });
      }
    }
    return outcomes;
  });
  const savings = [all, ...each].flatMap(({ saving }) => saving ?? []);
  if (savings.length > 0) await store(session, savings, options.force);
  return { ...all.result, ...(options.perJudge && { perJudge: each.map(({ result }) => result) }) };
}

async function learnOnce(
  snapshot: Snapshot,
  rows: Rows,
  options: LearnOptions,
): Promise<{ result: LearnResult; saving?: Saving }> {
  const { exact, onProgress } = options;
  const study = await studyOf(snapshot, rows, options);
  const { warnings } = study;
  const active = await loadWeights(snapshot);
  const { lattice } = active;
  onProgress?.({ step: exact ? 'solving' : 'scoring' });
  const run = await (exact ? exactRun : fittedRun)(snapshot, study, options, rows.file);
  const { learned, feasibility } = run;
  const { decision, beyondFit } = feasibility;
  if (run.stored.base === 'related') warnings.push(...(await similarityWarnings(snapshot)));
  onProgress?.({ step: 'checking plausibility' });
  const checkable = expandedSize(lattice, study) <= MOST_NODES;
  const { breaches, count } = checkable
    ? await checkPlausibility(lattice, study, study.pause, BREACHES_SHOWN)
    : { breaches: [], count: 0 };
  if (!checkable) {
    const message = 'The eight constraints were not tested: with their blow-ups, the judged profiles are too large.';
    warnings.push({ code: 'plausibility-skipped', message, remedy: 'Test fewer judgments at a time.' });
  }
  if (exact && beyondFit > 0) {
    const message = `For ${counted(beyondFit, 'candidate')}, jobs of which they meet nothing are rated apart. Any weights give all those 0.`;
    warnings.push({ code: 'nothing-shared', message });
  }
  if (decision.feasible === null) {
    const message = `It is not known whether some weights keep every ranking under fit: the solver stopped, since ${decision.reason}.`;
    warnings.push({
      code: 'feasibility-undecided',
      message,
      remedy: 'The fit does not depend on it. --exact decides it.',
    });
  }

  const folds = Math.min(options.folds ?? (exact ? 0 : FOLDS), requestCount(study.telling));
  const heldOut = learned && folds > 1 ? await heldOutOf(study, run, active, folds, onProgress) : undefined;
  if (heldOut) {
    const remedy = 'Start from, and compare with, weights that were not learned from them, such as rarity.';
    warnings.push(...(await seenBefore(snapshot, study, [run.prior.name, active.name], remedy)), ...verdictOn(heldOut));
  } else if (learned && (!exact || options.folds)) {
    const message = 'Too few requests are judged to hold any out, so the result is untested.';
    warnings.push({ code: 'not-tested', message, remedy: 'Judge candidates for more requests.' });
  }
  const result: LearnResult = {
    method: exact ? 'exact' : 'fitted',
    saved: learned && options.save,
    measure: run.stored.base,
    from: run.prior.name,
    judge: options.judge,
    judgments: study.count,
    requests: requestCount(study.lists),
    feasible: decision.feasible,
    violations: breaches.map((breach) => tellBreach(lattice, breach)),
    violationCount: count,
    oddities: feasibility.oddities,
    certificate: feasibility.certificate,
    unkept: learned ? await unkeptBy(learned.measure, study, exact) : { count: 0, of: 0, examples: [] },
    parameters: learned?.parameters,
    weights: exact
      ? learned?.judged.map((concept) => ({
          ...describeNode(lattice, concept),
          weight: learned.weights.values[concept],
        }))
      : undefined,
    moved: learned ? movedWeights(run.prior, learned.weights).slice(0, MOVES_SHOWN) : [],
    heldOut,
    agreement: agreementOf(study.lists),
    warnings,
  };
  if (!learned || options.save === undefined) return { result };
  const judgments = study.lists.flatMap((list) =>
    list.judgments.map(({ given, requested, value, judge }) => ({
      given: given.id,
      requested: requested.id,
      value,
      judge,
    })),
  );
  const origin = {
    learned: result.method,
    file: rows.file,
    sha256: createHash('sha256').update(JSON.stringify(judgments)).digest('hex'),
    unlisted: options.unlisted,
    version: snapshot.head.version,
    savedAt: new Date().toISOString(),
    ...Object.fromEntries(RECORDED.map((key) => [key, result[key]])),
  };
  const { blend } = learned;
  const measure = { ...run.stored, blend, panel: blend?.hubStrength ? run.stored.panel : undefined };
  const weights = { ...(await storedWeights(snapshot, run, learned)), origin };
  return { result, saving: { name: options.save, weights, measure, judgments } };
}

const RECORDED = ['measure', 'from', 'judge', 'judgments', 'requests', 'parameters', 'heldOut'] as const;

/** Concepts that were never judged weigh what they do in the prior, and those of later versions what they would there. */
async function storedWeights(snapshot: Snapshot, { prior }: Run, { judged, weights }: Learned) {
  const base = await snapshot.json<StoredWeights>(weightsDocument(prior.name));
  const own = judged.map((concept) => [weights.lattice.iris[concept], weights.values[concept]]);
  return {
    values: { ...base?.values, ...Object.fromEntries(own) },
    flat: weights.flat || undefined,
    others: base?.others ?? (prior.name === 'rarity' ? 'rarity' : 'one'),
  } satisfies Omit<StoredWeights, 'origin'>;
}

async function checkName(snapshot: Snapshot, name: string, force?: boolean): Promise<void> {
  checkSavedName(name);
  if (snapshot.has(`measures/${name}`))
    throw new LatticematchError('name-taken', `${quoted(name)} is a saved mix.`, { remedy: 'Choose another name.' });
  if (force || name !== (await activeWeights(snapshot))) return;
  throw new LatticematchError(
    'weights-in-use',
    `${quoted(name)} is the active weight set: saving would change all rankings.`,
    {
      remedy: 'Choose another name, or add --force.',
    },
  );
}

function store(session: Session, savings: Saving[], force?: boolean): Promise<void> {
  return session.update(async (snapshot) => {
    const population = await snapshot.population();
    // Someone may have been erased while it was learning.
    const stillStored = ({ given, requested }: KeptJudgment) =>
      population.given.locate(given) && profileById(population, requested);
    const documents = {};
    for (const { name, weights, measure, judgments } of savings) {
      await checkName(snapshot, name, force);
      Object.assign(documents, weightsChange(name, weights), {
        [learnedDocument(name)]: [jsonSection(measure)],
        [judgmentsDocument(name)]: [jsonSection(judgments.filter(stillStored))],
      });
    }
    return { change: { documents }, result: undefined };
  });
}
