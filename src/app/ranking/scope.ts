/** Which profiles a query looks at. */
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Kind, Profile } from '../../model/profile.js';
import { quoted } from '../../model/text.js';
import type { Where } from '../../profiles/segment.js';
import type { Pool } from '../../search/pool.js';
import type { Population } from '../../search/population.js';
import { asList, oneOf, usageError } from '../options.js';

export type Among = 'ingested' | 'ontology' | 'all';

export interface ScopeOptions {
  /** Which requests count. By default the ingested ones, or the ontology's occupations while there are none. */
  among?: Among;
  /** `KEY=VALUE` texts, or values by key. All keys must match, each with one of its values. */
  where?: string | readonly string[] | Record<string, string | number | boolean | readonly string[]>;
}

export interface Scope {
  pools: Pool[];
  among: Among;
  where?: Where;
  warnings: Problem[];
}

export function otherKind({ kind }: Profile): Kind {
  return kind === 'given' ? 'requested' : 'given';
}

export function scopeOf(population: Population, kind: Kind, options: ScopeOptions): Scope {
  const { given, requested, occupations } = population;
  const wanted = oneOf('among', options.among, ['ingested', 'ontology', 'all']);
  const fallback = requested.size > 0 || occupations.size === 0 ? 'ingested' : 'ontology';
  const among = kind === 'given' ? 'ingested' : (wanted ?? fallback);
  const pools =
    kind === 'given'
      ? [given]
      : { ingested: [requested], ontology: [occupations], all: [requested, occupations] }[among];
  const where = parseWhere(options.where);
  const warnings: Problem[] = [];
  if (pools.every(({ size }) => size === 0)) {
    const remedy = kind === 'given' ? 'Ingest candidates first.' : 'Ingest jobs first, or choose others with --among.';
    warnings.push({ code: 'nothing-to-rank', message: `There are no ${kind} profiles to look at.`, remedy });
  }
  for (const key of where?.keys() ?? []) {
    if (pools.some(({ parts }) => parts.some(({ segment }) => segment.hasAttribute(key)))) continue;
    const remedy = 'Check its spelling and letter case.';
    warnings.push({
      code: 'unknown-attribute',
      message: `No ${kind} profile has the attribute ${quoted(key)}.`,
      remedy,
    });
  }
  return { pools, among, where, warnings };
}

function parseWhere(where: ScopeOptions['where']): Where | undefined {
  if (where === undefined || where === null) return undefined;
  // A key with an empty list of values matches nobody.
  const entries =
    typeof where === 'object' && !Array.isArray(where)
      ? Object.entries(where).filter(([, values]) => values !== undefined)
      : asList<unknown>(where).map((text) => splitPair(String(text)));
  const parsed = new Map<string, string[]>();
  for (const [name, values] of entries) {
    const key = name.normalize();
    parsed.set(key, [...(parsed.get(key) ?? []), ...asList(values).map((value) => String(value).trim().normalize())]);
  }
  return parsed.size > 0 ? parsed : undefined;
}

function splitPair(text: string): string[] {
  const cut = text.indexOf('=');
  if (cut < 1) throw usageError(`--where cannot be ${quoted(text)}.`, 'Write KEY=VALUE, as in region=AT31.');
  return [text.slice(0, cut).trim(), text.slice(cut + 1)];
}

/** Nothing can be ranked for a profile of which the current ontology knows nothing. */
export function checkRankable({ id, nodes, lapsed = [] }: Profile): void {
  if (nodes.length > 0) return;
  throw new LatticematchError(
    'empty-profile',
    `Nothing that ${quoted(id)} states is in the current ontology. ${lapsed[0]}`,
    {
      remedy: 'Ingest it again with current concepts, or roll the ontology back.',
    },
  );
}
