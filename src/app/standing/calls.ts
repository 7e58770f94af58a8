import { lazy } from '../calls.js';
import type { Session } from '../session.js';

const watching = () => import('./watch.js');

export function standingCalls(session: Session) {
  return {
    /** Where one candidate stands for one request, and why they are not in its top k. */
    rank: lazy(session, async () => (await import('./rank.js')).rank),
    /** `top --all`: the best candidates for every request, each of which is watched from then on. */
    topAll: lazy(session, async () => (await import('./all.js')).topAll),
    /** Starts to watch a request, or tells who is new in its top k. */
    watch: lazy(session, async () => (await watching()).watch),
    /** `watch` without a request: all watches, with who is new in each. */
    watches: lazy(session, async () => (await watching()).listWatches),
    unwatch: lazy(session, async () => (await watching()).unwatch),
  };
}
