import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { ConceptResult } from '../../app/ontology/concept.js';
import type { ConceptRef } from '../../model/profile.js';
import { chosen, link } from '../lib/route.js';

const FIRST = 16;

export function ConceptChips({ concepts }: { concepts: (ConceptRef & { degree?: number })[] }) {
  const [all, setAll] = useState(false);
  return (
    <div class="chips">
      {concepts.slice(0, all ? undefined : FIRST).map(({ iri, label, degree }) => (
        <a key={iri} class="chip" href={link('ontology', { concept: iri, view: undefined })}>
          {label} {degree !== undefined && <small>{Math.round(degree * 100)}%</small>}
        </a>
      ))}
      {!all && concepts.length > FIRST && (
        <button type="button" class="quiet" onClick={() => setAll(true)}>
          Show all {concepts.length}
        </button>
      )}
    </div>
  );
}

export function Concept({ concept, path }: { concept: ConceptResult; path: ConceptRef[] }) {
  const { iri, label, code, description, synonyms, parents, children, roles, suggests } = concept;
  const fact = (term: string, count: number, content: ComponentChildren) =>
    count > 0 && (
      <div>
        <dt>{term}</dt>
        <dd>{content}</dd>
      </div>
    );
  const grades = roles.map(
    ({ name, ordered, values }) => `${name} (${ordered ? `${values[0]} to ${values.at(-1)}` : values.join(', ')})`,
  );
  return (
    <section class="card stack" aria-label="The concept">
      {path.length > 0 && (
        <nav class="crumbs" aria-label="Broader concepts">
          {path.map((above) => (
            <a key={above.iri} href={link('ontology', { concept: above.iri })}>
              {above.label}
            </a>
          ))}
        </nav>
      )}
      <div class="between">
        <h2 class="large">
          {label} {code && <em class="tag plain">{code}</em>}
        </h2>
        <a
          class="button"
          href={link('find', {
            side: 'job',
            ...chosen('job', undefined, { concepts: [{ concept: iri, must: true }] }),
          })}
        >
          Who has this?
        </a>
      </div>
      {description && <p>{description}</p>}
      <dl class="facts">
        {fact('Also called', synonyms.length, synonyms.join(' · '))}
        {fact('Counts as', parents.length, <ConceptChips concepts={parents} />)}
        {fact('Includes', children.length, <ConceptChips concepts={children} />)}
        {fact('Suggests', suggests.length, <ConceptChips concepts={suggests} />)}
        {fact('Graded by', roles.length, grades.join(', '))}
        {fact('Identifier', 1, <code>{iri}</code>)}
      </dl>
    </section>
  );
}
