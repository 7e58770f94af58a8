/** The thread that renews the leases of its process. */
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import type { Connection } from './connection.js';

const BEAT_MS = 700;
const tokens = new Set<string>();
let connection: Connection | undefined;

parentPort?.on('message', ({ token, held }: { token: string; held: boolean }) => {
  if (held) tokens.add(token);
  else tokens.delete(token);
});

for (;;) {
  await sleep(BEAT_MS);
  if (tokens.size === 0) continue;
  // Most leases are given up before the driver is worth loading.
  connection ??= new (await import('./connection.js')).Connection(workerData);
  for (const token of [...tokens]) {
    const renew = `MATCH (l:LatticematchLease {token: $token}) SET l.token = l.token
      WITH l WHERE l.token = $token SET l.beat = timestamp()`;
    // The holder hears of a failure from its own next statement.
    await connection.write(renew, { token }).catch(() => {});
  }
}
