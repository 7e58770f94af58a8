import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TopResult } from '../../app/ranking/top.js';
import { nameOf } from '../lib/format.js';
import { useQuery } from '../lib/query.js';
import { chosen, link } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Icon } from '../ui/icon.js';
import { ProfileSearch } from '../ui/pickers.js';
import { StandingLine, useStandings } from '../ui/standing.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import type { Shortlist } from './shortlists.js';

const LENGTH = 6;

interface Props {
  job: string;
  /** The user's own order, if there is one. */
  kept?: string[];
  flagged: ReadonlySet<string>;
  onChange(list: Shortlist): void;
}

export function Reorder({ job, kept, flagged, onChange }: Props) {
  const { lang } = useWorkbench();
  const top = useQuery<TopResult>('GET', 'top', { profile: job, k: LENGTH, limit: LENGTH, lang });
  const order = kept ?? top.data?.results.map(({ id }) => id) ?? [];
  const standings = useStandings(job, order);
  const [said, setSaid] = useState('');
  const dragged = useRef<number | undefined>(undefined);
  const pressed = useRef<HTMLElement | undefined>(undefined);
  // Moving a row in the document takes the focus from its button.
  useLayoutEffect(() => {
    pressed.current?.focus();
    pressed.current = undefined;
  });
  const name = (id: string) =>
    nameOf(standings.byId.get(id) ?? top.data?.results.find((result) => result.id === id) ?? { id });
  const save = (next: string[]) => top.data && onChange({ job, label: nameOf(top.data.profile), order: next });
  const move = (from: number, to: number, button?: HTMLElement) => {
    if (to < 0 || to >= order.length || to === from) return;
    pressed.current = button;
    setSaid(`${name(order[from])} is now number ${to + 1}.`);
    save(order.toSpliced(from, 1).toSpliced(to, 0, order[from]));
  };
  const row = (id: string, at: number) => (
    <li
      key={id}
      draggable
      onDragStart={() => {
        dragged.current = at;
      }}
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        move(dragged.current ?? at, at);
        dragged.current = undefined;
      }}
    >
      <Icon name="grip" />
      <span class="rank">{at + 1}</span>
      <span class="who">
        <span>
          <a href={link('why', { ...chosen('person', id), ...chosen('job', job) })} draggable={false}>
            <strong>{name(id)}</strong>
          </a>{' '}
          {flagged.has(id) && <em class="tag partly">check</em>}
          {standings.data && !standings.loading && !standings.byId.has(id) && (
            <em class="tag missing">no longer stored</em>
          )}
        </span>
        <StandingLine standing={standings.byId.get(id)} />
      </span>
      {(
        [
          ['up', -1],
          ['down', 1],
        ] as const
      ).map(([way, step]) => (
        <button
          key={way}
          type="button"
          class="square"
          aria-label={`Move ${name(id)} ${way}`}
          aria-disabled={order[at + step] === undefined}
          onClick={(event) => move(at, at + step, event.currentTarget)}
        >
          <Icon name={way} />
        </button>
      ))}
      <button
        type="button"
        class="quiet square"
        aria-label={`Leave out ${name(id)}`}
        disabled={order.length <= 2}
        onClick={() => save(order.toSpliced(at, 1))}
      >
        <Icon name="close" />
      </button>
    </li>
  );
  return (
    <Loaded query={top}>
      {() => (
        <>
          {order.length === 0 && <Empty title="No candidate qualifies for this job" />}
          <Failure error={standings.error} retry={standings.retry} />
          <ol class="reorder">{order.map(row)}</ol>
          <p class="unseen" role="status">
            {said}
          </p>
          <div class="toolbar">
            <ProfileSearch
              side="person"
              hideLabel
              icon="plus"
              label="Add a candidate"
              placeholder="Add a candidate…"
              onPick={(id) => order.includes(id) || save([...order, id])}
            />
            {!kept && order.length > 1 && (
              <button type="button" onClick={() => save(order)}>
                <Icon name="check" /> This order is right
              </button>
            )}
          </div>
          <p class="muted small">Best first. Drag the lines, or use the arrows. A name leads to the details.</p>
        </>
      )}
    </Loaded>
  );
}
