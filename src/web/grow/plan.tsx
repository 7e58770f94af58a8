import type { Gap, GapStep, Standing } from '../../app/gap/types.js';
import { capital, counted, nameOf, percent } from '../lib/format.js';
import { chosen, link } from '../lib/route.js';
import { Icon } from '../ui/icon.js';
import { useFields } from './fields.js';

/** A step's text opens with the concept's English label, which the page shows in the reader's language instead. */
function detailOf({ action, text }: GapStep): string {
  return action === 'deepen' && text.includes(': ')
    ? capital(text.slice(text.lastIndexOf(': ') + 2))
    : action === 'deepen'
      ? text
      : 'A new skill';
}

export function Plan({ gap, alternative, place }: { gap: Gap; alternative: number; place: string }) {
  const { steps, standings, targets, lost, proven } = gap;
  const done = steps.length === 0;
  const shown = done ? standings : standings.filter(({ opened }) => opened);
  const newIn = ({ action, base, iri }: GapStep) => (action === 'learn' ? (base?.iri ?? iri) : undefined);
  const fieldOf = useFields(
    steps.flatMap((step) => newIn(step) ?? []),
    shown,
  );
  const title = done
    ? `Already in ${place} for ${counted(targets.length, 'job')}`
    : alternative === 0
      ? 'The shortest way'
      : `Alternative ${alternative}`;
  return (
    <section class="card stack plan" aria-label={title}>
      <h2>
        {title} {!proven && <em class="tag partly">a shorter one may exist</em>}
      </h2>
      <ul class="steps">
        {steps.map((step) => (
          <li key={step.iri}>
            <Icon name={step.action === 'learn' ? 'plus' : 'up'} />
            <span>
              <strong>{step.label}</strong>
              <small>{fieldOf(newIn(step)) ?? detailOf(step)}</small>
            </span>
          </li>
        ))}
      </ul>
      <div>
        {!done && <h3>Opens</h3>}
        <ul class="opened">
          {shown.map((standing) => (
            <Job key={standing.id} standing={standing} />
          ))}
        </ul>
      </div>
      {!done && targets.length > shown.length && (
        <p class="muted small">
          That makes {place} in {counted(targets.length, 'job')} in all.
        </p>
      )}
      {lost.length > 0 && (
        <p class="notice caution">
          It would cost {place} in {counted(lost.length, 'job')}.
        </p>
      )}
    </section>
  );
}

function Job({ standing }: { standing: Standing }) {
  const { id, before, after, opened } = standing;
  const position = ({ score, rank }: typeof before) =>
    `${percent(score)}, ${rank ? `place ${rank.toLocaleString('en')}` : 'not ranked'}`;
  return (
    <li class="between">
      <a href={link('why', chosen('job', id))}>{nameOf(standing)}</a>
      <span class="change">
        {opened && <span class="muted">{position(before)} → </span>}
        <b>{position(after)}</b>
      </span>
    </li>
  );
}
