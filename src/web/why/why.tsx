import type { MatchResult } from '../../app/ranking/match.js';
import type { Picture } from '../../app/workbench/picture.js';
import { counted, measureWords, nameOf, percent, points } from '../lib/format.js';
import { useQuery } from '../lib/query.js';
import { link, subjectOf } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { CopyLink, Heading, MeasureSelect, useScoring, WeightsSelect } from '../ui/controls.js';
import { Mark } from '../ui/icon.js';
import { Examples, ProfilePicker } from '../ui/pickers.js';
import { Empty, Loaded, Warnings } from '../ui/states.js';
import { LatticePicture } from './picture.js';

export function Why() {
  const { params, lang } = useWorkbench();
  const [person, job] = [subjectOf(params, 'person'), subjectOf(params, 'job')];
  const pair = person.ref && job.ref ? { given: person.ref, requested: job.ref, lang } : undefined;
  const scoring = useScoring();
  const match = useQuery<MatchResult>('POST', 'match', pair && { ...pair, ...scoring });
  const picture = useQuery<Picture>('POST', 'picture', pair);
  return (
    <>
      <Heading title="Why this score" lead="What the candidate brings to the job, and what is missing.">
        <div class="actions">
          <CopyLink />
          {pair && !job.draft && (
            <a class="button" href={link('grow', { target: job.id })}>
              How to close the gap
            </a>
          )}
        </div>
      </Heading>
      <div class="card toolbar">
        <ProfilePicker subject={person} />
        <ProfilePicker subject={job} />
        <MeasureSelect />
        <WeightsSelect />
      </div>
      {!pair && (
        <section class="card">
          <Empty title={person.ref ? 'Now choose a job' : 'Choose a candidate'}>
            <p>You can also open any line of a ranking.</p>
            <Examples side={person.ref ? 'job' : 'person'} />
          </Empty>
        </section>
      )}
      <Loaded query={match}>
        {(result) => (
          <>
            <Verdict result={result} />
            <div class="halves">
              <Contributions result={result} />
              <section class="card stack" aria-label="Map of skills">
                <h2>How the skills connect</h2>
                <Loaded query={picture}>{(data) => <LatticePicture picture={data} />}</Loaded>
              </section>
            </div>
          </>
        )}
      </Loaded>
    </>
  );
}

function Verdict({ result }: { result: MatchResult }) {
  const { given, requested, score, measure, requirements, conditions, inverse, warnings } = result;
  const count = (wanted: string) => requirements.filter(({ status }) => status === wanted).length;
  const inPart = count('partly') + count('similar');
  const broken = conditions.filter(({ met }) => !met);
  return (
    <section class="card stack">
      <div class="verdict">
        <div class="dial">
          <svg viewBox="0 0 36 36" aria-hidden="true">
            <circle cx="18" cy="18" r="16" />
            <circle cx="18" cy="18" r="16" pathLength={1} stroke-dasharray={`${score} 1`} />
          </svg>
          <b>{percent(score)}</b>
        </div>
        <div>
          <h2>
            {nameOf(given, 'Your draft')} <span class="muted">for</span> {nameOf(requested)}
          </h2>
          <p>
            Meets {count('met')} of {counted(requirements.length, 'requirement')}
            {inPart > 0 && `, and ${inPart} more in part`}. The job would use {percent(inverse)} of the candidate's
            skills.
          </p>
          <p class="muted small">{measureWords(measure).hint}</p>
        </div>
      </div>
      {broken.length > 0 && (
        <div class="notice bad">
          <div>
            <strong>Left out of rankings for this job</strong>
            <p>A candidate {broken.map(({ text }) => text).join(', and ')}.</p>
          </div>
        </div>
      )}
      <Warnings warnings={warnings} />
    </section>
  );
}

/** Having just what is asked needs no words. */
function reasonOf({ iri, base, via, status, text }: MatchResult['requirements'][number]): string {
  if (status !== 'met' || base || !via) return text;
  return via.iri === iri ? '' : `has ${via.label}`;
}

const ORDER = ['met', 'partly', 'similar', 'missing'];

function Contributions({ result: { requirements, score, measure } }: { result: MatchResult }) {
  const rows = requirements.toSorted(
    (a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status) || b.contribution + b.loss - a.contribution - a.loss,
  );
  const shown = points(
    rows.map(({ contribution }) => contribution),
    score,
  );
  // What a requirement loses is known on the scale of `fit` only.
  const lost = (loss: number) => (measure === 'fit' ? loss : 0);
  const widest = Math.max(...rows.map(({ contribution, loss }) => contribution + lost(loss))) || 1;
  return (
    <section class="card stack">
      <h2>How the score adds up</h2>
      <table class="contributions">
        <thead>
          <tr>
            <th scope="col">Requirement</th>
            <th scope="col">Points</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ iri, label, status, must, importance, contribution, loss }, at) => (
            <tr key={iri}>
              <th scope="row">
                <Mark status={status} />
                <span>
                  {label} {must && <em class="tag">must</em>}{' '}
                  {importance !== 1 && <em class="tag plain">counts ×{importance}</em>}
                  <small>{reasonOf(rows[at])}</small>
                </span>
              </th>
              <td>
                <b>{shown[at]}</b>
                {lost(loss) > 0 && <small> of {((contribution + loss) * 100).toFixed(1)}</small>}
                <span class="share" aria-hidden="true">
                  <i class={status} style={{ width: `${(contribution / widest) * 100}%` }} />
                  <i style={{ width: `${(lost(loss) / widest) * 100}%` }} />
                </span>
              </td>
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row">Score</th>
            <td>{percent(score)}</td>
          </tr>
        </tfoot>
      </table>
      {rows.some(({ status, contribution }) => status === 'missing' && contribution > 0) && (
        <p class="muted small">
          A missing skill still earns points when the candidate has something in the same field.
        </p>
      )}
    </section>
  );
}
