import type { LearnResult } from '../../app/learning/types.js';
import { useQuery } from '../lib/query.js';
import { chosen, link } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Heading } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';
import { Examples, ProfilePicker } from '../ui/pickers.js';
import { Empty, Loaded, Warnings } from '../ui/states.js';
import { Contradictions, findingsOf } from './contradictions.js';
import { Lesson } from './lesson.js';
import { Reorder } from './reorder.js';
import { judgmentsOf, useShortlists } from './shortlists.js';

export function Teach() {
  const { params } = useWorkbench();
  const job = params.get('job') ?? undefined;
  const { lists, keep, drop } = useShortlists();
  const judgments = judgmentsOf(lists);
  const check = useQuery<LearnResult>(
    'POST',
    'learn',
    lists.length > 0 ? { judgments, exact: true, lenient: true } : undefined,
    300,
  );
  const lines = check.data && !check.loading ? findingsOf(check.data).flatMap((finding) => finding.lines) : [];
  const flagged = lines.flatMap((line) => (judgments[line - 1]?.requested === job ? judgments[line - 1].given : []));
  return (
    <>
      <Heading
        title="Teach"
        lead="Put a few shortlists in the order that you would choose, and let the ranking learn which skills matter to you."
      />
      <div class="halves wide-first">
        <section class="card stack" aria-label="Shortlist">
          <ProfilePicker subject={{ side: 'job', id: job }} />
          {job === undefined ? (
            <Empty title="Start with a job that you know well">
              <Examples side="job" />
            </Empty>
          ) : (
            <Reorder
              key={job}
              job={job}
              kept={lists.find((list) => list.job === job)?.order}
              flagged={new Set(flagged)}
              onChange={keep}
            />
          )}
        </section>
        <div class="stack">
          <section class="card stack" aria-label="Your shortlists">
            <h2>Your shortlists {lists.length > 0 && <span class="count">{lists.length}</span>}</h2>
            {lists.length === 0 && (
              <p class="muted">None yet. Reorder one, or confirm it as it is. They are kept in this browser.</p>
            )}
            <ul class="chips">
              {lists.map((list) => (
                <li key={list.job} class="chip removable">
                  <a href={link('teach', chosen('job', list.job))}>{list.label}</a>
                  <button
                    type="button"
                    class="quiet square"
                    aria-label={`Forget the shortlist for ${list.label}`}
                    onClick={() => drop(list.job)}
                  >
                    <Icon name="close" />
                  </button>
                </li>
              ))}
            </ul>
            <Loaded query={check} waiting="Looking for contradictions…">
              {(result) => (
                <>
                  <Contradictions result={result} />
                  <Warnings warnings={result.warnings.filter(({ line }) => line !== undefined)} />
                </>
              )}
            </Loaded>
          </section>
          <Lesson judgments={judgments} jobs={lists.length} />
        </div>
      </div>
    </>
  );
}
