/** The text with its mentions marked, beside the list in which they are confirmed. */
import { useState } from 'preact/hooks';
import type { ExtractResult, Mention } from '../../app/workbench/extract.js';
import { counted } from '../lib/format.js';
import { chosen, link, type Side } from '../lib/route.js';
import { type Choice, Select } from '../ui/controls.js';
import { Empty, Warnings } from '../ui/states.js';

const DOUBTS: Record<NonNullable<Mention['doubt']>, string> = {
  'everyday-word': 'May be just an everyday word',
  'general-word': 'A very general word',
  ambiguous: 'Has several meanings',
  negated: 'The text seems to rule it out',
  'job-title': 'A job title, not a skill',
};

export function Review({ result, side, onEdit }: { result: ExtractResult; side: Side; onEdit(): void }) {
  const { text, mentions, profile, warnings } = result;
  const [ticked, setTicked] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [meanings, setMeanings] = useState<ReadonlyMap<string, string>>(new Map());
  const keyOf = ({ iri, choices }: Mention) => choices?.map((choice) => choice.iri).join(' ') ?? iri;
  // One line for each concept, from the mention that says most about it.
  const telling = mentions.toSorted((a, b) => Number(!a.doubt) - Number(!b.doubt) || (a.years ?? 0) - (b.years ?? 0));
  const byKey = new Map(telling.map((mention) => [keyOf(mention), mention]));
  const lines = [...byKey].sort(([, a], [, b]) => Number(!!a.doubt) - Number(!!b.doubt) || a.start - b.start);
  const isOn = (key: string) => ticked.get(key) ?? !byKey.get(key)?.doubt;
  const flip = (key: string) => setTicked(new Map(ticked).set(key, !isOn(key)));
  const memberOf = (key: string, { iri, values }: Mention) => {
    const sure = profile.concepts.find((member) => typeof member !== 'string' && member.concept === key);
    return typeof sure === 'object' ? sure : { concept: meanings.get(key) ?? iri, ...values };
  };
  const concepts = lines.filter(([key]) => isOn(key)).map(([key, mention]) => memberOf(key, mention));
  return (
    <div class="halves wide-first">
      <section class="card stack">
        <div class="between">
          <h2>{result.title ?? 'Your text'}</h2>
          <button type="button" onClick={onEdit}>
            Edit the text
          </button>
        </div>
        <Warnings warnings={warnings.filter(({ code }) => code !== 'nothing-found')} />
        <p class="marked">
          {mentions.map((mention, at) => [
            text.slice(mentions[at - 1]?.end ?? 0, mention.start),
            // biome-ignore lint/a11y: a shortcut for the pointer; the list beside it does the same by keyboard
            <mark
              key={mention.start}
              class={isOn(keyOf(mention)) ? 'on' : ''}
              title={mention.label}
              onClick={() => flip(keyOf(mention))}
            >
              {mention.text}
            </mark>,
          ])}
          {text.slice(mentions.at(-1)?.end ?? 0)}
        </p>
      </section>
      <section class="card stack" aria-label="Skills found">
        {lines.length === 0 ? (
          <Empty title="No known skill is mentioned">
            <p>Check the language at the top of the page, or add your own words as synonyms under Ontology.</p>
          </Empty>
        ) : (
          <h2>
            Skills found <span class="count">{lines.length}</span>
          </h2>
        )}
        <ul class="found">
          {lines.map(([key, mention]) => {
            const { concept, must, importance, ...values } = memberOf(key, mention) as Record<string, unknown>;
            const { label, text: written, doubt, choices, years } = mention;
            const graded = Object.entries(values).map(([role, value]) =>
              role === 'years' ? counted(Number(value), 'year') : `${role} ${String(value).split(/[#/]/).at(-1)}`,
            );
            const notes = [
              written.toLowerCase() !== label.toLowerCase() && !choices && `From “${written}”`,
              doubt && DOUBTS[doubt],
              years !== undefined && graded.length === 0 && 'Its years cannot be counted',
            ];
            return (
              <li key={key}>
                <label>
                  <input type="checkbox" checked={isOn(key)} onChange={() => flip(key)} />
                  <span>
                    {choices ? written : label}
                    <small>{notes.filter(Boolean).join(' · ')}</small>
                  </span>
                </label>
                {choices && (
                  <Select
                    compact
                    label={`Meaning of ${written}`}
                    value={String(concept)}
                    choices={choices.map(({ iri, label }): Choice => [iri, label])}
                    onChange={(iri) => setMeanings(new Map(meanings).set(key, iri))}
                  />
                )}
                {[...graded, must && 'must', importance && 'nice to have'].filter(Boolean).map((tag) => (
                  <em key={tag} class={`tag ${tag === 'must' ? '' : 'plain'}`}>
                    {String(tag)}
                  </em>
                ))}
              </li>
            );
          })}
        </ul>
        {concepts.length > 0 && (
          <a
            class="button primary"
            href={link('find', { side, ...chosen(side, undefined, { label: profile.label, concepts }) })}
          >
            Find {side === 'job' ? 'candidates' : 'jobs'} with {counted(concepts.length, 'skill')}
          </a>
        )}
      </section>
    </div>
  );
}
