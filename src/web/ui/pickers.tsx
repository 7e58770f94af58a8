import type { ProfileResult } from '../../app/profiles/show.js';
import type { Card } from '../../app/workbench/cards.js';
import type { ProfileList } from '../../app/workbench/directory.js';
import type { Suggestion } from '../../app/workbench/suggest.js';
import { capital, nameOf } from '../lib/format.js';
import { useQuery } from '../lib/query.js';
import { chosen, KIND, NOUN, type Side, type Subject, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Combobox } from './combobox.js';

const CATEGORIES = { skill: '', skillGroup: 'skill group', occupation: 'occupation', iscoGroup: 'occupation group' };

function useConcepts(text: string | undefined) {
  const { lang } = useWorkbench();
  const query = useQuery<{ suggestions: Suggestion[] }>(
    'GET',
    'suggest',
    text?.trim() ? { q: text, lang, limit: 8 } : undefined,
    40,
  );
  const data = query.data?.suggestions.map((card) => {
    const notes = [
      card.category && CATEGORIES[card.category],
      card.matched ? `also “${card.matched}”` : card.under && `in ${card.under}`,
    ];
    return { key: card.iri, label: card.label, detail: notes.filter(Boolean).join(' · '), value: card };
  });
  return { ...query, data };
}

interface ConceptPickerProps {
  label: string;
  hideLabel?: boolean;
  placeholder?: string;
  icon?: 'plus';
  shown?: string;
  onPick(card: Card): void;
}

export function ConceptPicker({ placeholder = 'Type a name…', ...props }: ConceptPickerProps) {
  return <Combobox<Card> {...props} placeholder={placeholder} useOptions={useConcepts} />;
}

export function useProfile({ id }: Subject) {
  const { lang } = useWorkbench();
  return useQuery<ProfileResult>('GET', 'profile', id === undefined ? undefined : { id, lang });
}

interface ProfileSearchProps extends Omit<ConceptPickerProps, 'onPick'> {
  side: Side;
  onPick(id: string): void;
}

export function ProfileSearch({ side, placeholder = `Search ${NOUN[side]}s…`, ...props }: ProfileSearchProps) {
  const { lang } = useWorkbench();
  function useOptions(q: string | undefined) {
    const query = useQuery<ProfileList>(
      'GET',
      'profiles',
      q === undefined ? undefined : { kind: KIND[side], q, lang },
      40,
    );
    const options = query.data?.profiles.map((profile) => ({
      key: profile.id,
      label: nameOf(profile),
      detail: profile.origin === 'ontology' ? 'standard occupation' : profile.label && profile.id,
      value: profile.id,
    }));
    return { ...query, data: options };
  }
  return <Combobox<string> {...props} placeholder={placeholder} useOptions={useOptions} />;
}

/** Shows and changes the job or the candidate of the link. */
export function ProfilePicker({ subject }: { subject: Subject }) {
  const { side, id, draft } = subject;
  const { data, loading } = useProfile(subject);
  const stored = data && (!loading || data.id === id) ? nameOf(data) : loading ? '…' : id;
  const name = id === undefined ? draft && (draft.label ?? 'Your draft') : draft ? `${stored}, edited` : stored;
  return (
    <ProfileSearch
      side={side}
      label={capital(NOUN[side])}
      shown={name}
      onPick={(picked) => update(chosen(side, picked))}
    />
  );
}

/** A few profiles to start from, for an empty screen. */
export function Examples({ side }: { side: Side }) {
  const { lang } = useWorkbench();
  const { data } = useQuery<ProfileList>('GET', 'profiles', { kind: KIND[side], limit: 5, lang });
  return (
    <div class="chips">
      {data?.profiles.map((profile) => (
        <button key={profile.id} type="button" class="chip" onClick={() => update(chosen(side, profile.id))}>
          {nameOf(profile)}
        </button>
      ))}
    </div>
  );
}
