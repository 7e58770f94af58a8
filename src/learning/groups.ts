/** Each group's share of the top k. People who tie for the last places share them. */
import { compareText } from '../model/text.js';
import type { JudgedList } from './judgments.js';
import { tiesOf } from './metrics.js';
import { INELIGIBLE } from './scoring.js';

export class GroupShares {
  private readonly attribute: string;
  private readonly k: number;
  private readonly groups = new Map<string | null, { ids: Set<string>; places: number[] }>();

  constructor(attribute: string, k: number) {
    this.attribute = attribute;
    this.k = k;
  }

  add({ judgments }: JudgedList, scores: Float64Array): void {
    const groups = judgments.map(({ given: { id, attributes = {} } }) => {
      const value = Object.hasOwn(attributes, this.attribute) ? attributes[this.attribute] : null;
      const group = this.groups.get(value) ?? { ids: new Set<string>(), places: [0, 0, 0] };
      this.groups.set(value, group);
      group.ids.add(id);
      return group;
    });
    const eligible = tiesOf(scores).filter(([first]) => scores[first] !== INELIGIBLE);
    [eligible, [[...judgments.keys()]], tiesOf(judgments.map(({ value }) => value))].forEach((ties, column) => {
      let left = this.k;
      for (const tie of ties) {
        if (left <= 0) break;
        for (const at of tie) groups[at].places[column] += Math.min(1, left / tie.length);
        left -= tie.length;
      }
    });
  }

  shares() {
    const all = [...this.groups];
    const totals = [0, 1, 2].map((column) => all.reduce((sum, [, { places }]) => sum + places[column], 0) || 1);
    return all
      .map(([value, { ids, places }]) => {
        const [share, poolShare, judgedShare] = places.map((count, column) => count / totals[column]);
        return { value, profiles: ids.size, share, poolShare, judgedShare };
      })
      .sort((a, b) => b.profiles - a.profiles || compareText(a.value ?? '', b.value ?? ''));
  }
}
