/** `run`: a night's work from one file. Each step is all or nothing on its own. */
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { LatticematchError, messageOf, type Problem } from '../../model/errors.js';
import { openSession } from '../knowledge-base.js';
import type { ImportResult } from '../ontology/result.js';
import type { IngestResult } from '../profiles/ingest.js';
import type { Session } from '../session.js';
import { type Status, status } from '../status.js';
import { readPipelineFile } from './file.js';
import { type RunOptions, type Step, stepsOf } from './steps.js';

export type { RunOptions };

export interface StepResult extends Pick<Step, 'step' | 'sources'> {
  status: 'done' | 'failed' | 'skipped';
  seconds?: number;
  result?: ImportResult | IngestResult;
  error?: Problem;
}

export interface RunResult {
  pipeline: string;
  /** `running` is seen only in the summary file: of a run that is under way, or that was killed. */
  status: 'running' | 'done' | 'set-aside' | 'failed';
  exitCode?: number;
  startedAt: string;
  finishedAt?: string;
  steps: StepResult[];
  /** The first failure. */
  error?: Problem;
  /** The store at the end. */
  store?: Omit<Status, 'versions'>;
  warnings: Problem[];
}

/** Without a session, it opens the store that the file names. A failed step is in the result; a faulty file throws. */
export async function runPipeline(
  given: Session | undefined,
  file: string,
  options: RunOptions = {},
): Promise<RunResult> {
  const { dryRun, force, onProgress } = options;
  const folder = dirname(resolve(file));
  const run: RunResult = {
    pipeline: resolve(file),
    status: 'running',
    startedAt: new Date().toISOString(),
    steps: [],
    warnings: [],
  };
  const { summary, check, fault } = await readPipelineFile(file);
  const save = async () => (summary && !dryRun ? writeSummary(resolve(folder, summary), run) : undefined);
  // First of all, so that yesterday's "done" never outlives a killed run, and a bad path shows before the work.
  await save();
  let session = given;
  try {
    const pipeline = check();
    const steps = stepsOf(pipeline, folder, fault);
    const store = pipeline.store && (pipeline.store.includes('://') ? pipeline.store : resolve(folder, pipeline.store));
    session ??= await openSession(store);
    if (given && store && resolve(store) !== resolve(given.store.location)) run.warnings.push(overridden(given, file));
    let stopped = false;
    for (const { step, sources, run: call } of steps) {
      const outcome: StepResult = { step, sources, status: 'skipped' };
      run.steps.push(outcome);
      if (stopped || (dryRun && step === 'ingest')) continue;
      const start = performance.now();
      try {
        outcome.result = await call(session, { dryRun, force, onProgress });
        outcome.status = 'done';
      } catch (error) {
        if (!(error instanceof LatticematchError)) throw error;
        Object.assign(outcome, { status: 'failed', error: error.toProblem() });
        fail(run, error);
        stopped = !pipeline.continueOnError || error.code === 'store-busy';
      }
      outcome.seconds = Math.round(performance.now() - start) / 1000;
    }
    if (!run.error) await succeed(run, session);
    return run;
  } catch (error) {
    fail(run, error);
    throw error;
  } finally {
    run.finishedAt = new Date().toISOString();
    await save().finally(() => (given ? undefined : session?.close()));
  }
}

async function succeed(run: RunResult, session: Session): Promise<void> {
  const { versions: _, ...store } = await status(session);
  const setAside = run.steps.some(({ result }) => result && 'rejected' in result && result.rejected > 0);
  Object.assign(run, { store, status: setAside ? 'set-aside' : 'done', exitCode: setAside ? 4 : 0 });
}

function fail(run: RunResult, error: unknown): void {
  const known = error instanceof LatticematchError ? error : undefined;
  run.status = 'failed';
  run.error ??= known?.toProblem() ?? { code: 'internal-error', message: messageOf(error) };
  run.exitCode ??= known?.exitCode ?? 3;
}

/** By a rename, so that a monitor never reads half of it. */
async function writeSummary(path: string, run: RunResult): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(draft, `${JSON.stringify(run, null, 2)}\n`);
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    const done = run.status === 'running' ? 'Nothing was done.' : `The run itself ended as "${run.status}".`;
    throw new LatticematchError('summary-unwritable', `The summary cannot be written: ${messageOf(cause)}.`, {
      remedy: `Check the disk and the folder's permissions. ${done}`,
      fault: 'unavailable',
      file: path,
      cause,
    });
  }
}

function overridden({ store }: Session, file: string): Problem {
  const message = `Its "store" is overridden: this run uses ${store.location}.`;
  return {
    code: 'store-overridden',
    message,
    remedy: "To use the file's, leave out --store and LATTICEMATCH_STORE.",
    file,
  };
}
