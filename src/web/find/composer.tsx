/** Shows a profile as a form. The first change makes a draft, which lives in the link until it is saved. */
import { useRef } from 'preact/hooks';
import type { ProfileInput } from '../../app/profiles/find.js';
import type { ProfileResult } from '../../app/profiles/show.js';
import type { Card } from '../../app/workbench/cards.js';
import { useQuery } from '../lib/query.js';
import { chosen, link, type Subject, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Icon } from '../ui/icon.js';
import { ConceptPicker, ProfilePicker, useProfile } from '../ui/pickers.js';
import { Failure, Skeleton } from '../ui/states.js';
import { type Member, MemberRow, namesOf } from './member-row.js';
import { SaveForm } from './save-form.js';

function draftOf({ record, stated, label }: ProfileResult): ProfileInput {
  const { concepts, exclude, anyOf } = record ?? { concepts: stated.map(({ iri }) => iri) };
  return { label, concepts, exclude, anyOf };
}

export function Composer({ subject }: { subject: Subject }) {
  const { side, id } = subject;
  const { lang } = useWorkbench();
  const panel = useRef<HTMLElement>(null);
  const stored = useProfile(subject);
  const waiting = !subject.draft && stored.loading;
  const draft = subject.draft ?? (stored.data && !waiting ? draftOf(stored.data) : { concepts: [] });
  const members = draft.concepts.map((member): Member => (typeof member === 'string' ? { concept: member } : member));
  const names = [...new Set([members.flatMap(namesOf), draft.exclude ?? [], draft.anyOf ?? []].flat(2))].sort();
  const query = useQuery<{ cards: (Card | null)[] }>('POST', 'cards', names.length > 0 ? { names, lang } : undefined);
  const cards = useRef(new Map<string, Card | null>()).current;
  if (query.data && !query.loading) for (const [at, card] of query.data.cards.entries()) cards.set(names[at], card);
  const labelOf = (name: string) => cards.get(name)?.label ?? (cards.has(name) || query.error ? name : '…');

  const change = (changes: Partial<ProfileInput>) => update(chosen(side, id, { ...draft, ...changes }));
  const setMembers = (next: Member[]) =>
    change({
      concepts: next.map((member) =>
        Object.keys(member).length === 1 && typeof member.concept === 'string' ? member.concept : member,
      ),
    });
  const add = (card: Card) => {
    cards.set(card.iri, card);
    if (!members.some(({ concept }) => concept === card.iri)) setMembers([{ concept: card.iri }, ...members]);
    panel.current?.querySelector('.members')?.scrollTo(0, 0);
  };
  // The button that was pressed is about to vanish, so the focus needs somewhere to go.
  const removed = (action: () => void) => () => {
    action();
    panel.current?.querySelector<HTMLElement>('h2')?.focus({ preventScroll: true });
  };
  const conditions = [
    ...(draft.anyOf ?? []).map((group, at) => ({
      text: `Must have ${group.map(labelOf).join(' or ')}`,
      remove: () => change({ anyOf: draft.anyOf?.toSpliced(at, 1) }),
    })),
    ...(draft.exclude ?? []).map((name, at) => ({
      text: `Must not have ${labelOf(name)}`,
      remove: () => change({ exclude: draft.exclude?.toSpliced(at, 1) }),
    })),
  ];
  return (
    <section class="card stack composer" ref={panel} aria-label={side === 'job' ? 'The job' : 'The candidate'}>
      <ProfilePicker subject={subject} />
      <div class="between">
        <h2 tabIndex={-1}>
          {side === 'job' ? 'Requirements' : 'Skills'}{' '}
          {members.length > 0 && <span class="count">{members.length}</span>}
        </h2>
        {(id !== undefined || members.length > 0) && (
          <button type="button" class="quiet" onClick={() => update(chosen(side))}>
            Start blank
          </button>
        )}
      </div>
      <ConceptPicker hideLabel icon="plus" label="Add a skill" placeholder="Add a skill…" onPick={add} />
      <Failure error={query.error} retry={query.retry} />
      {waiting && <Skeleton />}
      {members.length === 0 && !waiting && (
        <p class="muted">
          Add skills one by one, or <a href={link('paste')}>paste {side === 'job' ? 'a job ad' : 'a CV'}</a>.
        </p>
      )}
      <ul class="members">
        {members.map((member, at) => (
          <MemberRow
            key={`${member.concept} ${members.slice(0, at).filter(({ concept }) => concept === member.concept).length}`}
            member={member}
            label={namesOf(member).map(labelOf).join(' and ')}
            card={cards.get(namesOf(member)[0])}
            requested={side === 'job'}
            onChange={(next) => setMembers(members.with(at, next))}
            onRemove={removed(() => setMembers(members.toSpliced(at, 1)))}
          />
        ))}
        {conditions.map(({ text, remove }, at) => (
          <li key={at}>
            <span class="name">{text}</span>
            <button type="button" class="quiet square" aria-label={`Remove: ${text}`} onClick={removed(remove)}>
              <Icon name="close" />
            </button>
          </li>
        ))}
      </ul>
      {subject.draft && subject.ref && (
        <SaveForm key={id} subject={subject} draft={subject.draft} stored={stored.data} />
      )}
    </section>
  );
}
