/**
 * Pages through an endpoint by key. A short answer proves nothing, since servers cut at a row cap without a word:
 * keys end only with an empty page, and a key's rows are taken only when there are as many as were counted.
 */
import { detached } from '../../io/text.js';
import { LatticematchError } from '../../model/errors.js';
import type { Endpoint } from './endpoint.js';
import type { Spool } from './spool.js';
import { isWritableIri, lexicalForm, quoted, type Solution, type TermKey } from './terms.js';

/** A graph pattern, with what a query needs around it. */
export interface Pattern {
  prologue?: string;
  dataset?: string;
  where: string;
  /** The name of the variable by which solutions belong together. */
  key: string;
}

export interface Relation extends Pattern {
  /** The key is among them. */
  variables: string[];
  /** Some solutions may leave the key unbound. */
  keyOptional?: boolean;
}

/** All rows of a key, from one answer; or their number, if the server will not give so many at once. */
export type Group = Solution[] | number;

export interface Pager {
  countKeys(pattern: Pattern): Promise<number>;
  /** Whether some solutions have a blank node or nothing as their key, and so are out of reach. */
  hasNameless(pattern: Pattern): Promise<boolean>;
  /** Each key once, a few hundred at a time. */
  keys(pattern: Pattern): AsyncIterable<TermKey[]>;
  /** A key without rows is left out. */
  groups(relation: Relation, keys: TermKey[]): Promise<Map<TermKey, Group>>;
}

const KEYS_IN_A_QUERY = 250;
const ALTERNATIVES_IN_A_QUERY = 20;
/** Virtuoso sorts no more (SR353). */
const LARGEST_SORT = 10_000;
const TRIES_FOR_ONE_KEY = 3;
/** Ours, beside the user's variables. */
const COUNT = 'latticematch_count';

/** `pageSize` is the most rows to ask for at once. */
export function createPager(endpoint: Endpoint, pageSize: number, spool: Spool): Pager {
  let budget = pageSize;
  let lastCut = 0;

  async function count(pattern: Pattern, what: string, filter: string): Promise<number> {
    const query = queryOf(pattern, `(COUNT(${what}) AS ?${COUNT})`, `${pattern.where} FILTER(${filter})`);
    const [row] = await endpoint.select(query, [COUNT]);
    return row ? countIn(row[0], endpoint) : 0;
  }

  async function* keys(pattern: Pattern): AsyncGenerator<TermKey[]> {
    const key = `?${pattern.key}`;
    // A server whose order differs from its comparison would repeat keys, and so hide those that it skips.
    const seen = new Set<TermKey>();
    for (let after = ''; ; ) {
      const where = `${pattern.where} FILTER(${isNamed(key)}${after})`;
      const order = `ORDER BY STR(${key}) LIMIT ${Math.min(pageSize, LARGEST_SORT)}`;
      const page = (await endpoint.select(queryOf(pattern, `DISTINCT ${key}`, where, order), [pattern.key])).flat();
      const fresh = page.map(detached).filter((each) => each !== '' && seen.size < seen.add(each).size);
      if (fresh.length === 0) return;
      yield* chunksOf(fresh);
      const last = lexicalForm(page[page.length - 1]);
      // Virtuoso compares an IRI with text beyond ASCII wrongly, unless the IRI is first made into new text.
      after = ` && ${isAscii(last) ? `STR(${key})` : `CONCAT(STR(${key}), "")`} > ${quoted(last)}`;
    }
  }

  /** The counts can be cut too, so those that are missing are asked for again until none comes. */
  async function countRows(relation: Relation, keys: TermKey[]): Promise<Map<TermKey, number>> {
    const counts = new Map<TermKey, number>();
    for (let open = new Set(keys), before = 0; open.size > 0 && open.size !== before; ) {
      before = open.size;
      const projection = `?${relation.key} (COUNT(*) AS ?${COUNT})`;
      const query = queryOf(relation, projection, restricted(relation, [...open]), `GROUP BY ?${relation.key}`);
      for (const [key, count] of await endpoint.select(query, [relation.key, COUNT])) {
        if (open.delete(key)) counts.set(key, countIn(count, endpoint));
      }
    }
    return counts;
  }

  /** One request. It gives the keys whose rows all came. */
  async function fetchWhole(relation: Relation, keys: TermKey[], counts: Map<TermKey, number>) {
    const { variables } = relation;
    const query = queryOf(relation, variables.map((name) => `?${name}`).join(' '), restricted(relation, keys));
    const rows = (await (keys.length > 1 ? endpoint.trySelect : endpoint.select)(query, variables)) ?? [];
    const column = variables.indexOf(relation.key);
    const found = new Map(keys.map((key) => [key, [] as Solution[]]));
    for (const row of rows) found.get(row[column])?.push(row);
    for (const [key, group] of found) if (group.length !== counts.get(key)) found.delete(key);
    if (found.size < keys.length && rows.length > 0) {
      // Twice the same length is the server's cap; once may be chance.
      if (rows.length === lastCut) budget = Math.min(budget, lastCut);
      lastCut = rows.length;
    }
    await spool.keep(relation.where, found);
    return found;
  }

  async function fill(groups: Map<TermKey, Group>, relation: Relation, keys: TermKey[], tries = 1): Promise<void> {
    const counts = await countRows(relation, keys);
    const queue: TermKey[] = [];
    for (const [key, count] of counts) {
      const kept = await spool.recall(relation.where, key);
      if (kept?.length === count) groups.set(key, kept);
      else if (count > 0) queue.push(key);
    }
    while (queue.length > 0) {
      let rows = 0;
      const end = queue.findIndex((key) => {
        rows += counts.get(key) ?? 0;
        return rows > budget;
      });
      const batch = queue.splice(0, end < 0 ? queue.length : Math.max(end, 1));
      const found = await fetchWhole(relation, batch, counts);
      for (const [key, group] of found) groups.set(key, group);
      // The others were cut off, or have changed since they were counted.
      const missing = batch.filter((key) => !found.has(key));
      if (missing.length === 0) continue;
      if (batch.length === 1) {
        if (tries < TRIES_FOR_ONE_KEY) await fill(groups, relation, missing, tries + 1);
        else groups.set(batch[0], counts.get(batch[0]) ?? 0);
      } else for (const half of chunksOf(missing, Math.ceil(missing.length / 2))) await fill(groups, relation, half);
    }
  }

  return {
    keys,
    countKeys: (pattern) => count(pattern, `DISTINCT ?${pattern.key}`, isNamed(`?${pattern.key}`)),
    hasNameless: async (pattern) =>
      (await count(pattern, '*', `!BOUND(?${pattern.key}) || isBlank(?${pattern.key})`)) > 0,
    async groups(relation, keys) {
      const groups = new Map<TermKey, Group>();
      for (const chunk of askableChunks(relation, keys)) await fill(groups, relation, chunk);
      return groups;
    },
  };
}

