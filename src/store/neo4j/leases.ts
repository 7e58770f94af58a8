/**
 * The right to do a bulk run (`store`) or to write the graph (`graph`). A lease lapses when its holder stops renewing
 * it. Safety does not rest on that: every write of a holder first checks, under a lock, that it is still the owner.
 */
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { LatticematchError } from '../../model/errors.js';
import { type Connection, locked, type Parameters, type Run } from './connection.js';

export type LeaseName = 'store' | 'graph';

/** By the server's clock. */
const LAPSE_MS = 6000;

export interface Holder {
  token: string;
  beat: number;
  host: string;
  pid: number;
  /** Where `pid` has its meaning, on systems that say. */
  machine?: string;
  alive: boolean;
}

export interface Lease {
  token: string;
  /** Runs a statement that has the state's node as `s`, and returns at least one row, unless the lease is lost. */
  write: Run;
  /** Stops renewing it, for a holder that has given it up in a statement of its own. */
  forget(): void;
  /** Never fails: a lease that cannot be given up lapses. */
  release(): Promise<void>;
}

export const FENCE = `MATCH (s:LatticematchState {name: $lease}) ${locked('s')} WHERE s.owner = $token`;

export const GIVE_UP = `MATCH (l:LatticematchLease {name: $lease}) ${locked('l')}
  WHERE l.token = $token SET l = {name: $lease, token: ''}`;

export class Leases {
  private readonly connection: Connection;
  private heartbeat?: Worker;

  constructor(connection: Connection) {
    this.connection = connection;
  }

  async holder(lease: LeaseName): Promise<Holder | undefined> {
    const [row] = await this.connection.read<{ holder: Holder }>(
      `MATCH (l:LatticematchLease {name: $lease}) WHERE l.token <> ''
       RETURN l {.*, alive: l.beat > timestamp() - $lapse} AS holder`,
      { lease, lapse: LAPSE_MS },
    );
    return row && { ...row.holder, alive: row.holder.alive && !hasExited(row.holder) };
  }

  /** Takes the lease if it is free, or held by `dead` and not renewed since. Undefined if somebody else was quicker. */
  async take(name: LeaseName, dead: Holder | undefined, lost: () => LatticematchError): Promise<Lease | undefined> {
    const { write } = this.connection;
    const own = { lease: name, token: crypto.randomUUID() };
    const taken = await write(
      `MERGE (l:LatticematchLease {name: $lease}) ${locked('l')}
       WHERE coalesce(l.token, '') = '' OR l.token = $dead.token AND l.beat = $dead.beat
       SET l += $holder, l.token = $token, l.beat = timestamp(), l.since = datetime()
       MERGE (s:LatticematchState {name: $lease}) SET s.owner = $token RETURN 1`,
      {
        ...own,
        dead: { token: dead?.token ?? '', beat: dead?.beat ?? 0 },
        holder: { host: hostname(), pid: BigInt(process.pid), machine: machine() ?? null },
      },
    );
    if (taken.length === 0) return undefined;
    this.tell(own, true);
    let held = true;
    const forget = () => {
      held = false;
      this.tell(own, false);
    };
    return {
      token: own.token,
      async write<Row>(statement: string, parameters?: Parameters) {
        const rows = await write<Row>(`${FENCE}\n${statement}`, { ...parameters, ...own });
        if (rows.length === 0) throw lost();
        return rows;
      },
      forget,
      async release() {
        if (!held) return;
        forget();
        await write(GIVE_UP, own).catch(() => {});
      },
    };
  }

  async close(): Promise<void> {
    await this.heartbeat?.terminate();
    this.heartbeat = undefined;
  }

  /** A thread renews leases, because the main one may compute for longer than they last. */
  private tell(own: { lease: LeaseName; token: string }, held: boolean): void {
    if (held && !this.heartbeat) {
      const script = new URL('../../../dist/store/neo4j/heartbeat.js', import.meta.url);
      this.heartbeat = new Worker(script, { workerData: this.connection.address, execArgv: [] });
      this.heartbeat.on('error', () => {
        this.heartbeat = undefined;
      });
      this.heartbeat.unref();
    }
    this.heartbeat?.postMessage({ ...own, held });
  }
}

/** Spares the wait for a lapse where the holder was a process of this machine. */
function hasExited(holder: Holder): boolean {
  if (holder.machine === undefined || holder.machine !== machine()) return false;
  try {
    process.kill(holder.pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Containers can share a host name and not their process numbers. */
function machine(): string | undefined {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${hostname()} ${boot} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return undefined;
  }
}
