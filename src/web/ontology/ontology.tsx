import type { ConceptResult } from '../../app/ontology/concept.js';
import type { Branch } from '../../app/workbench/cards.js';
import { useQuery } from '../lib/query.js';
import { update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Heading, Toggle } from '../ui/controls.js';
import { ConceptPicker } from '../ui/pickers.js';
import { Empty, Loaded } from '../ui/states.js';
import { Concept } from './concept.js';
import { EditForm } from './edit-form.js';
import { LocalEdits } from './local-edits.js';
import { Tree } from './tree.js';
import { Versions } from './versions.js';

export function Ontology() {
  const view = useWorkbench().params.get('view') ?? 'browse';
  return (
    <>
      <Heading title="Ontology" lead="The skills and occupations that matching knows, and how they belong together.">
        <Toggle<string>
          label="View"
          value={view}
          choices={[
            ['browse', 'Browse'],
            ['versions', 'Versions'],
            ['edits', 'Local edits'],
          ]}
          onChange={(other) => update({ view: other })}
        />
      </Heading>
      {view === 'versions' ? <Versions /> : view === 'edits' ? <LocalEdits /> : <Browse />}
    </>
  );
}

function Browse() {
  const { params, lang } = useWorkbench();
  const name = params.get('concept') ?? undefined;
  const concept = useQuery<ConceptResult>('GET', 'concept', name ? { name, lang } : undefined);
  const path = useQuery<Branch>('GET', 'browse', name ? { name, lang } : undefined).data?.path ?? [];
  return (
    <div class="split">
      <section class="card stack" aria-label="All concepts">
        <ConceptPicker
          hideLabel
          label="Search the ontology"
          placeholder="Search by name, synonym or code…"
          onPick={({ iri }) => update({ concept: iri })}
        />
        <div class="tree">
          <Tree path={path.map(({ iri }) => iri)} />
        </div>
      </section>
      <div class="stack">
        {!name && (
          <section class="card">
            <Empty title="Pick a concept">
              <p>See what it counts for, what else it is called, and add your own words to it.</p>
            </Empty>
          </section>
        )}
        <Loaded query={concept}>
          {(data) => (
            <>
              <Concept concept={data} path={path.slice(0, -1)} />
              <EditForm key={data.iri} concept={data.base ?? data} />
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}
