import { type Side, subjectOf, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Heading, Toggle } from '../ui/controls.js';
import { Composer } from './composer.js';
import { Ranking } from './ranking.js';

export function Find() {
  const { params } = useWorkbench();
  const side = params.get('side') === 'person' ? 'person' : 'job';
  const subject = subjectOf(params, side);
  return (
    <>
      <Heading
        title={side === 'job' ? 'Find candidates' : 'Find jobs'}
        lead={`Choose or describe a ${side === 'job' ? 'job' : 'candidate'}. The ranking follows every change.`}
      >
        <Toggle<Side>
          label="What to find"
          value={side}
          choices={[
            ['job', 'Candidates for a job'],
            ['person', 'Jobs for a candidate'],
          ]}
          onChange={(other) => update({ side: other, where: undefined, among: undefined })}
        />
      </Heading>
      <div class="split" key={side}>
        <Composer subject={subject} />
        <Ranking subject={subject} />
      </div>
    </>
  );
}
