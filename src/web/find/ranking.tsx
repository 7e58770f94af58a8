import { useRef } from 'preact/hooks';
import type { TopResult } from '../../app/ranking/top.js';
import { download } from '../lib/api.js';
import { capital, counted, measureWords, nameOf } from '../lib/format.js';
import { useAction, useQuery } from '../lib/query.js';
import { chosen, KIND, link, NOUN, type Side, type Subject, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { type Choice, CopyLink, MeasureSelect, Score, Select, useScoring, WeightsSelect } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';
import { Examples } from '../ui/pickers.js';
import { StandingLine, useStandings } from '../ui/standing.js';
import { Empty, Failure, Loaded, Warnings } from '../ui/states.js';

const LONGEST = 100;
const AMONG: Choice[] = [
  ['ingested', 'Your jobs'],
  ['ontology', 'Standard occupations'],
  ['all', 'Both'],
];

export function Ranking({ subject }: { subject: Subject }) {
  const { params, lang, overview } = useWorkbench();
  const other: Side = subject.side === 'job' ? 'person' : 'job';
  const most = Math.min(LONGEST, overview.limits.maxK);
  const k = Math.min(most, Number(params.get('k')) || 10);
  const where = params.getAll('where');
  const scoring = useScoring();
  const input = subject.ref
    ? { profile: subject.ref, k, ...scoring, where, among: params.get('among') ?? undefined, lang }
    : undefined;
  const query = useQuery<TopResult>('POST', 'top', input && { ...input, limit: Math.min(most, 2 * k) });
  const standings = useStandings(
    query.loading ? undefined : subject.ref,
    query.data?.results.map(({ id }) => id),
  );
  const moves = useMoves(query.data);
  const saving = useAction();
  if (!input) {
    return (
      <section class="card">
        <Empty title={subject.side === 'job' ? 'Who are you looking for?' : 'Who is looking for a job?'}>
          <p>Choose a {NOUN[subject.side]} or add a first skill, and the best matches appear here.</p>
          <Examples side={subject.side} />
        </Empty>
      </section>
    );
  }
  const save = (limit: number) => saving.run(() => download('top.csv', { ...input, limit }, 'ranking.csv'));
  return (
    <section class="card stack" aria-label="Ranking">
      <div class="between">
        <h2>Best {NOUN[other]}s</h2>
        <div class="actions">
          <CopyLink />
          <button
            type="button"
            disabled={!query.data?.results.length || query.loading || saving.busy}
            onClick={() => save(query.data?.results.length ?? k)}
          >
            <Icon name="download" /> Export CSV
          </button>
        </div>
      </div>
      <div class="toolbar">
        <MeasureSelect />
        <WeightsSelect />
        {other === 'job' && overview.occupations > 0 && overview.requested > overview.occupations && (
          <Select
            label="Look among"
            value={params.get('among') ?? 'ingested'}
            choices={AMONG}
            onChange={(among) => update({ among })}
          />
        )}
        <Filters side={other} where={where} />
      </div>
      <Failure error={saving.error} />
      <Loaded query={query}>
        {({ results, total, warnings, measure }) => (
          <>
            <Warnings warnings={warnings.filter(({ code }) => code !== 'nothing-to-rank')} />
            {results.length === 0 && (
              <Empty title={`No ${NOUN[other]} qualifies`}>
                <p>
                  {warnings.some(({ code }) => code === 'nothing-to-rank')
                    ? `No ${NOUN[other]}s have been loaded yet.`
                    : 'Try fewer must-haves or filters, or add a broader skill.'}
                </p>
              </Empty>
            )}
            <ol class="results">
              {results.map((result, at) => (
                <li key={result.id}>
                  <a href={link('why', chosen(other, result.id))}>
                    <span class="rank" title="Equal scores share a place">
                      {[results[at - 1], results[at + 1]].some((near) => near?.rank === result.rank) && '='}
                      {result.rank}
                    </span>
                    <span class="who">
                      <span>
                        <strong>{nameOf(result)}</strong> <Move by={moves.get(result.id)} />
                        {result.lapsed && <em class="tag partly">has outdated skills</em>}
                      </span>
                      <StandingLine standing={standings.byId.get(result.id)} />
                    </span>
                    <Score value={result.score} />
                    <Icon name="right" />
                  </a>
                </li>
              ))}
            </ol>
            {results.length > 0 && (
              <div class="between">
                <p class="muted small" role="status">
                  {counted(results.length, NOUN[other])}
                  {total > results.length &&
                    `, and ${(total - results.length).toLocaleString('en')} more tied with the last`}
                  . {measureWords(measure).hint}
                </p>
                {total >= k && k < most && (
                  <button
                    type="button"
                    onClick={() => update({ k: String(Math.min(most, Math.max(k, results.length) + 15)) })}
                  >
                    Show more
                  </button>
                )}
              </div>
            )}
          </>
        )}
      </Loaded>
    </section>
  );
}

function Filters({ side, where }: { side: Side; where: string[] }) {
  const facets = useWorkbench().overview.facets[KIND[side]].slice(0, 4);
  // A filter that came with a link is shown even if it is not on offer.
  const keys = new Set([...facets.map(({ key }) => key), ...where.map((pair) => pair.split('=')[0])]);
  return [...keys].map((key) => {
    const own = (pair: string) => pair.startsWith(`${key}=`);
    const values = facets.find((facet) => facet.key === key)?.values ?? [];
    return (
      <Select
        key={key}
        label={capital(key)}
        value={where
          .filter(own)
          .map((pair) => pair.slice(key.length + 1))
          .join(' or ')}
        choices={[['', 'Any'], ...values.map((value): Choice => [value, value])]}
        onChange={(value) =>
          update({ where: [...where.filter((pair) => !own(pair)), ...(value ? [`${key}=${value}`] : [])] })
        }
      />
    );
  });
}

/** By how many places each result rose with the last change. Infinity is a newcomer. */
function useMoves(now: TopResult | undefined): Map<string, number> {
  const seen = useRef<{ now?: TopResult; before?: TopResult }>({}).current;
  if (now !== seen.now) [seen.before, seen.now] = [seen.now, now];
  const { before } = seen;
  if (!now || before?.profile.id !== now.profile.id || before.k !== now.k) return new Map();
  const ranks = new Map(before.results.map(({ id, rank }) => [id, rank]));
  return new Map(now.results.map(({ id, rank }) => [id, (ranks.get(id) ?? Infinity) - rank]));
}

function Move({ by }: { by?: number }) {
  if (!by) return null;
  if (by === Infinity) return <em class="tag">new</em>;
  return (
    <em class={`tag ${by > 0 ? 'met' : 'missing'}`} role="img" aria-label={`${by > 0 ? 'up' : 'down'} ${Math.abs(by)}`}>
      <Icon name={by > 0 ? 'up' : 'down'} />
      {Math.abs(by)}
    </em>
  );
}
