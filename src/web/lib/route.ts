/** All that a screen shows is in the fragment of its URL, so a link can be shared and no id reaches a proxy's log. */
import { useEffect, useState } from 'preact/hooks';
import type { ProfileInput, ProfileRef } from '../../app/profiles/find.js';

export type Changes = Record<string, string | string[] | undefined>;

/** What stays chosen when one goes to another screen. */
const CARRIED = ['job', 'jobDraft', 'person', 'personDraft', 'side', 'measure', 'weights'];

function current() {
  const [, screen, query] = /^#\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { screen: screen || 'find', params: new URLSearchParams(query) };
}

export function useRoute() {
  const [, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener('hashchange', follow);
    follow();
    return () => removeEventListener('hashchange', follow);
  }, []);
  return current();
}

export function link(screen: string, changes: Changes = {}): string {
  const now = current();
  const kept = [...now.params].filter(
    ([key]) => !Object.hasOwn(changes, key) && (screen === now.screen || CARRIED.includes(key)),
  );
  const added = Object.entries(changes).flatMap(([key, value]) => [value || []].flat().map((item) => [key, item]));
  const query = String(new URLSearchParams([...kept, ...added]));
  return `#/${screen}${query && `?${query}`}`;
}

/** Changes what the current screen shows. The back button undoes it. */
export function update(changes: Changes): void {
  location.hash = link(current().screen, changes);
}

export type Side = 'job' | 'person';

export const KIND = { job: 'requested', person: 'given' } as const;
export const NOUN = { job: 'job', person: 'candidate' } as const;

/** A stored profile, an edited copy of one, or one composed from nothing. */
export interface Subject {
  side: Side;
  id?: string;
  draft?: ProfileInput;
  /** What to send; nothing while there is nothing to rank by. */
  ref?: ProfileRef;
}

export function subjectOf(params: URLSearchParams, side: Side): Subject {
  const id = params.get(side) ?? undefined;
  const draft = parseDraft(params.get(`${side}Draft`));
  if (!draft) return { side, id, ref: id };
  // An edited copy keeps its id, so that it is not its own rival and `erase` finds it in the decision log.
  return { side, id, draft, ref: draft.concepts.length > 0 ? { ...draft, id, kind: KIND[side] } : undefined };
}

export function chosen(side: Side, id?: string, draft?: ProfileInput): Changes {
  return { [side]: id, [`${side}Draft`]: draft && JSON.stringify(draft) };
}

/** A link that was cut short throws, rather than show the ranking of another profile. */
function parseDraft(text: string | null): ProfileInput | undefined {
  if (text === null) return undefined;
  const draft = JSON.parse(text);
  if (!Array.isArray(draft?.concepts)) throw new SyntaxError('The link holds no profile.');
  return draft;
}
