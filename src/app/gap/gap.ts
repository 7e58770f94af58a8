import { describeNode } from '../../lattice/describe.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import { counted, quoted } from '../../model/text.js';
import { closenessCosts } from '../../search/gap/closeness.js';
import type { GapForm, Setting } from '../../search/gap/forms.js';
import { type FoundGap, type FoundSingle, findGaps, type GapQuery, type GapSearch } from '../../search/gap/index.js';
import { poolsOf } from '../../search/population.js';
import { SOLVERS } from '../../solver/program.js';
import { asList, numberBetween, oneOf, usageError, wholeNumber } from '../options.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import { checkRankable, otherKind, type Scope, scopeOf } from '../ranking/scope.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { loadWeights } from '../weights/sets.js';
import { addition, stepsOf } from './advice.js';
import { definedConcepts } from './defined.js';
import type { Gap, GapOptions, GapResult, SingleChange } from './types.js';

const TIME_LIMIT = 30;
const SINGLE_TARGETS = 20;

export function gap(session: Session, ref: ProfileRef, options: GapOptions = {}): Promise<GapResult> {
  return session.read(async (snapshot) => {
    const k = wholeNumber('k', options.k, 10);
    const count = 1 + wholeNumber('alternatives', options.alternatives, 0, 0);
    const timeLimit = numberBetween('time-limit', options.timeLimit, 0, Infinity) ?? TIME_LIMIT;
    const solver = oneOf('solver', options.solver, SOLVERS);
    const { profile: own, warnings } = await findProfile(snapshot, ref);
    checkRankable(own);
    const form = formFor(own, options);

    const population = await snapshot.population();
    const scope = scopeOf(population, otherKind(own), options);
    const rivalScope = scopeOf(population, own.kind, { among: options.among });
    warnings.push(...scope.warnings);
    const named = asList(options.target);
    const targets = named.length > 0 ? await namedTargets(snapshot, own, named, scope, warnings) : targetsIn(scope);
    const targetCount = targets.reduce((sum, { rows }) => sum + rows.length, 0);
    const l = wholeNumber('l', options.l, named.length > 0 ? targetCount : 1);
    if (l > targetCount) throw tooFewTargets(own, l, targetCount, warnings);

    const setting: Setting = {
      own,
      form,
      weights: await loadWeights(snapshot, options.weights),
      defined: definedConcepts(await snapshot.resolver()),
      ...(await pricesFor(snapshot, own, options, warnings)),
    };
    const { onProgress } = options;
    const query: GapQuery = {
      ...setting,
      rivals: rivalScope.pools,
      targets,
      k,
      l,
      count,
      timeLimit,
      solver,
      onProgress,
    };
    const search = await findGaps(query);
    const { version, revision } = snapshot.head;
    return {
      profile: { id: own.id, kind: own.kind, label: own.label },
      form,
      k,
      l,
      weights: setting.weights.name,
      among: (own.kind === 'given' ? scope : rivalScope).among,
      costs: setting.courses
        ? 'courses'
        : options.costs === 'closeness'
          ? 'closeness'
          : options.costs
            ? 'listed'
            : 'unit',
      targetCount,
      gaps: search.gaps.map((found) => describeGap(setting, found)),
      proven: search.finished,
      singles: (search.singles ?? []).map((found) => describeSingle(setting, found)),
      version,
      revision,
      warnings: [...warnings, ...caveats(query, search, targetCount)],
    };
  });
}

function formFor({ id, kind }: Profile, { relax, costs, courses }: GapOptions): GapForm {
  if (relax && kind === 'given')
    throw usageError(
      `${quoted(id)} is a candidate, who has no requirements to relax.`,
      'Name a job, or leave out --relax.',
    );
  if (courses !== undefined && kind === 'requested')
    throw usageError(`${quoted(id)} is a job, which takes no courses.`, 'Name a candidate, or leave out --courses.');
  if (courses !== undefined && costs !== undefined)
    throw usageError('Courses have costs of their own.', 'Use either --courses or --costs.');
  if (relax && costs === 'closeness')
    throw usageError('Closeness prices what is added, and --relax adds nothing.', 'Give a file of costs, or none.');
  return kind === 'given' ? 'forward' : relax ? 'relax' : 'reverse';
}

function targetsIn({ pools, where }: Scope): GapQuery['targets'] {
  return pools.flatMap(({ parts }) =>
    parts.map((part) => {
      const matches = where && part.segment.matcher(where);
      const rows: number[] = [];
      for (let row = 0; row < part.segment.size; row++)
        if (!part.dead.has(row) && (!matches || matches(row))) rows.push(row);
      return { part, rows };
    }),
  );
}

/** A target that is named counts whatever `among` says. */
async function namedTargets(snapshot: Snapshot, own: Profile, names: string[], { where }: Scope, warnings: Problem[]) {
  const pools = poolsOf(await snapshot.population());
  const ids = new Set<string>();
  for (const name of names) {
    const found = await findProfile(snapshot, String(name), otherKind(own));
    warnings.push(...found.warnings);
    ids.add(found.profile.id);
  }
  const targets: GapQuery['targets'] = [];
  for (const { part, row } of [...ids].flatMap((id) => pools.flatMap((pool) => pool.locate(id) ?? []))) {
    if (where && !part.segment.matcher(where)(row))
      throw usageError(
        `The target ${quoted(part.segment.id(row))} does not meet --where.`,
        'Leave out one of the two.',
      );
    if (!targets.some((entry) => entry.part === part)) targets.push({ part, rows: [] });
    targets.find((entry) => entry.part === part)?.rows.push(row);
  }
  return targets;
}

