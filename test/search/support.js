/** Random populations as resolved profiles, and a ranking that scores every one of them. */
import { filterOf } from '../../src/lattice/filter.js';
import { meetsConditions } from '../../src/matching/conditions.js';
import { compareScores, reaches } from '../../src/matching/score.js';
import { uniformWeights, Weights } from '../../src/matching/weights.js';
import { buildIndex } from '../../src/search/index/index.js';
import { graded, latticeOf, turtleOf } from '../support/kb.js';

const upTo = (last, first = 1) => Array.from({ length: last - first + 1 }, (_, at) => first + at);

/** Turtle that blows the first concepts up. In `nested`, a narrower concept has a narrower range. */
export const GRIDS = {
  none: '',
  even: graded('c0', 'years', upTo(10)) + graded('c0', 'level', upTo(5)),
  nested: `${graded('c0', 'years', upTo(6))}${graded('c1', 'years', upTo(6, 3))}${graded('c2', 'area', ['north', 'south'])} :c1 rdfs:subClassOf :c0 .`,
  huge: graded('c0', 'years', upTo(40)) + graded('c0', 'level', upTo(30)),
};

export function randomLattice(random, size, grids = 'none') {
  const parents = (at) => (at === 0 ? [] : upTo(1 + random.below(2)).map(() => `c${random.below(Math.ceil(at / 3))}`));
  const order = upTo(size - 1, 0).map((at) => [`c${at}`, random.chance(0.1) ? [] : parents(at)]);
  return latticeOf(turtleOf(Object.fromEntries(order), GRIDS[grids]));
}

/** `long` weights have too many digits for doubles, and `extreme` ones differ by less than a double can show. */
export function randomWeights(random, lattice, style) {
  if (style === 'uniform') return uniformWeights(lattice);
  const draw = {
    tenths: () => random.pick([0.1, 0.2, 0.3, 1, 2.5]),
    long: () => random.pick([1 / 3, 2 / 3, 1, Math.PI]),
    extreme: () => random.pick([1e-12, 1, 1e12]),
  }[style];
  return new Weights(lattice, style, Float64Array.from({ length: lattice.size }, draw));
}

/** Profiles gather around a few themes, as people do around trades. */
export function profileMaker(random, lattice, { themes = 6, length = 4 } = {}) {
  const any = () => random.below(lattice.size);
  const topics = upTo(themes).map(() => upTo(2 * length).map(any));
  const qualified = (concept) =>
    lattice.node(concept, random.chance(0.5) ? random.below(lattice.gridOf(concept).size) : 0);
  return (kind, id) => {
    const topic = random.pick(topics);
    const nodes = upTo(1 + random.below(length)).map(() => qualified(random.chance(0.8) ? random.pick(topic) : any()));
    const attributes = { region: random.pick(['east', 'east', 'west']) };
    const profile = { id, kind, origin: 'ingested', nodes, stated: nodes.length, attributes };
    if (kind === 'given') return profile;
    if (random.chance(0.3)) profile.importances = nodes.map(() => random.pick([0.001, 0.5, 1, 1, 3]));
    if (random.chance(0.15)) profile.must = [nodes[0]];
    if (random.chance(0.15)) profile.exclude = [qualified(any()), any()];
    if (random.chance(0.15)) profile.anyOf = [[qualified(random.pick(topic)), any()]];
    return profile;
  };
}

/** Gives the first part of a pool a layout, by default that of a large one. */
export function laidOut(pool, layout = 'blocks') {
  pool.parts[0].index = buildIndex(pool.lattice, pool.parts[0].segment, layout);
  return pool;
}

/** Every eligible profile with its score, best first. */
export function scoreAll(lattice, measure, anchor, profiles, where) {
  return profiles
    .filter(({ attributes }) => [...(where ?? [])].every(([key, values]) => values.includes(attributes[key])))
    .map((other) => ({ id: other.id, pair: anchor.kind === 'given' ? [anchor, other] : [other, anchor] }))
    .filter(({ pair }) => meetsConditions(lattice, filterOf(lattice, pair[0].nodes), pair[1]))
    .map(({ id, pair }) => ({ id, score: measure.score(...pair) }))
    .sort((a, b) => compareScores(b.score, a.score) || (a.id < b.id ? -1 : 1));
}

export function naivePage(scored, { k, min, offset, limit }) {
  let rank = 1;
  const answer = scored
    .map(({ id, score }, at) => {
      if (at > 0 && compareScores(score, scored[at - 1].score) !== 0) rank = at + 1;
      return { id, score, rank };
    })
    .filter(({ score, rank }) => rank <= k && (min === undefined ? score.value > 0 : reaches(score, min)));
  const results = answer.slice(offset, offset + limit).map((result) => ({ ...result, score: result.score.value }));
  return { results, total: answer.length };
}
