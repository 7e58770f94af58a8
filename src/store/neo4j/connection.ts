/**
 * One driver, and its failures in our words. Nearly every write is a single statement, which the server finishes
 * without the client, so a client that stalls holds no lock.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import neo4j, { type Driver, type QueryResult, type Session } from 'neo4j-driver';
import { LatticematchError, messageOf } from '../../model/errors.js';
import type { Address } from './address.js';

/** Numbers are sent as floats and bigints as integers. Both come back as numbers. */
export type Parameters = Record<string, unknown>;
export type Run = <Row>(statement: string, parameters?: Parameters) => Promise<Row[]>;

const CONNECT_MS = 5000;
/** The longest that a stalled client can keep a transaction of several statements open. */
const TRANSACTION_MS = 20_000;
const ATTEMPTS = 8;

/** After these the transaction has certainly been rolled back. */
const REPEATABLE = /DeadlockDetected|Transaction\.Outdated|NotALeader|EquivalentSchemaRule|EntityNotFound/;
const DISCONNECTED = /ServiceUnavailable|SessionExpired|acquisition timed out/i;

export class Connection {
  readonly address: Address;
  private driver?: Driver;
  private reached = false;

  constructor(address: Address) {
    this.address = address;
  }

  /** For a statement without effects, which may be sent again if a pooled connection turns out to be dead. */
  readonly read: Run = (statement, parameters) =>
    this.inSession(true, async (session) => rowsOf(await session.run(boxed(statement, parameters))));

  readonly write: Run = (statement, parameters) =>
    this.inSession(false, async (session) => rowsOf(await session.run(boxed(statement, parameters))));

  /** `work` may be started again. */
  transaction<T>(work: (run: Run) => Promise<T>): Promise<T> {
    return this.inSession(false, async (session) => {
      const transaction = await session.beginTransaction({ timeout: TRANSACTION_MS });
      const result = await work(async (statement, parameters) =>
        rowsOf(await transaction.run(boxed(statement, parameters))),
      );
      await transaction.commit();
      return result;
    });
  }

  async close(): Promise<void> {
    await this.driver?.close();
    this.driver = undefined;
  }

  /** Everything goes to a cluster's leader, so that every process sees a commit as soon as it is made. */
  private async inSession<T>(harmless: boolean, work: (session: Session) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      let session: Session | undefined;
      try {
        this.driver ??= createDriver(this.address);
        const bookmarkManager = this.driver.executeQueryBookmarkManager;
        session = this.driver.session({ database: this.address.database, bookmarkManager, fetchSize: -1 });
        const result = await work(session);
        this.reached = true;
        return result;
      } catch (error) {
        if (error instanceof LatticematchError) throw error;
        const text = textOf(error);
        const unsent = harmless ? DISCONNECTED.test(text) : /acquisition timed out/i.test(text);
        const again = REPEATABLE.test(text) ? attempt < ATTEMPTS : unsent && this.reached && attempt === 1;
        if (!again) throw this.explain(error);
        await sleep(Math.random() * 10 * 2 ** attempt);
      } finally {
        await session?.close().catch(() => {});
      }
    }
  }

  private explain(error: unknown): LatticematchError {
    const { location, username, password } = this.address;
    const text = textOf(error);
    const fail = (code: string, reason: string, remedy: string) =>
      new LatticematchError(code, `Neo4j at ${location} ${reason}.`, { remedy, fault: 'unavailable', cause: error });
    if (/Security\.(Unauthorized|AuthenticationRateLimit|CredentialsExpired)/.test(text)) {
      const reason = /Expired/.test(text)
        ? `wants a new password for the user ${username}`
        : `refused the user ${username}${password === undefined ? ', for whom no password was given' : ''}`;
      return fail('store-unauthorized', reason, 'Set NEO4J_USERNAME and NEO4J_PASSWORD to a valid login.');
    }
    if (/DatabaseNotFound/.test(text)) {
      return fail('unknown-database', 'has no such database', 'Check NEO4J_DATABASE. Community has only "neo4j".');
    }
    const said = messageOf(error).split('\n')[0].replace(/\.$/, '');
    if (/Forbidden|ReadOnly|AccessMode/.test(text)) {
      return fail('store-not-writable', `does not allow this: ${said}`, 'Use a login and a database that may write.');
    }
    if (/OutOfMemory|MemoryLimit/.test(text)) {
      return fail('store-out-of-memory', 'ran out of memory', 'Give it a heap of 1 GB or more, and run this again.');
    }
    if (DISCONNECTED.test(text) || /DatabaseUnavailable|Terminated|responded HTTP/.test(text)) {
      const detail = /\b(E[A-Z_]{4,}|certificate|timed out|HTTP)\b/.exec(said)?.[1];
      return fail(
        'store-unreachable',
        `${this.reached ? 'stopped answering' : 'cannot be reached'}${detail ? ` (${detail})` : ''}`,
        this.reached
          ? 'Run this again when it is back. A write that was under way is stored whole or not at all.'
          : 'Check that it is running, that this is its Bolt port, and whether it needs TLS (neo4j+s://).',
      );
    }
    return fail('store-failed', `failed: ${said}`, 'See its log, and try again. It must be Neo4j 5.26 or newer.');
  }
}

function createDriver({ url, username, password }: Address): Driver {
  return neo4j.driver(url, password === undefined ? undefined : neo4j.auth.basic(username, password), {
    connectionTimeout: CONNECT_MS,
    connectionAcquisitionTimeout: CONNECT_MS + 1000,
    disableLosslessIntegers: true,
    notificationFilter: { minimumSeverityLevel: 'OFF' },
    telemetryDisabled: true,
    userAgent: 'latticematch',
  });
}

/**
 * Neo4j plans a statement again for each order of size of a list among its parameters, which can take longer than
 * running it. So all parameters go in one map.
 */
function boxed(statement: string, all: Parameters = {}): { text: string; parameters: Parameters } {
  return { text: statement.replaceAll('$', () => '$all.'), parameters: { all } };
}

/** Finds a node by a unique property. Without the hint, a plan made for an empty database may scan a full one. */
export function seek(node: string, label: string, property: string, value: string): string {
  return `MATCH (${node}:${label} {${property}: ${value}}) USING INDEX ${node}:${label}(${property})`;
}

/**
 * Takes a node's write lock, so that what is read from it afterwards holds until the commit. Setting a property to
 * itself does not do that: Neo4j may read the value first, and write it back over a newer one.
 */
export function locked(node: string): string {
  return `SET ${node}.lock = true REMOVE ${node}.lock WITH ${node}`;
}

function rowsOf<Row>({ records }: QueryResult): Row[] {
  return records.map((record) => record.toObject() as Row);
}

function textOf(error: unknown): string {
  return `${(error as { code?: string }).code} ${messageOf(error)}`;
}

/** Cuts items into batches whose sizes add up to about `limit`. */
export function* batches<T>(items: Iterable<T>, limit: number, sizeOf: (item: T) => number = () => 1): Generator<T[]> {
  let batch: T[] = [];
  let size = 0;
  for (const item of items) {
    batch.push(item);
    size += sizeOf(item);
    if (size < limit) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
