/** Learns weights, shows what they gain on jobs that they have not seen, and switches them on or off. */
import { useState } from 'preact/hooks';
import type { HeldOut, JudgmentRow, LearnResult } from '../../app/learning/types.js';
import { call } from '../lib/api.js';
import { counted, percent, weightsName } from '../lib/format.js';
import { useAction } from '../lib/query.js';
import { update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Bar } from '../ui/controls.js';
import { Failure, Warnings } from '../ui/states.js';

/** `{ active, previous }` of the last switch made here, so that it can be undone on a later visit too. */
const SWITCH = 'latticematch.weights';

export function Lesson({ judgments, jobs }: { judgments: JudgmentRow[]; jobs: number }) {
  const { overview, lang, refresh } = useWorkbench();
  const [lesson, setLesson] = useState<{ of: string; result: LearnResult }>();
  const [learning, switching] = [useAction(), useAction()];
  const result = lesson?.of === JSON.stringify(judgments) ? lesson.result : undefined;
  const last: { active?: string; previous?: string } = JSON.parse(localStorage.getItem(SWITCH) ?? '{}');
  const previous =
    last.active === overview.weights ? last.previous : overview.weights === 'rarity' ? undefined : 'rarity';
  const learn = () =>
    learning.run(async () => {
      const save = `taught ${new Date().toLocaleString('sv')}`;
      // Only weights can be activated, so only weights are fitted: what is measured is what would be used.
      const input = { judgments, save, measure: 'fit', from: overview.weights, lenient: true, lang };
      setLesson({ of: JSON.stringify(judgments), result: await call<LearnResult>('POST', 'learn', input) });
      refresh();
    });
  const use = (name: string, undoable: boolean) =>
    switching.run(async () => {
      const switched = await call('POST', `weights/${encodeURIComponent(name)}/use`);
      localStorage.setItem(SWITCH, JSON.stringify(undoable ? switched : {}));
      update({ weights: undefined });
      refresh();
    });
  const discard = (name: string) =>
    switching.run(async () => {
      await call('DELETE', `measures/${encodeURIComponent(name)}`);
      await call('DELETE', `weights/${encodeURIComponent(name)}`);
      setLesson(undefined);
      refresh();
    });
  const saved = result?.saved;
  return (
    <section class="card stack" aria-label="Learning">
      <div class="between">
        <h2>Learn from them</h2>
        <button
          type="button"
          class={result ? '' : 'primary'}
          disabled={jobs === 0 || learning.busy || !!result}
          aria-busy={learning.busy}
          onClick={learn}
        >
          {learning.busy ? 'Learning…' : 'Learn'}
        </button>
      </div>
      <Failure error={learning.error ?? switching.error} />
      {!result && (
        <p class="muted">Nothing changes until you activate the result. Five or more shortlists give a fairer test.</p>
      )}
      {result && <Outcome result={result} />}
      {saved && saved !== overview.weights && (
        <div class="actions">
          <button type="button" class="primary" disabled={switching.busy} onClick={() => use(saved, true)}>
            Activate for everybody
          </button>
          <button type="button" disabled={switching.busy} onClick={() => discard(saved)}>
            Discard
          </button>
        </div>
      )}
      <div class="between unsaved">
        <p role="status">
          <span class="muted">Weights in use:</span> <strong>{weightsName(overview.weights)}</strong>
        </p>
        {previous && overview.weightSets.includes(previous) && (
          <button type="button" disabled={switching.busy} onClick={() => use(previous, false)}>
            Undo: back to “{weightsName(previous)}”
          </button>
        )}
      </div>
    </section>
  );
}

function Outcome({ result: { heldOut, unkept, moved, warnings } }: { result: LearnResult }) {
  const chips = (title: string, tone: string, up: boolean) => {
    const some = moved.filter(({ factor }) => (up ? factor >= 1.05 : factor <= 0.95)).slice(0, 5);
    return (
      some.length > 0 && (
        <div class="chips">
          <span class="muted small">{title}</span>
          {some.map(({ iri, label, factor }) => (
            <em key={iri} class={`tag wraps ${tone}`}>
              {label} ×{factor.toPrecision(2)}
            </em>
          ))}
        </div>
      )
    );
  };
  return (
    <>
      {heldOut ? (
        <Comparison heldOut={heldOut} />
      ) : (
        <p class="notice caution">
          There are too few shortlists to test the result on one that it has not seen. Add more before you rely on it.
        </p>
      )}
      <p>
        It agrees with {unkept.of - unkept.count} of your {counted(unkept.of, 'comparison')} of two candidates.
      </p>
      {chips('Count more', 'met', true)}
      {chips('Count less', 'plain', false)}
      <Warnings warnings={warnings.filter(({ line }) => line !== undefined)} />
    </>
  );
}

function Comparison({ heldOut }: { heldOut: HeldOut }) {
  const { default: before, weightsAlone: after, gain, requests } = heldOut;
  const [low, high] = gain.interval;
  // The interval belongs to the learned measure, so the weights alone must agree with it.
  const change = after.ndcg10 - before.ndcg10;
  const [tone, verdict] =
    low > 0 && change > 0
      ? ['good', 'Better than before.']
      : high < 0 && change < 0
        ? ['bad', 'Worse than before.']
        : ['caution', 'No clear difference yet.'];
  const rows: [string, number, number][] = [
    ['Ranking quality', before.ndcg10, after.ndcg10],
    ['Pairs in your order', before.pairwise, after.pairwise],
  ];
  return (
    <>
      <table class="comparison">
        <thead>
          <tr>
            <td />
            <th scope="col">Before</th>
            <th scope="col">After</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(([title, ...values]) => (
            <tr key={title}>
              <th scope="row">{title}</th>
              {values.map((value, at) => (
                <td key={at}>
                  {percent(value)} <Bar value={value} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <p class={`notice ${tone}`}>
        <span>
          <strong>{verdict}</strong> Tested on {counted(requests, 'shortlist')}, each hidden from the learning in turn.
        </span>
      </p>
    </>
  );
}
