import type { ProfileRef } from '../../app/profiles/find.js';
import type { Standing } from '../../app/workbench/standings.js';
import { listed } from '../lib/format.js';
import { useQuery } from '../lib/query.js';
import { useWorkbench } from '../lib/workbench.js';
import { STATUS_WORDS } from './icon.js';

/** The server sums up this many at once. */
const MOST = 100;
/** A longer list of what is lacking gives way to a count. */
const LINE = 70;

export function useStandings(profile: ProfileRef | undefined, ids: string[] | undefined) {
  const { lang } = useWorkbench();
  const input = profile && ids?.length ? { profile, ids: ids.slice(0, MOST).sort(), lang } : undefined;
  const query = useQuery<{ standings: Standing[] }>('POST', 'standings', input);
  return { ...query, byId: new Map(query.data?.standings.map((standing) => [standing.id, standing])) };
}

/** A tick for each requirement, and in words what is lacking. */
export function StandingLine({ standing }: { standing?: Standing }) {
  if (!standing) return <span class="standing" />;
  const { requirements } = standing;
  const having = (wanted: string) => requirements.filter(({ status }) => status === wanted);
  const phrase = (lead: string, status: string) =>
    having(status).length > 0 &&
    `${lead} ${listed(
      having(status).map(({ base, label }) => base?.label ?? label),
      2,
    )}`;
  const lacks = [phrase('Lacks', 'missing'), phrase('Needs more', 'partly')].filter(Boolean).join(' · ');
  const summary = `${having('met').length} of ${requirements.length} met`;
  return (
    <span class="standing">
      <span class="ticks" role="img" aria-label={summary}>
        {[...having('met'), ...having('partly'), ...having('missing')].map(({ iri, label, status }) => (
          <i key={iri} class={status} title={`${STATUS_WORDS[status]}: ${label}`} />
        ))}
      </span>
      <span title={lacks}>
        {lacks.length > LINE
          ? `Meets ${having('met').length} of ${requirements.length} requirements`
          : lacks || 'Meets every requirement'}
      </span>
    </span>
  );
}
