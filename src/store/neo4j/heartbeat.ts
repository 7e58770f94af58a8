/** The thread that renews the leases of its process. */
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import type { Connection } from './connection.js';

const BEAT_MS = 700;
const leases = new Map<string, string>();
let connection: Connection | undefined;

parentPort?.on('message', ({ lease, token, held }: { lease: string; token: string; held: boolean }) => {
  if (held) leases.set(token, lease);
  else leases.delete(token);
});

for (;;) {
  await sleep(BEAT_MS);
  if (leases.size === 0) continue;
  // Most leases are given up before the driver is worth loading.
  const { Connection, locked } = await import('./connection.js');
  connection ??= new Connection(workerData);
  const renew = `MATCH (l:LatticematchLease {name: $lease}) ${locked('l')} WHERE l.token = $token SET l.beat = timestamp()`;
  // The holder hears of a failure from its own next statement.
  for (const [token, lease] of [...leases]) await connection.write(renew, { lease, token }).catch(() => {});
}