function queryOf({ prologue = '', dataset = '' }: Pattern, projection: string, where: string, modifiers = ''): string {
  return `${prologue}\nSELECT ${projection} ${dataset}\nWHERE { ${where} } ${modifiers}`;
}

function isNamed(variable: string): string {
  return `BOUND(${variable}) && !isBlank(${variable})`;
}

/**
 * Literals go by their text, since servers disagree on whether "a" is "a"^^xsd:string. So does a key that may be
 * unbound: VALUES would join a solution without it to every key, and give one person's rows to all.
 */
function goesByText({ keyOptional }: Relation, key: TermKey): boolean {
  return keyOptional === true || !isWritableIri(key);
}

function restricted(relation: Relation, keys: TermKey[]): string {
  const { where, key } = relation;
  if (!keys.some((each) => goesByText(relation, each)))
    return `VALUES ?${key} { ${keys.map((iri) => `<${iri}>`).join(' ')} } ${where}`;
  const texts = keys.map((each) => quoted(lexicalForm(each)));
  if (keys.every(isAscii)) return `${where} FILTER(STR(?${key}) IN (${texts.join(', ')}))`;
  // Virtuoso's IN finds no text beyond ASCII.
  return `${where} FILTER(${texts.map((text) => `STR(?${key}) = ${text}`).join(' || ')})`;
}

/** Each chunk holds keys that `restricted` asks for in one way. */
function askableChunks(relation: Relation, keys: TermKey[]): TermKey[][] {
  const texts = keys.filter((key) => goesByText(relation, key));
  return [
    ...chunksOf(keys.filter((key) => !goesByText(relation, key))),
    ...chunksOf(texts.filter(isAscii)),
    ...chunksOf(
      texts.filter((key) => !isAscii(key)),
      ALTERNATIVES_IN_A_QUERY,
    ),
  ];
}

function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

function chunksOf(keys: TermKey[], size = KEYS_IN_A_QUERY): TermKey[][] {
  return Array.from({ length: Math.ceil(keys.length / size) }, (_, at) => keys.slice(at * size, (at + 1) * size));
}

function countIn(term: TermKey, { name }: Endpoint): number {
  if (/^\d+$/.test(lexicalForm(term))) return Number(lexicalForm(term));
  throw new LatticematchError('endpoint-unavailable', 'The endpoint answered a COUNT without a number.', {
    remedy: 'Check that it supports SPARQL 1.1.',
    fault: 'unavailable',
    file: name,
  });
}
