import { useState } from 'preact/hooks';
import type { OverlayEdit } from '../../app/workbench/overlay-edits.js';
import type { ConceptRef } from '../../model/profile.js';
import { useWorkbench } from '../lib/workbench.js';
import { type Choice, Select, Toggle } from '../ui/controls.js';
import { ConceptPicker } from '../ui/pickers.js';
import { Preview } from './preview.js';

type Type = OverlayEdit['type'];

const TYPES: Choice<Type>[] = [
  ['synonym', 'Synonym'],
  ['concept', 'Narrower skill'],
  ['parent', 'Broader skill'],
  ['related', 'Related skill'],
];
const DEGREES: Choice[] = [
  ['0.9', 'Almost always (90%)'],
  ['0.7', 'Usually (70%)'],
  ['0.5', 'Half the time (50%)'],
  ['0.3', 'Sometimes (30%)'],
];
const NOTES: Partial<Record<Type, string>> = {
  synonym: 'The name will be understood in searches, in pasted texts and in new profiles.',
  related: 'It changes only the scores of measures that count similar or suggested skills.',
};

export function EditForm({ concept }: { concept: ConceptRef }) {
  const { lang } = useWorkbench();
  const [type, setType] = useState<Type>('synonym');
  const [text, setText] = useState('');
  const [other, setOther] = useState<ConceptRef>();
  const [degree, setDegree] = useState('0.7');
  const [previewed, setPreviewed] = useState<string>();
  const [saved, setSaved] = useState<number>();
  const edits: Record<Type, OverlayEdit | undefined> = {
    synonym: text.trim() ? { type: 'synonym', concept: concept.iri, synonym: text, lang } : undefined,
    concept: text.trim() ? { type: 'concept', parent: concept.iri, label: text, lang } : undefined,
    parent: other && { type: 'parent', concept: concept.iri, parent: other.iri },
    related: other && { type: 'related', concept: concept.iri, related: other.iri, degree: Number(degree) },
  };
  const edit = edits[type];
  const question = {
    synonym: `Another name for ${concept.label}`,
    concept: `A new skill that counts as ${concept.label}`,
    parent: `Whoever has ${concept.label} also has`,
    related: `Whoever has ${concept.label} often has`,
  }[type];
  const submit = (event: Event) => {
    event.preventDefault();
    setSaved(undefined);
    setPreviewed(JSON.stringify(edit));
  };
  const done = (version?: number) => {
    setPreviewed(undefined);
    setSaved(version);
    if (!version) return;
    setText('');
    setOther(undefined);
  };
  return (
    <section class="card stack" aria-label="Add to this concept">
      <div class="between">
        <h2>Add your own</h2>
        <Toggle<Type> label="What to add" value={type} choices={TYPES} onChange={setType} />
      </div>
      <form class="toolbar" onSubmit={submit}>
        {type === 'synonym' || type === 'concept' ? (
          <label class="field grow">
            <span>{question}</span>
            <input type="text" maxLength={300} value={text} onInput={(event) => setText(event.currentTarget.value)} />
          </label>
        ) : (
          <ConceptPicker label={question} shown={other?.label} onPick={setOther} />
        )}
        {type === 'related' && <Select label="How often" value={degree} choices={DEGREES} onChange={setDegree} />}
        <button type="submit" disabled={!edit}>
          Preview
        </button>
      </form>
      {edit && previewed === JSON.stringify(edit) ? (
        <Preview method="POST" path="overlay/edits" input={{ edit }} note={NOTES[type]} onDone={done} />
      ) : (
        <p class={saved ? 'notice good' : 'muted small'} role="status">
          {saved
            ? `Saved as version ${saved}. You can take it back under Local edits.`
            : 'Your additions apply for everybody, and stay when the ontology is imported again.'}
        </p>
      )}
    </section>
  );
}
