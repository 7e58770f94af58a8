import type { GapResult, SingleChange } from '../../app/gap/types.js';
import type { ProfileResult } from '../../app/profiles/show.js';

import { counted, listed, nameOf } from '../lib/format.js';
import { useQuery } from '../lib/query.js';
import { subjectOf, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { type Choice, CopyLink, Heading, Select, useScoring } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';
import { Examples, ProfilePicker, ProfileSearch } from '../ui/pickers.js';
import { Empty, Loaded, Warnings } from '../ui/states.js';
import { useFields } from './fields.js';
import { Plan } from './plan.js';

const PLACES: Choice[] = [
  ['1', 'First place'],
  ['3', 'The top 3'],
  ['5', 'The top 5'],
  ['10', 'The top 10'],
  ['50', 'The top 50'],
];
const COUNTS = [1, 2, 3, 5, 10, 20];
const COSTS: Choice[] = [
  ['closeness', 'Close to current skills'],
  ['fewest', 'Fewest new skills'],
];
/** Nobody waits longer at a page; the answer says if the search was cut short. */
const PATIENCE = 10;

export function Grow() {
  const { params, lang, overview } = useWorkbench();
  const person = subjectOf(params, 'person');
  const target = params.get('target') ?? undefined;
  const k = Number(params.get('k')) || (overview.given > 100 ? 10 : overview.given > 10 ? 3 : 1);
  const wanted = target ? 1 : Number(params.get('l')) || undefined;
  const costs = params.get('prefer') === 'fewest' ? undefined : 'closeness';
  const { weights } = useScoring();
  const timeLimit = Math.min(PATIENCE, overview.limits.maxSeconds);
  // Among all jobs the cheapest to win is often one in another field, for which nobody else qualifies either.
  const narrowed = !target && params.get('jobs') !== 'all';
  const nearest = useQuery<{ jobs: { id: string }[] }>(
    'POST',
    'near-jobs',
    person.ref && narrowed ? { profile: person.ref, weights } : undefined,
  );
  const targets = narrowed ? nearest.data?.jobs.map(({ id }) => id) : target && [target];
  const ready = person.ref && (!narrowed || (nearest.data && !nearest.loading));
  const input = ready
    ? { profile: person.ref, k, target: targets, costs, weights, alternatives: 2, timeLimit, lang }
    : undefined;
  const first = useQuery<GapResult>('POST', 'gap', input && { ...input, l: wanted ?? 1 });
  // "One more job" is known only once the first answer has told how many are within reach today.
  const today = first.data?.gaps[0]?.concepts.length === 0 ? first.data.gaps[0].targets.length : 0;
  const further =
    !wanted && !first.loading && today > 0 && today < Math.min(first.data?.targetCount ?? 0, overview.limits.maxK);
  const second = useQuery<GapResult>('POST', 'gap', input && further ? { ...input, l: today + 1 } : undefined);
  const query = further
    ? second
    : nearest.loading || nearest.error
      ? { ...nearest, data: undefined }
      : first.loading
        ? { ...first, data: undefined }
        : first;
  const job = useQuery<ProfileResult>('GET', 'profile', target ? { id: target, lang } : undefined).data;
  if (overview.requested === 0) return <Empty title="No jobs have been loaded yet" />;
  const counts = COUNTS.filter((l) => l <= (targets?.length ?? overview.requested)).map(
    (l): Choice => [String(l), `${counted(l, 'job')} in all`],
  );
  return (
    <>
      <Heading
        title="Grow"
        lead="The least that a candidate must learn to reach the shortlist, and the jobs that it opens."
      >
        <CopyLink />
      </Heading>
      <div class="card toolbar">
        <ProfilePicker subject={person} />
        <Select label="Reach" value={String(k)} choices={PLACES} onChange={(value) => update({ k: value })} />
        <ProfileSearch
          side="job"
          label="For"
          placeholder="Any job"
          shown={target && (job ? nameOf(job) : target)}
          onPick={(id) => update({ target: id })}
        />
        {target ? (
          <button type="button" onClick={() => update({ target: undefined })}>
            <Icon name="close" /> Any job
          </button>
        ) : (
          <Select
            label="How many"
            value={wanted ? String(wanted) : ''}
            choices={[['', 'One more job'], ...counts]}
            onChange={(l) => update({ l })}
          />
        )}
        <Select label="Prefer" value={costs ?? 'fewest'} choices={COSTS} onChange={(prefer) => update({ prefer })} />
      </div>
      {!person.ref && (
        <section class="card">
          <Empty title="Whom are you advising?">
            <p>Choose a candidate to see what is worth learning next.</p>
            <Examples side="person" />
          </Empty>
        </section>
      )}
      {input && !target && (
        <div class="actions muted small">
          {narrowed
            ? `Looking at the ${counted(targets?.length ?? 0, 'job')} closest to this candidate.`
            : 'Looking at all jobs, in any field.'}
          <button type="button" class="quiet" onClick={() => update({ jobs: narrowed ? 'all' : undefined })}>
            {narrowed ? 'Look at all jobs' : 'Only the closest'}
          </button>
        </div>
      )}
      <Loaded<GapResult> query={query} waiting="Comparing with the other candidates, job by job…">
        {(result) => <Advice result={result} />}
      </Loaded>
    </>
  );
}

function Advice({ result }: { result: GapResult }) {
  const { gaps, singles, proven, warnings, k } = result;
  const place = k === 1 ? 'first place' : `the top ${k}`;
  const useful = singles.filter(({ opens }) => opens > 0);
  return (
    <>
      <Warnings warnings={warnings} />
      <div class={useful.length > 0 ? 'halves wide-first' : 'stack'}>
        <div class="stack">
          {gaps.length === 0 && (
            <section class="card">
              <Empty title={proven ? 'Learning alone cannot get there' : 'No way was found in time'}>
                <p>
                  {proven
                    ? 'A job may rule out something that the candidate has. Try other jobs, or fewer.'
                    : 'Choose one job, or aim for fewer.'}
                </p>
              </Empty>
            </section>
          )}
          {gaps.map((gap, at) => (
            <Plan key={at} gap={gap} alternative={at} place={place} />
          ))}
        </div>
        {useful.length > 0 && (
          <section class="card stack" aria-label="Single skills">
            <div>
              <h2>Single skills that open most</h2>
              <p class="muted small">Each alone is enough for {place} in these jobs.</p>
            </div>
            <ul class="lines">
              {useful.map((single) => (
                <Single key={single.label} single={single} />
              ))}
            </ul>
          </section>
        )}
      </div>
    </>
  );
}

function Single({ single: { iri, label, opens, loses, targets } }: { single: SingleChange }) {
  const field = useFields(iri ? [iri] : [], targets)(iri);
  return (
    <li>
      <div class="between">
        <strong class="grow">{label}</strong>
        <em class="tag met">opens {counted(opens, 'job')}</em>
        {loses > 0 && <em class="tag missing">closes {loses}</em>}
      </div>
      <small>
        {listed(targets.slice(0, 3).map((job) => nameOf(job)))}
        {opens > 3 && ` and ${opens - 3} more`}
        {field && ` · ${field}`}
      </small>
    </li>
  );
}
