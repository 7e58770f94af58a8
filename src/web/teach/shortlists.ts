/** The orders that the user has given. The browser keeps them between visits, as ids only. */
import { useState } from 'preact/hooks';
import type { JudgmentRow } from '../../app/learning/types.js';

export interface Shortlist {
  job: string;
  label: string;
  /** Best first. */
  order: string[];
}

const KEY = 'latticematch.shortlists';

function stored(): Shortlist[] {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? '[]');
  } catch {
    return [];
  }
}

export function useShortlists() {
  const [lists, setLists] = useState(stored);
  const change = (next: Shortlist[]) => {
    localStorage.setItem(KEY, JSON.stringify(next));
    setLists(next);
  };
  return {
    lists,
    keep: (list: Shortlist) =>
      change(
        lists.some(({ job }) => job === list.job)
          ? lists.map((old) => (old.job === list.job ? list : old))
          : [...lists, list],
      ),
    drop: (job: string) => change(lists.filter((list) => list.job !== job)),
  };
}

/** Findings name these by line, counting from 1. */
export function judgmentsOf(lists: Shortlist[]): JudgmentRow[] {
  return lists.flatMap(({ job, order }) => order.map((given, at) => ({ given, requested: job, rank: at + 1 })));
}
