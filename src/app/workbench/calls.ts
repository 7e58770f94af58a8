import { group, lazy } from '../calls.js';
import type { Session } from '../session.js';

const overlay = () => import('./overlay.js');
const decisions = () => import('./decisions.js');

export function workbenchCalls(session: Session) {
  return {
    /** The concepts that a job ad or a CV mentions. It takes the text, not a path. */
    extract: lazy(session, async () => (await import('./extract.js')).extract),
    /** Type-ahead over labels, synonyms and codes. */
    suggest: lazy(session, async () => (await import('./suggest.js')).suggest),
    cards: lazy(session, async () => (await import('./cards.js')).cards),
    browse: lazy(session, async () => (await import('./cards.js')).browse),
    profiles: lazy(session, async () => (await import('./directory.js')).listProfiles),
    /** The part of the lattice that decides one match. */
    picture: lazy(session, async () => (await import('./picture.js')).picture),
    standings: lazy(session, async () => (await import('./standings.js')).standings),
    nearJobs: lazy(session, async () => (await import('./near-jobs.js')).nearJobs),
    askedBelow: lazy(session, async () => (await import('./asked-below.js')).askedBelow),
    overview: lazy(session, async () => (await import('./overview.js')).overview),
    /** Local edits, which are compiled together with every import. */
    overlay: group({
      show: lazy(session, async () => (await overlay()).showOverlay),
      set: lazy(session, async () => (await overlay()).setOverlay),
      clear: lazy(session, async () => (await overlay()).clearOverlay),
      add: lazy(session, async () => (await overlay()).addEdit),
      remove: lazy(session, async () => (await overlay()).removeEdit),
    }),
    decisions: group({
      list: lazy(session, async () => (await decisions()).listDecisions),
      record: lazy(session, async () => (await decisions()).recordDecisions),
      prune: lazy(session, async () => (await decisions()).pruneDecisions),
    }),
  };
}
