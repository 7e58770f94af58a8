import type { DiffResult } from '../../app/ontology/diff.js';
import type { ConceptRef } from '../../model/profile.js';
import { counted, listed, nameOf } from '../lib/format.js';

type Props = Pick<DiffResult, 'added' | 'removed' | 'moved' | 'relabelled' | 'profiles' | 'profilesAffected'>;

const SHOWN = 30;

/** What differs between two versions, and whom it affects. */
export function Changes({ added, removed, moved, relabelled, profiles, profilesAffected }: Props) {
  const labels = (concepts: ConceptRef[]) =>
    listed(
      concepts.map(({ label }) => label),
      4,
    ) || 'nothing';
  const groups: [string, string, { label: string; note?: string }[]][] = [
    ['Added', 'met', added],
    [
      'Removed',
      'missing',
      removed.map(({ label, successor }) => ({ label, note: successor && `replaced by ${successor.label}` })),
    ],
    [
      'Moved',
      'partly',
      moved.map(({ label, from, to }) => ({ label, note: `was under ${labels(from)}; now under ${labels(to)}` })),
    ],
    ['Renamed', 'plain', relabelled.map(({ label, from }) => ({ label, note: `was “${from}”` }))],
  ];
  return (
    <dl class="facts">
      {groups.map(
        ([title, tone, items]) =>
          items.length > 0 && (
            <div key={title}>
              <dt>
                {title} <em class={`tag ${tone}`}>{items.length.toLocaleString('en')}</em>
              </dt>
              <dd>
                <ul>
                  {items.slice(0, SHOWN).map(({ label, note }, at) => (
                    <li key={at}>
                      {label} {note && <span class="muted">{note}</span>}
                    </li>
                  ))}
                  {items.length > SHOWN && (
                    <li class="muted">and {(items.length - SHOWN).toLocaleString('en')} more</li>
                  )}
                </ul>
              </dd>
            </div>
          ),
      )}
      <div>
        <dt>Affects</dt>
        <dd>
          {profilesAffected === 0 ? (
            'No candidate or job gains or loses a skill.'
          ) : (
            <strong>{counted(profilesAffected, 'candidate or job', 'candidates and jobs')}: </strong>
          )}
          {profiles
            .slice(0, 12)
            .map((profile) => nameOf(profile))
            .join(', ')}
          {profilesAffected > 12 && ' and others'}
        </dd>
      </div>
    </dl>
  );
}
