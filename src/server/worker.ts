/** The process behind a lane: it runs one call of the library at a time, and ends when the server lets go of it. */
import { open } from '../app/knowledge-base.js';
import { LatticematchError } from '../model/errors.js';
import type { Call, Outcome } from './lanes.js';

let opened: ReturnType<typeof open> | undefined;

async function perform({ path, args }: Call): Promise<Outcome> {
  try {
    opened ??= open().catch((error) => {
      opened = undefined;
      throw error;
    });
    const method = path.reduce<unknown>((owner, name) => (owner as Record<string, unknown>)[name], await opened);
    return { result: await (method as (...args: unknown[]) => Promise<unknown>)(...args) };
  } catch (error) {
    if (!(error instanceof LatticematchError))
      return { failed: error instanceof Error ? error : new Error(String(error)) };
    const { code, reason, remedy, fault, details, line, column } = error;
    return { refused: { code, reason, remedy, fault, details, line, column } };
  }
}

// Ctrl-C reaches the whole process group, but the server first finishes the requests that are under way.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
process.on('message', async (call: Call) => {
  const outcome = await perform(call);
  if (process.connected) process.send?.(outcome);
});
process.on('disconnect', () => process.exit());
