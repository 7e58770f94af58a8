import type { ProfileInput } from '../../app/profiles/find.js';
import type { Card, CardRole } from '../../app/workbench/cards.js';
import { capital } from '../lib/format.js';
import { type Choice, Select } from '../ui/controls.js';
import { Icon } from '../ui/icon.js';

export type Member = Exclude<ProfileInput['concepts'][number], string>;

/** One member can belong to several concepts. */
export const namesOf = ({ concept }: Member): string[] => [concept].flat().map(String);

const IMPORTANCES: Choice[] = [
  ['0.5', 'Nice to have'],
  ['', 'Normal'],
  ['2', 'Important'],
];

interface Props {
  member: Member;
  label: string;
  /** Null if the ontology does not have the concept. */
  card?: Card | null;
  requested: boolean;
  onChange(member: Member): void;
  onRemove(): void;
}

export function MemberRow({ member, label, card, requested, onChange, onRemove }: Props) {
  const set = (key: string, value: unknown) => {
    const { [key]: _, ...rest } = member;
    onChange((value === undefined ? rest : { ...rest, [key]: value }) as Member);
  };
  const importance = (member.importance ?? 1) === 1 ? '' : String(member.importance);
  const other: Choice[] = IMPORTANCES.some(([value]) => value === importance)
    ? []
    : [[importance, `Counts ×${importance}`]];
  return (
    <li>
      <span class="name">
        {label} {card === null && <em class="tag missing">not in the ontology</em>}
      </span>
      {requested && (
        <label class="must">
          <input
            type="checkbox"
            aria-label={`Must have ${label}`}
            checked={member.must === true}
            onChange={() => set('must', member.must ? undefined : true)}
          />
          Must
        </label>
      )}
      <button type="button" class="quiet square" aria-label={`Remove ${label}`} onClick={onRemove}>
        <Icon name="close" />
      </button>
      <div class="options">
        {card?.roles.map((role) => {
          const key = role.iri in member ? role.iri : role.key;
          const { value, choices } = roleChoices(role, member[key], requested);
          const pick = (picked: string) => set(key, role.values.find((known) => String(known.value) === picked)?.value);
          return (
            <Select
              compact
              key={role.iri}
              label={`${capital(role.label)} for ${label}`}
              value={value}
              choices={choices}
              onChange={pick}
            />
          );
        })}
        {requested && (
          <Select
            compact
            label={`Importance of ${label}`}
            value={importance}
            choices={[...IMPORTANCES, ...other]}
            onChange={(value) => set('importance', Number(value) || undefined)}
          />
        )}
      </div>
    </li>
  );
}

function roleChoices({ label: role, values, ordered, duration }: CardRole, stated: unknown, requested: boolean) {
  const plus = requested && ordered ? '+' : '';
  const phrase = (text: string) =>
    duration
      ? `${text}${plus} ${text === '1' && !plus ? role.replace(/s$/, '') : role}`
      : `${capital(role)} ${text}${plus}`;
  const choices: Choice[] = [
    ['', requested ? `Any ${role}` : `${capital(role)} not stated`],
    ...values.map(({ value, label }): Choice => [String(value), phrase(label)]),
  ];
  const value = stated === undefined ? '' : String(stated);
  // A profile may state 2.5 years, or two areas at once.
  const labels = [stated].flat().map((one) => values.find((known) => known.value === one)?.label ?? String(one));
  if (!choices.some(([known]) => known === value)) choices.push([value, phrase(labels.join(', '))]);
  return { value, choices };
}
