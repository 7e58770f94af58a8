import { useState } from 'preact/hooks';
import type { ExtractResult } from '../../app/workbench/extract.js';
import { useQuery } from '../lib/query.js';
import { KIND, type Side, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Heading, Toggle } from '../ui/controls.js';
import { Loaded } from '../ui/states.js';
import { Review } from './review.js';

/** The text outlasts a visit to another screen, but is never put in the link or in storage: it may be a CV. */
let remembered = '';

export function Paste() {
  const { params, lang } = useWorkbench();
  const side = params.get('side') === 'person' ? 'person' : 'job';
  const [text, setText] = useState(remembered);
  const [sent, setSent] = useState<string>();
  remembered = text;
  const query = useQuery<ExtractResult>(
    'POST',
    'extract',
    sent === undefined ? undefined : { text: sent, kind: KIND[side], lang },
  );
  const what = side === 'job' ? 'job ad' : 'CV';
  const submit = (event: Event) => {
    event.preventDefault();
    setSent(text);
    query.retry();
  };
  const open = async (file?: File) => {
    const content = await file?.text();
    if (content !== undefined && !/^%PDF-|\0/.test(content)) setText(content);
    setSent(content);
  };
  return (
    <>
      <Heading title={`Paste a ${what}`} lead="The skills that it mentions are marked for you to confirm.">
        <Toggle<Side>
          label="Kind of text"
          value={side}
          choices={[
            ['job', 'Job ad'],
            ['person', 'CV'],
          ]}
          onChange={(other) => update({ side: other })}
        />
      </Heading>
      {!query.data && (
        <form class="card stack" onSubmit={submit}>
          <label class="field">
            <span>Text of the {what}</span>
            <textarea
              rows={14}
              required
              value={text}
              placeholder="We are looking for someone with 3+ years of Java and good English…"
              onInput={(event) => setText(event.currentTarget.value)}
            />
          </label>
          <div class="actions">
            <button type="submit" class="primary" disabled={query.loading}>
              Find the skills
            </button>
            <label class="button">
              Open a text file or saved page
              <input
                type="file"
                class="unseen"
                accept=".txt,.md,.html,.htm,.json,.jsonld,text/*"
                onChange={(event) => open(event.currentTarget.files?.[0])}
              />
            </label>
            <span class="muted small">The text is not stored.</span>
          </div>
        </form>
      )}
      <Loaded query={query}>
        {(result) => <Review key={result.profile.kind} result={result} side={side} onEdit={() => setSent(undefined)} />}
      </Loaded>
    </>
  );
}
