/**
 * `top --engine cypher`. Neo4j scores every profile, applies the conditions and cuts at k, in floating point. Cypher
 * has no exact fractions, so the ties of what it returns are settled here.
 */
import { expand, filterOf, filterSize } from '../../lattice/filter.js';
import { close, importanceAt } from '../../matching/closed.js';
import { meetsConditions } from '../../matching/conditions.js';
import { compareScores, reaches, type Score } from '../../matching/score.js';
import type { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import type { Node, Profile } from '../../model/profile.js';
import { compareText, quoted } from '../../model/text.js';
import type { Measure, Ranked, Ranking, RankQuery } from '../../search/measure.js';
import type { ShortlistQuery } from '../../store/graph.js';
import type { Session } from '../session.js';
import { type Snapshot, Stale } from '../snapshot.js';
import { attributeProperty } from './keys.js';
import { graphOf } from './manage.js';
import { type Drawing, drawingOf, weighingOf } from './nodes.js';
import { settle } from './settle.js';

const LARGEST_FILTER = 200_000;
const ATTEMPTS = 5;
const TOLERANCE = 1e-9;

export type Engine = (snapshot: Snapshot, measure: Measure, weights: Weights, query: RankQuery) => Promise<Ranking>;

/** For one call, which `Session.read` may start again. */
export function cypherEngine(session: Session, measureName = 'fit'): Engine {
  const graph = graphOf(session, '--engine cypher');
  if (measureName !== 'fit') throw unsupported(`ranks by fit only, and not by ${quoted(measureName)}`);
  let attempts = 0;
  const checkShown = async ({ head }: Snapshot) => {
    const { stamp, mark } = await graph.position();
    if (stamp === head.stamp && mark?.stamp === stamp) return;
    if (++attempts > ATTEMPTS) {
      throw new LatticematchError('store-contended', 'The graph kept changing while Cypher ranked on it.', {
        remedy: 'Try again, or use --engine index, which writes do not disturb.',
        fault: 'unavailable',
      });
    }
    await settle(session, graph, { wait: true });
    throw new Stale('graph');
  };
  return async (snapshot, measure, weights, query) => {
    const anchor = anchorOf(await drawingOf(snapshot), weights, query);
    const where = Array.from(query.where ?? [], ([key, values]): ShortlistQuery['where'][0] => [
      attributeProperty(key),
      values,
    ]);
    await checkShown(snapshot);
    const rows = await graph.shortlist({ anchor, where, k: query.k, floor: query.min ?? Number.MIN_VALUE });
    await checkShown(snapshot);
    return pageOf(exactly(rows, measure, weights, query), query);
  };
}

function anchorOf(drawing: Drawing, weights: Weights, { anchor, pools }: RankQuery): ShortlistQuery['anchor'] {
  const { lattice } = drawing;
  const closed = close(lattice, anchor);
  if (filterSize(lattice, closed.filter) > LARGEST_FILTER)
    throw unsupported(`takes a filter of at most ${LARGEST_FILTER.toLocaleString('en')} concepts and blow-ups`);
  const nodes = expand(lattice, closed.filter);
  const keys = (group: Node[]) => group.map((node) => drawing.key(node));
  if (anchor.kind === 'given') {
    return {
      kind: 'given',
      holds: keys(nodes),
      origins: pools.map(({ origin }) => origin),
      weighing: weighingOf(weights),
    };
  }
  const masses = nodes.map((node) => weights.of(node) * importanceAt(lattice, closed, node));
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  return {
    kind: 'requested',
    shares: new Map(nodes.map((node, at) => [drawing.key(node), masses[at] / total])),
    needs: [...(anchor.must ?? []).map((node) => [node]), ...(anchor.anyOf ?? [])].map(keys),
    excludes: keys(anchor.exclude ?? []),
  };
}

interface Scored {
  profile: Profile;
  score: Score;
}

/** The rows with their exact scores, which must bear the database out. */
function exactly(rows: { id: string; score: number }[], measure: Measure, { lattice }: Weights, query: RankQuery) {
  const { anchor, pools, min } = query;
  const scorer = measure.scorer(anchor);
  const own = filterOf(lattice, anchor.nodes);
  const eligible = (other: Profile) =>
    anchor.kind === 'given'
      ? meetsConditions(lattice, own, other)
      : meetsConditions(lattice, filterOf(lattice, other.nodes), anchor);
  const scored = rows.map((row): Scored => {
    const [profile] = pools.flatMap((pool) => pool.get(row.id) ?? []);
    const score = profile && eligible(profile) ? scorer.score(profile) : undefined;
    if (score && Math.abs(score.value - row.score) <= TOLERANCE * score.value) return { profile, score };
    throw new LatticematchError(
      'graph-altered',
      `The graph and the stored profiles disagree on ${quoted(String(row.id))}.`,
      {
        remedy: 'Somebody has changed it by hand. Run "latticematch graph rebuild".',
      },
    );
  });
  return scored.filter(({ score }) => (min === undefined ? score.value > 0 : reaches(score, min)));
}

function pageOf(scored: Scored[], { k, offset, limit }: RankQuery): Ranking {
  scored.sort((a, b) => compareScores(b.score, a.score) || compareText(a.profile.id, b.profile.id));
  const answer: Ranked[] = [];
  for (const [at, { profile, score }] of scored.entries()) {
    const rank = at > 0 && compareScores(score, scored[at - 1].score) === 0 ? answer[at - 1].rank : at + 1;
    if (rank > k) break;
    const { id, label, lapsed } = profile;
    answer.push({ id, ...(label && { label }), score: score.value, rank, ...(lapsed && { lapsed }) });
  }
  return { results: answer.slice(offset, offset + limit), total: answer.length };
}

function unsupported(limit: string): LatticematchError {
  return new LatticematchError('engine-unsupported', `--engine cypher ${limit}.`, { remedy: 'Use --engine index.' });
}
