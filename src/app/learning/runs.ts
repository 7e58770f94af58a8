/** The two ways to learn. Each can also learn from a part of the requests, so that the rest can test it. */
import { type Example, exampleOf } from '../../learning/examples.js';
import { hashOf, isInformative, type JudgedList } from '../../learning/judgments.js';
import { BLENDED, judgedConcepts, type Learned, learnerOf } from '../../learning/learner.js';
import type { Figures } from '../../learning/metrics.js';
import { statedOf } from '../../matching/related.js';
import { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import { overlapMeasure } from '../../search/overlap-measure.js';
import { builtInMeasure } from '../ranking/measures.js';
import { loadSimilarities, PAIRS } from '../relate/documents.js';
import type { Snapshot } from '../snapshot.js';
import { rarityCounts } from '../weights/rarity.js';
import { loadWeights } from '../weights/sets.js';
import { type Feasibility, feasibilityOf } from './feasibility.js';
import { loadHubs, type StoredLearned, similaritySource } from './learned.js';
import { ineligibleWarnings, nothingSaid, type Study } from './study.js';
import type { LearnOptions } from './types.js';

export interface Run {
  /** The weights that it starts from. */
  prior: Weights;
  stored: Omit<StoredLearned, 'blend'>;
  feasibility: Feasibility;
  /** Absent where no weights exist. */
  learned?: Learned;
  learnFrom(isTraining: (requestId: string) => boolean): Promise<Learned | undefined>;
  /** For each telling list, the quality of the same measure before learning. Absent where it was not needed yet. */
  before?: Figures[];
}

/** In seconds. A fitted run needs no answer from the solver, so it does not wait long for one. */
const TIME_LIMITS = { exact: 120, fitted: 5 };
const MOST_EXACT_PAIRS = 2_000_000;
/** Hub scores need this many stored requests, and use at most that many. */
const PANEL = { least: 20, most: 500 };

export async function exactRun(snapshot: Snapshot, study: Study, options: LearnOptions, file?: string): Promise<Run> {
  if (study.wholeCount > MOST_EXACT_PAIRS) {
    const reason = `There are ${counted(study.wholeCount, 'judged pair')}; --exact takes ${MOST_EXACT_PAIRS.toLocaleString('en')}.`;
    throw new LatticematchError('limit-exceeded', reason, {
      remedy: 'Learn without --exact or --unlisted zero.',
      file,
    });
  }
  const prior = await loadWeights(snapshot, options.from ?? 'uniform');
  const { lattice } = prior;
  const from = options.from === undefined ? undefined : prior.values;
  const solving = {
    solver: options.solver,
    timeLimit: options.timeLimit ?? TIME_LIMITS.exact,
    from,
    flat: from && prior.flat,
    pause: study.pause,
  };
  const whole = study.lists.map((list) => study.scoring.whole(list));

  async function learnFrom(lists: JudgedList[]) {
    const feasibility = await feasibilityOf(lattice, { lists, ranked: study.ranked }, solving);
    const { decision } = feasibility;
    if (decision.feasible === null) {
      const faster = options.solver === 'js' ? 'Use --solver highs' : 'Learn without --exact';
      throw new LatticematchError(
        decision.timedOut ? 'solver-time-limit' : 'solver-failed',
        `The solver left it undecided whether weights exist: ${decision.reason}.`,
        { remedy: decision.timedOut ? `${faster}, or raise --time-limit.` : `${faster}.` },
      );
    }
    if (!decision.feasible) return { feasibility };
    const weights = new Weights(lattice, 'learned', decision.weights, { flat: feasibility.flat });
    return {
      feasibility,
      learned: { weights, judged: judgedConcepts(prior, lists), measure: overlapMeasure('fit', weights) },
    };
  }
  const outcome = await learnFrom(whole);
  if (outcome.feasibility.chains === 0) study.warnings.push(nothingSaid(file).toProblem());
  if (outcome.learned) study.warnings.push(...ineligibleWarnings(study));
  if (outcome.learned && outcome.feasibility.flat !== Boolean(solving.flat)) {
    const how = outcome.feasibility.flat ? 'each weigh as much as their concept' : "share their concept's weight";
    const message = `These rankings can be kept only if years and levels ${how}, so in this set they do.`;
    study.warnings.push({ code: 'blow-ups-reweighed', message });
  }
  return {
    prior,
    stored: { base: 'fit' },
    ...outcome,
    learnFrom: async (isTraining) =>
      (await learnFrom(whole.filter(({ requested }) => isTraining(requested.id)))).learned,
  };
}

export async function fittedRun(snapshot: Snapshot, study: Study, options: LearnOptions, file?: string): Promise<Run> {
  const { telling, scoring, pause } = study;
  if (telling.length === 0) throw nothingSaid(file);
  const base = options.measure ?? (snapshot.has(PAIRS) ? 'related' : 'balanced');
  const load = builtInMeasure(base);
  if (!load || base === 'maxent') {
    throw new LatticematchError(
      'not-learnable',
      base === 'maxent' ? 'Weights play no part in maxent.' : `${quoted(String(base))} is not a built-in measure.`,
      { remedy: 'Use fit, inverse, balanced, related or fuzzy. To start from a saved set, use --from.' },
    );
  }
  const measureWith = async (weights: Weights) => load(snapshot, weights, { measure: base });
  const from = await loadWeights(snapshot, options.from ?? 'rarity');
  // Fitted weights always share a concept's weight among its blow-ups, which `uniform` does not.
  const prior = from.flat ? new Weights(from.lattice, from.name, from.values) : from;
  const similarities = base === 'related' ? await loadSimilarities(snapshot) : undefined;
  const panel = BLENDED.includes(base) ? await panelOf(snapshot) : undefined;
  const hubs = panel && (await loadHubs(snapshot, panel, similarities));
  const setting = { base, prior, holders: await rarityCounts(snapshot), measureWith, similarities, hubs };
  const stored = { base, panel, similarity: similarities && (await similaritySource(snapshot)) };

  const start = await measureWith(from);
  const examples: Example[] = [];
  const before: Figures[] = [];
  let pairs = 0;
  for (const [done, listed] of telling.entries()) {
    options.onProgress?.({ step: 'scoring', done, total: telling.length, unit: 'requests' });
    const list = scoring.whole(listed);
    const scores = await scoring.scores(start, list);
    before.push(study.figures(list, scores));
    const example = exampleOf(list, scores, telling.length, pairs);
    if (!isInformative(example)) continue;
    examples.push(example);
    pairs += example.judgments.length;
  }
  if (examples.length === 0) {
    throw new LatticematchError('judgments-all-tied', "The judgments say nothing beyond the jobs' own conditions.", {
      remedy: 'Judge some better and some worse among the candidates who meet them, or use --unlisted zero.',
      file,
    });
  }
  options.onProgress?.({ step: 'fitting' });
  const learner = await learnerOf(setting, examples, pause);
  return {
    prior: from,
    stored,
    before,
    learned: await learner(examples),
    feasibility: await sampledFeasibility(prior, study, examples, options),
    async learnFrom(isTraining) {
      const training = examples.filter(({ requested }) => isTraining(requested.id));
      return training.length > 0 ? learner(training) : undefined;
    },
  };
}

/** Of very many unlisted candidates only the sampled ones count. They can prove that no weights exist, but not that some do. */
async function sampledFeasibility(
  { lattice }: Weights,
  { lists, ranked, scoring, wholeCount, count, pause }: Study,
  examples: Example[],
  { solver, timeLimit = TIME_LIMITS.fitted }: LearnOptions,
): Promise<Feasibility> {
  const partial = wholeCount > Math.max(count, 20_000);
  const used = partial ? examples : lists.map((list) => scoring.whole(list));
  const found = await feasibilityOf(lattice, { lists: used, ranked }, { solver, timeLimit, pause });
  if (!partial || found.decision.feasible !== true) return found;
  return {
    ...found,
    decision: { feasible: null, reason: 'it was given only a sample of the unlisted candidates', timedOut: false },
  };
}

/** Ingested requests only. The ontology's occupations are not what anyone is being hired for. */
async function panelOf(snapshot: Snapshot): Promise<Iri[][] | undefined> {
  const { requested } = await snapshot.population();
  if (requested.size < PANEL.least) return undefined;
  const { lattice } = requested;
  return Array.from(requested.profiles(), (profile) => ({ profile, key: hashOf(profile.id) }))
    .sort((a, b) => a.key - b.key)
    .slice(0, PANEL.most)
    .map(({ profile }) => statedOf(lattice, profile).concepts.map((concept) => lattice.iris[concept]));
}