function tooFewTargets({ kind }: Profile, l: number, count: number, warnings: Problem[]): LatticematchError {
  const targets = counted(count, kind === 'given' ? 'job' : 'candidate');
  const cause = warnings.find(({ code }) => code === 'unknown-attribute' || code === 'nothing-to-rank');
  return new LatticematchError('too-few-targets', `l is ${l}, but the number of targets is ${targets}.`, {
    remedy: cause
      ? `${cause.message} ${cause.remedy}`
      : `${count > 0 ? `Use an l of at most ${count}, or look` : 'Look'} at more targets: see --among, --where and --target.`,
    details: { targetCount: count },
  });
}

async function pricesFor(
  snapshot: Snapshot,
  own: Profile,
  { costs, courses }: GapOptions,
  warnings: Problem[],
): Promise<Pick<Setting, 'cost' | 'courses'>> {
  if (costs === 'closeness')
    return { cost: closenessCosts(await snapshot.lattice(), own, await similarTo(snapshot, own)) };
  if (costs === undefined && courses === undefined) return { cost: () => 1 };
  const { readCosts, readCourses } = await import('./prices.js');
  if (costs !== undefined) return { cost: await readCosts(snapshot, costs, warnings) };
  return { cost: () => 0, courses: await readCourses(snapshot, courses ?? [], warnings) };
}

/** Empty until `relate` has been run. */
async function similarTo(snapshot: Snapshot, { nodes }: Profile): Promise<Map<number, number>> {
  const similar = new Map<number, number>();
  const { PAIRS, loadSimilarities } = await import('../relate/documents.js');
  if (!snapshot.has(PAIRS)) return similar;
  const similarities = await loadSimilarities(snapshot);
  for (const node of nodes) {
    const { concepts, degrees } = similarities.from(similarities.lattice.conceptOf(node));
    for (const [at, concept] of concepts.entries())
      similar.set(concept, Math.max(degrees[at], similar.get(concept) ?? 0));
  }
  return similar;
}

function describeGap(setting: Setting, { nodes, courses, ...found }: FoundGap): Gap {
  const { lattice } = setting.weights;
  const describe = (some: number[]) => some.map((node) => describeNode(lattice, node));
  const taken = setting.courses?.filter((_, at) => courses.includes(at));
  return {
    concepts: describe(nodes.toSorted((a, b) => lattice.conceptOf(a) - lattice.conceptOf(b) || a - b)),
    steps: stepsOf(setting, nodes),
    courses: taken?.map(({ name, cost, nodes: taught }) => ({
      course: name,
      cost,
      concepts: describe([...new Set(taught)].filter((node) => nodes.includes(node))),
    })),
    ...found,
  };
}

function describeSingle(setting: Setting, { node, nodes, courses, cost, opened, lost }: FoundSingle): SingleChange {
  const effect = { cost, opens: opened.length, loses: lost.length, targets: opened.slice(0, SINGLE_TARGETS) };
  if (node === undefined) {
    const label = setting.courses?.[courses[0]].name ?? '';
    return { label, text: `Take ${label}`, ...effect };
  }
  const steps = setting.form === 'relax' ? stepsOf(setting, nodes) : [addition(setting, node)];
  return { ...describeNode(setting.weights.lattice, node), text: steps.map(({ text }) => text).join('; '), ...effect };
}

function caveats({ timeLimit, solver }: GapQuery, search: GapSearch, targetCount: number): Problem[] {
  const { gaps, finished, surveyed, failure, singles } = search;
  const remedy = 'Raise --time-limit, or look at fewer targets with --where or --target.';
  const problems: Problem[] = [];
  if (surveyed < targetCount) {
    const message = `There was time for ${surveyed.toLocaleString('en')} of ${counted(targetCount, 'target')}, the best fits first. The answer speaks of those alone.`;
    problems.push({ code: 'targets-not-all-seen', message, remedy });
  }
  const last = gaps.at(-1);
  const doubt = !last
    ? 'No gap was found, but there may be one.'
    : last.proven
      ? 'There may be further alternatives.'
      : `The ${gaps.length > 1 ? 'last ' : ''}gap works and costs ${last.cost}; one may exist that costs as little as ${last.lowerBound}.`;
  if (failure) {
    const other = solver === 'js' ? 'Use --solver highs.' : 'Try costs and weights that span fewer digits.';
    problems.push({ code: 'solver-failed', message: `The solver failed: ${failure}. ${doubt}`, remedy: other });
  } else if (!finished)
    problems.push({ code: 'gap-unproven', message: `The limit of ${timeLimit} s ended the search. ${doubt}`, remedy });
  if (solver === 'js' && finished && last?.cost !== 0) {
    const message = 'The JavaScript solver can miss an optimum, so what is called proven may rest on its word alone.';
    problems.push({ code: 'solver-unreliable', message, remedy: 'Use --solver highs to be sure.' });
  }
  if (!singles)
    problems.push({ code: 'singles-skipped', message: 'There was no time to rate single changes.', remedy });
  return problems;
}
