import type { RunOptions, RunResult, StepResult } from '../../app/pipeline/run.js';
import { command } from '../command.js';
import { report } from '../output.js';
import { paragraphs } from '../render.js';
import { renderImport } from './ontology.js';
import { renderIngest } from './profiles.js';

const PROBLEMS_SHOWN = 20;

function renderStep({ step, sources, status, result, error }: StepResult): string {
  const outcome = !result
    ? `${status}${error ? ` (${error.code})` : ''}`
    : 'read' in result
      ? renderIngest(result)
      : renderImport(result);
  return `${step} ${sources.join(', ')}\n${outcome.replace(/^(?=.)/gm, '  ')}`;
}

/** What each step would have said as a command of its own. */
function reportSteps({ steps }: RunResult): void {
  for (const { result, error } of steps) {
    for (const warning of result?.warnings.slice(0, PROBLEMS_SHOWN) ?? []) report('warning', warning);
    for (const problem of result && 'problems' in result ? result.problems.slice(0, PROBLEMS_SHOWN) : [])
      report('set aside', problem);
    if (error) report('error', error);
  }
}

export const pipelineCommands = [
  command({
    usage: 'run <pipeline>',
    summary: "Do a night's imports and ingests from one YAML file, and write a JSON summary",
    options: [
      { flags: '--dry-run', help: 'check the file and show what the import would change; store nothing' },
      { flags: '--force', help: 'lift the guards against large removals for this run' },
    ],
    async run({ store, session, onProgress }, [file]: [string], options: RunOptions) {
      const { runPipeline } = await import('../../app/pipeline/run.js');
      const result = await runPipeline(store === undefined ? undefined : await session(), file, {
        ...options,
        onProgress,
      });
      reportSteps(result);
      return result;
    },
    render: ({ steps }) => paragraphs(...steps.map(renderStep)),
    exitCode: ({ exitCode = 0 }) => exitCode,
  }),
];
