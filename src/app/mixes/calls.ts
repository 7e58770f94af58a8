import { group, lazy } from '../calls.js';
import type { Session } from '../session.js';

const manage = () => import('./manage.js');

export function mixCalls(session: Session) {
  return {
    measure: group({
      list: lazy(session, async () => (await manage()).listMeasures),
      show: lazy(session, async () => (await manage()).showMix),
      /** Saves a mix of measures, weight sets and branches, from a file or a list of parts. */
      set: lazy(session, async () => (await manage()).setMix),
      delete: lazy(session, async () => (await manage()).deleteMeasure),
    }),
  };
}
