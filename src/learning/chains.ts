/** Turns judgments into the inequalities that weights must meet in order to keep the rankings under `fit`. */
import { covers, type Form, type Forms } from './forms.js';
import { append, grouped, type Judgment, type Judgments, levelsOf, type Pause } from './judgments.js';

export interface Link {
  form: Form;
  judgment: Judgment;
}

/**
 * Each link must weigh less than every link of a later level. Under clause 1 the links are what the candidates for one
 * request meet, the worst first. Under clause 2 they are requests of which one candidate meets the same, the best first.
 */
export interface Chain {
  clause: 1 | 2;
  levels: Link[][];
}

/** w(light) < w(heavy). */
export interface Inequality {
  chain: Chain;
  light: Link;
  heavy: Link;
}

export interface Chains {
  chains: Chain[];
  /** How many candidates are ranked apart for requests with which they share nothing. Any weights give those 0. */
  beyondFit: number;
}

export async function chainsOf(forms: Forms, { lists, ranked }: Judgments, pause: Pause): Promise<Chains> {
  const chains: Chain[] = [];
  const sameMeet = new Map<string, Link[]>();
  for (const { requested, judge, judgments } of lists) {
    const links: Link[] = [];
    for (const judgment of judgments) {
      await pause();
      const link = { form: forms.of(requested, judgment.given), judgment };
      links.push(link);
      if (!ranked) append(sameMeet, JSON.stringify([link.form.id, judgment.given.id, judge]), link);
    }
    chains.push({ clause: 1, levels: distinctLevels(links, 1) });
  }
  const wholes = new Map(lists.map(({ requested }) => [requested, forms.of(requested)]));
  const unrelated = new Set<string>();
  for (const links of sameMeet.values()) {
    const [{ form, judgment: first }] = links;
    if (links.every(({ judgment }) => judgment.value === first.value)) continue;
    const requests = links.map(({ judgment }) => ({ form: wholes.get(judgment.requested) as Form, judgment }));
    if (form.concepts.length === 0) unrelated.add(first.given.id);
    else chains.push({ clause: 2, levels: distinctLevels(requests, -1) });
  }
  return { chains: chains.filter(({ levels }) => levels.length > 1), beyondFit: unrelated.size };
}

/** Of the links with one value and one form, a listed one stands for all. */
function distinctLevels(links: Link[], sign: number): Link[][] {
  return levelsOf(links, ({ judgment }) => sign * judgment.value).map((level) =>
    Array.from(
      grouped(level, ({ form }) => form).values(),
      (same) => same.find(({ judgment }) => judgment.line !== undefined) ?? same[0],
    ),
  );
}

/** The inequalities that fail by themselves, since the lighter side has all that the heavier has. One for each link. */
export async function selfDefeating(chains: readonly Chain[], pause: Pause, limit: number): Promise<Inequality[]> {
  const found: Inequality[] = [];
  for (const chain of chains) {
    const below: Link[] = [];
    for (const level of chain.levels) {
      for (const heavy of level) {
        await pause();
        const light = below.find(({ form }) => covers(form, heavy.form));
        if (light && found.push({ chain, light, heavy }) >= limit) return found;
      }
      for (const link of level) below.push(link);
    }
  }
  return found;
}

/** Every inequality between neighbouring levels. The others follow from these. */
export function* inequalitiesOf(chain: Chain, from = 1, to = chain.levels.length): Generator<Inequality> {
  for (let at = from; at < to; at++)
    for (const light of chain.levels[at - 1]) for (const heavy of chain.levels[at]) yield { chain, light, heavy };
}
