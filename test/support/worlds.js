/** Seeded random ontologies and profiles, with the theory worked out naively over the fully expanded lattice. */
import { graded, turtleOf } from './kb.js';

export function seeded(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 2246822519) >>> 0) / 2 ** 32;
  };
  const below = (n) => Math.floor(next() * n);
  return { next, below, pick: (items) => items[below(items.length)], chance: (p) => next() < p };
}

const ROLES = { years: [1, 2, 3, 4], area: ['north', 'south'], level: [1, 2, 3] };

/** `profiles` are in the form that `ingest` takes. Few concepts and many profiles give heavy ties. */
export function randomWorld(seed, { concepts = 9, given = 25, requested = 8, blowUps = true, conditions = true } = {}) {
  const random = seeded(seed);
  const names = Array.from({ length: concepts }, (_, at) => `c${at}`);
  const order = Object.fromEntries(
    names.map((name, at) => [name, names.slice(0, at).filter(() => random.chance(1.3 / at))]),
  );
  const above = (name) => [...new Set([name, ...order[name].flatMap(above)])];
  const roots = blowUps ? Object.keys(ROLES).map((role) => [role, random.pick(names.slice(0, 4))]) : [];
  const rolesOf = (name) => roots.filter(([, root]) => above(name).includes(root)).map(([role]) => role);

  const member = (kind) => {
    const concept = random.pick(names);
    const roles = rolesOf(concept).filter(() => random.chance(0.5));
    return {
      concept,
      ...Object.fromEntries(roles.map((role) => [role, random.pick(ROLES[role])])),
      ...(kind === 'requested' && conditions && random.chance(0.1) && { must: true }),
      ...(kind === 'requested' && conditions && random.chance(0.3) && { importance: random.pick([0.1, 0.5, 2, 3]) }),
    };
  };
  const profile = (kind, id) => ({
    id,
    kind,
    concepts: Array.from({ length: 1 + random.below(3) }, () => member(kind)),
    attributes: { region: random.pick(['east', 'west']) },
    ...(kind === 'requested' && conditions && random.chance(0.15) && { exclude: [random.pick(names)] }),
    ...(kind === 'requested' &&
      conditions &&
      random.chance(0.15) && { anyOf: [[random.pick(names), random.pick(names)]] }),
  });
  const profiles = [
    ...Array.from({ length: given }, (_, at) => profile('given', `p${at}`)),
    ...Array.from({ length: requested }, (_, at) => profile('requested', `j${at}`)),
  ];
  const weights = Object.fromEntries(names.map((name) => [name, random.pick([0.1, 0.2, 0.3, 1, 2.5])]));
  const turtle = turtleOf(order, roots.map(([role, root]) => graded(root, role, ROLES[role])).join(''));
  return { random, names, order, turtle, profiles, weights, profile, naive: naiveTheory(above, rolesOf, weights) };
}

/** A node is the text `concept years=2 area=north`. Weights are integers, and a score is `[numerator, denominator]`. */
function naiveTheory(above, rolesOf, weights) {
  const options = (role) => (role === 'area' ? ROLES[role] : ROLES[role].slice(1));
  const nodes = (member) =>
    above(member.concept).flatMap((concept) =>
      rolesOf(concept).reduce(
        (spellings, role) => {
          const met = options(role).filter((value) =>
            role === 'area' ? value === member[role] : value <= member[role],
          );
          return spellings.flatMap((text) => [text, ...met.map((value) => `${text} ${role}=${value}`)]);
        },
        [concept],
      ),
    );
  const filter = (profile) => new Set(profile.concepts.flatMap(nodes));

  // A multiple of every divisor that the three roles can give.
  const UNIT = 10n * 6n * 28n * 6n * 4n * 10n;
  function weight(node, set) {
    if (set === 'uniform') return 1n;
    const [concept, ...restrictions] = node.split(' ');
    const base = BigInt(Math.round(weights[concept] * 10)) * UNIT;
    if (restrictions.length === 0) return base;
    if (restrictions.length === 1) return base / BigInt(options(restrictions[0].split('=')[0]).length);
    const sizes = rolesOf(concept).map((role) => options(role).length);
    const mixed = sizes.reduce((all, size) => all * (size + 1), 1) - 1 - sizes.reduce((sum, size) => sum + size, 0);
    return base / BigInt(10 * mixed);
  }

  /** For `balanced`, the square. `set` is `uniform`, or anything else for the world's own weights. */
  function score(given, requested, measure, set) {
    const [f, g] = [filter(given), filter(requested)];
    const importance = (node) =>
      g.has(node)
        ? Math.max(...requested.concepts.filter((m) => nodes(m).includes(node)).map((m) => m.importance ?? 1))
        : 1;
    const sum = (list) =>
      [...list].reduce((total, node) => total + weight(node, set) * BigInt(importance(node) * 10), 0n);
    const shared = sum([...f].filter((node) => g.has(node)));
    return { fit: [shared, sum(g)], inverse: [shared, sum(f)], balanced: [shared * shared, sum(f) * sum(g)] }[measure];
  }

  function eligible(given, { concepts, exclude = [], anyOf = [] }) {
    const f = filter(given);
    const musts = concepts.filter(({ must }) => must).flatMap(nodes);
    return (
      musts.every((node) => f.has(node)) &&
      !exclude.some((c) => f.has(c)) &&
      anyOf.every((group) => group.some((c) => f.has(c)))
    );
  }

  const value = ([num, den], measure) => (Number(num) / Number(den)) ** (measure === 'balanced' ? 0.5 : 1);

  function top(anchor, profiles, { k, measure = 'fit', weights: set, min }) {
    const scored = profiles
      .filter(({ kind }) => kind !== anchor.kind)
      .map((other) => ({ id: other.id, pair: anchor.kind === 'given' ? [anchor, other] : [other, anchor] }))
      .filter(({ pair }) => eligible(...pair))
      .map(({ id, pair }) => ({ id, exact: score(...pair, measure, set) }));
    const better = ([num, den]) => scored.filter(({ exact }) => exact[0] * den > num * exact[1]).length;
    return scored
      .map(({ id, exact }) => ({ id, score: value(exact, measure), rank: better(exact) + 1 }))
      .filter(({ rank, score }) => rank <= k && (min === undefined ? score > 0 : score >= min - 1e-14))
      .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1));
  }

  return { filter, weight, score, value, eligible, top };
}

/** Imports a world into a knowledge base, with its weights as the set `own`. `folder` is a `scratch()`. */
export async function loadWorld(kb, world, folder) {
  await kb.import([folder.file('world.ttl', world.turtle)], { force: true });
  const rows = Object.entries(world.weights).map((row) => row.join(','));
  await kb.weights.set('own', folder.file('weights.csv', ['concept,weight', ...rows].join('\n')));
  return kb.ingest(world.profiles);
}
