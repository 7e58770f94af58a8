import { group, lazy } from '../calls.js';
import type { Session } from '../session.js';

const manage = () => import('./manage.js');

export function weightsCalls(session: Session) {
  return {
    weights: group({
      list: lazy(session, async () => (await manage()).listWeights),
      show: lazy(session, async () => (await manage()).showWeights),
      use: lazy(session, async () => (await manage()).useWeights),
      set: lazy(session, async () => (await manage()).setWeights),
      diff: lazy(session, async () => (await import('../learning/diff.js')).diffWeights),
      delete: lazy(session, async () => (await manage()).deleteWeights),
      refresh: lazy(session, async () => (await manage()).refreshWeights),
    }),
  };
}
