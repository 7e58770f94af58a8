/** Says in plain words what is odd about some judgments. */
import { nodeLabel } from '../lattice/describe.js';
import { expand, holds } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import { toNumber } from '../matching/fraction.js';
import { listed } from '../model/text.js';
import type { Inequality } from './chains.js';
import { covers, difference, type Forms } from './forms.js';
import { type Judgment, linesOf, nameOf } from './judgments.js';
import type { Breach } from './plausibility.js';

export function findingOf(judgments: readonly Judgment[], text: string) {
  const [{ judge }] = judgments;
  const sentence = judge ? `${judge} ${text}.` : `${text[0].toUpperCase()}${text.slice(1)}.`;
  return { lines: linesOf(judgments), text: sentence, ...(judge && { judge }) };
}

const who = ({ given, line }: Judgment) => `${nameOf(given)}${line === undefined ? ' (not listed)' : ''}`;
const job = ({ requested }: Judgment) => nameOf(requested);

/** "Ana above Ben for X", whichever is higher. */
export function candidates(a: Judgment, b: Judgment): string {
  const [high, low] = a.value >= b.value ? [a, b] : [b, a];
  return `${who(high)} ${high.value === low.value ? 'level with' : 'above'} ${who(low)} for ${job(high)}`;
}

/** "Ana higher for X than for Y", whichever is higher. */
function requests(a: Judgment, b: Judgment): string {
  const [high, low] = a.value >= b.value ? [a, b] : [b, a];
  return high.value === low.value
    ? `${who(high)} the same for ${job(high)} as for ${job(low)}`
    : `${who(high)} higher for ${job(high)} than for ${job(low)}`;
}

export function tellBreach(lattice: Lattice, { constraint, judgments, node }: Breach) {
  const [a, b, c, d] = judgments;
  const concept = node === undefined ? '' : nodeLabel(lattice, node);
  const both = (x: Judgment, y: Judgment) =>
    x.requested.id === y.requested.id ? `ranks ${candidates(x, y)}` : `rates ${requests(x, y)}`;
  const texts: Record<number, () => string> = {
    1: () => `gives ${who(a)} only ${a.value} for ${job(a)} although ${who(a)} meets every requirement`,
    2: () =>
      a.requested.id === b.requested.id
        ? `ranks ${candidates(a, b)} although both meet exactly the same requirements`
        : `gives ${who(a)} ${a.value} for ${job(a)} and ${who(b)} ${b.value} for ${job(b)} although the jobs ask the same and the same is met`,
    3: () => `rates ${requests(a, b)} although ${job(a)} asks the same and also ${concept}, which ${who(a)} lacks`,
    4: () =>
      a.requested.id === b.requested.id
        ? `ranks ${candidates(a, b)} although ${who(b)} meets every requirement that ${who(a)} meets, and more (${concept})`
        : `rates ${who(a)} for ${job(a)} above ${who(b)} for ${job(b)} although the only difference is that ${concept} is asked for and met`,
    5: () =>
      `ranks ${candidates(a, b)}, but ${candidates(c, d)}, although ${who(c)} is ${who(a)} with ${concept} added, and ${who(d)} is ${who(b)} with the same`,
    6: () =>
      `${both(a, b)}, but ${both(c, d)}, although ${job(c)} asks just what ${who(a)} meets, and ${job(d)} just what ${who(b)} meets: what counts for more in a candidate should cost more when it is lacking`,
    7: () =>
      `rates ${requests(a, b)}, but ${requests(c, d)}, although ${who(c)} differs only by ${concept}, which both jobs ask for`,
    8: () => `${both(a, b)}, but ${both(c, d)}, although each of the two meets the same requirements in both jobs`,
  };
  return { constraint, ...findingOf(judgments, texts[constraint]()) };
}

export function tellInequality(forms: Forms, inequality: Inequality) {
  const { chain, light, heavy } = inequality;
  const terms = [...difference(heavy.form, light.form)].reverse();
  // Years, levels and importances put a part or a multiple of a concept's weight at stake.
  const named = (concept: number, num: bigint, scaled: boolean) => {
    const times = Number(toNumber({ num, den: forms.unit }).toPrecision(3));
    return `${scaled && num !== forms.unit ? `${times} × ` : ''}${forms.lattice.labels[concept]}`;
  };
  const side = (sign: bigint, scaled = false) =>
    listed(
      terms.flatMap(([concept, amount]) => (amount * sign > 0n ? named(concept, amount * sign, scaled) : [])),
      5,
    );
  const [more, less] = [side(1n), side(-1n)];
  const outweigh = `so ${side(1n, true)} must outweigh ${side(-1n, true)}`;
  const [a, b] = [heavy.judgment, light.judgment];
  const hopeless = covers(light.form, heavy.form);
  let text: string;
  if (hopeless && !includes(forms, inequality)) {
    text =
      chain.clause === 1
        ? `ranks ${candidates(a, b)} although the other years or levels that ${who(b)} meets weigh at least as much`
        : `rates ${requests(a, b)} although the other years or levels that ${job(b)} asks for weigh at least as much`;
  } else if (chain.clause === 1) {
    text = `ranks ${candidates(a, b)}`;
    if (!hopeless) text += less ? `, ${outweigh}` : `, who lacks ${more}`;
    else if (less) text += ` although ${who(b)} meets every requirement that ${who(a)} meets, and more (${less})`;
    else text += ' although both meet exactly the same requirements';
  } else {
    text = `rates ${requests(a, b)}`;
    if (!hopeless) text += less ? `, meeting the same of both, ${outweigh}` : `, which also asks for ${more}`;
    else
      text += ` although ${who(a)} meets the same of both, and ${less ? `${job(b)} asks for more (${less})` : 'they ask the same'}`;
  }
  return findingOf([a, b], text);
}

/** Whether the light side has each blow-up of the heavy side, and not only as much weight. */
function includes(forms: Forms, { chain, light, heavy }: Inequality): boolean {
  const { lattice } = forms;
  const side = chain.clause === 1 ? 'given' : 'requested';
  const [own, other] = [heavy, light].map(({ judgment }) => forms.filterOf(judgment[side]));
  const asked = expand(lattice, forms.filterOf(heavy.judgment.requested));
  return asked.every((node) => !holds(lattice, own, node) || holds(lattice, other, node));
}
