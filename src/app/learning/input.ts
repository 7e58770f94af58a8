/** Reads judgments and finds their profiles. */
import { listSources, releaseSources } from '../../io/sources.js';
import { readTable, surplusCells } from '../../io/table.js';
import { grouped, type Judgment, type Judgments, listsOf } from '../../learning/judgments.js';
import { LatticematchError, type Place, type Problem } from '../../model/errors.js';
import type { Kind, Profile } from '../../model/profile.js';
import { counted, listed, quoted } from '../../model/text.js';
import { poolsOf, profileById } from '../../search/population.js';
import { usageError } from '../options.js';
import { pauser } from '../pause.js';
import type { Snapshot } from '../snapshot.js';
import type { JudgmentInput, JudgmentOptions } from './types.js';

export interface Rows {
  file?: string;
  ranked: boolean;
  rows: { given: string; requested: string; value: number; judge?: string; line: number }[];
  problems: Problem[];
}

const PROBLEMS_SHOWN = 20;
/** Sums of larger values could overflow. */
const LARGEST = 1e100;

export async function readRows(input: JudgmentInput): Promise<Rows> {
  if (typeof input === 'string') return readFile(input);
  if (!Array.isArray(input))
    throw usageError('There are no judgments.', 'Pass the path of a table, or a list of rows.');
  const ranked = input.some((row) => row?.rank != null) && input.every((row) => row?.value == null);
  const read: Rows = { ranked, rows: [], problems: [] };
  for (const [at, row] of input.entries())
    addRow(read, at + 1, [row?.given, row?.requested, row?.judge], ranked ? row?.rank : row?.value);
  return read;
}

async function readFile(path: string): Promise<Rows> {
  const sources = await listSources([path]);
  try {
    if (sources.length !== 1) {
      const remedy = 'Name one table. A column "judge" keeps several judges apart in it.';
      throw new LatticematchError('not-one-table', `It holds ${counted(sources.length, 'file')}.`, {
        remedy,
        file: path,
      });
    }
    const required = [
      ['given', 'candidate'],
      ['requested', 'job'],
      ['value', 'rank'],
    ];
    const table = await readTable(sources[0], { required, keepSurplus: true });
    const [given, requested, value] = required.map(([name, other]) =>
      table.column(table.column(name) < 0 ? other : name),
    );
    const judge = table.column('judge');
    const read: Rows = { file: table.file, ranked: table.column('value') < 0, rows: [], problems: [] };
    for await (const rows of table.rows()) {
      for (const row of rows) {
        try {
          if (row.cells.length > table.columns.length) throw surplusCells(table, row);
          addRow(read, row.line, [row.cells[given], row.cells[requested], row.cells[judge]], table.number(row, value));
        } catch (error) {
          if (!(error instanceof LatticematchError)) throw error;
          read.problems.push(error.toProblem());
        }
      }
    }
    return read;
  } finally {
    await releaseSources(sources);
  }
}

function addRow({ file, ranked, rows, problems }: Rows, line: number, names: unknown[], value: unknown): void {
  const [given, requested, judge] = names.map((name) => (['string', 'number'].includes(typeof name) ? `${name}` : ''));
  if (given === '' || requested === '') {
    const message = `The row names no ${given === '' ? 'given' : 'requested'} profile.`;
    problems.push({ code: 'missing-profile', message, remedy: 'Fill in its id.', file, line });
  } else if (typeof value !== 'number' || !(Math.abs(value) <= LARGEST)) {
    const message = `The ${ranked ? 'rank' : 'value'} is ${value == null ? 'empty' : `${quoted(String(value))}, not a usable number`}.`;
    problems.push({ code: 'not-a-number', message, remedy: 'Write a plain number, such as 2.5.', file, line });
  } else rows.push({ given, requested, value, judge: judge || undefined, line });
}

/** Refuses all of them if any row is bad, unless `lenient`. */
export async function resolveRows(
  snapshot: Snapshot,
  { file, ranked, ...read }: Rows,
  options: JudgmentOptions,
): Promise<Judgments & { warnings: Problem[] }> {
  const population = await snapshot.population();
  const problems = [...read.problems];
  const [byName, byId] = [new Map<string, Profile[]>(), new Map<string, Profile>()];
  function find(name: string, kind: Kind, place: Place): Profile | undefined {
    if (!byName.has(name)) {
      const own = profileById(population, name) ?? profileById(population, name.trim().normalize());
      const found = own ? [own] : poolsOf(population).flatMap((pool) => pool.labelled(name));
      for (const profile of found) if (!byId.has(profile.id)) byId.set(profile.id, profile);
      byName.set(
        name,
        found.map(({ id }) => byId.get(id) as Profile),
      );
    }
    const all = byName.get(name) as Profile[];
    const found = all.filter((profile) => profile.kind === kind);
    if (found.length === 1 && found[0].nodes.length > 0) return found[0];
    problems.push({ ...whyNot(name, kind, all, found), ...place });
    return undefined;
  }

  const judges = [...new Set(read.rows.flatMap(({ judge }) => judge ?? []))];
  if (options.judge !== undefined && !judges.includes(options.judge)) {
    const remedy = judges.length > 0 ? `Use one of ${listed(judges, 20)}.` : 'Add a column "judge".';
    throw new LatticematchError('unknown-judge', `No row is by ${quoted(String(options.judge))}.`, { remedy, file });
  }
  const judgments = new Map<string, Judgment>();
  const conflicting = new Set<string>();
  const pause = pauser();
  for (const { value, judge, line, ...names } of read.rows) {
    if (options.judge !== undefined && judge !== options.judge) continue;
    await pause();
    const [given, requested] = [
      find(names.given, 'given', { file, line }),
      find(names.requested, 'requested', { file, line }),
    ];
    if (!given || !requested) continue;
    const key = JSON.stringify([given.id, requested.id, judge]);
    const earlier = judgments.get(key);
    if (!earlier) judgments.set(key, { given, requested, value, judge, line });
    else if (earlier.value !== value) {
      const message = `${given.id} has ${value} for ${requested.id} here, and ${earlier.value} in line ${earlier.line}.`;
      const remedy = 'Keep one of the two rows, or name their judges in a column "judge".';
      problems.push({ code: 'conflicting-judgments', message, remedy, file, line });
      conflicting.add(key);
    }
  }
  const disputed = [...conflicting].map((key) => judgments.get(key)?.line as number);
  for (const key of conflicting) judgments.delete(key);
  problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  // One judge's fit among several may come to nothing without ending the others.
  const hopeless = judgments.size === 0 && options.judge === undefined;
  if (problems.length > 0 && (!options.lenient || hopeless)) throw refusal(problems, options.lenient);

  const lists = listsOf([...judgments.values()]);
  for (const list of ranked ? lists : []) {
    const worstFirst = [...grouped(list.judgments, ({ value }) => value)].sort(([a], [b]) => b - a);
    for (const [at, [, level]] of worstFirst.entries()) for (const judgment of level) judgment.value = at + 1;
  }
  const warnings = problems.slice(0, PROBLEMS_SHOWN);
  if (problems.length > 0) {
    const lines = [...new Set([...disputed, ...problems.map(({ line }) => line as number)])].sort((a, b) => a - b);
    warnings.push({
      code: 'rows-skipped',
      message: `Skipped ${counted(lines.length, 'row')}: ${listed(lines, 50)}.`,
      file,
    });
  }
  const flagged = [...byId.values()].filter(({ lapsed }) => lapsed).map(({ id }) => id);
  if (flagged.length > 0) {
    const message = `The ontology cannot use all that these profiles state: ${listed(flagged)}.`;
    warnings.push({ code: 'profile-flagged', message, remedy: 'Ingest them again with current concepts.' });
  }
  return { lists, ranked, warnings };
}

function whyNot(name: string, kind: Kind, all: Profile[], found: Profile[]): Problem {
  const problem = (code: string, message: string, remedy: string) => ({ code, message, remedy });
  if (all.length === 0)
    return problem(
      'unknown-profile',
      `No profile has the id or label ${quoted(name)}.`,
      'Check the id, or ingest the profile first.',
    );
  if (found.length === 0)
    return problem(
      'wrong-kind',
      `${quoted(name)} is a ${all[0].kind} profile, where a ${kind} one belongs.`,
      'Put the candidate under "given" and the job under "requested".',
    );
  if (found.length > 1)
    return problem(
      'ambiguous-profile',
      `${quoted(name)} names ${found.length} profiles.`,
      'Name the one that you mean by its id.',
    );
  return problem(
    'empty-profile',
    `Nothing that ${quoted(name)} states is in the current ontology.`,
    'Ingest it again with current concepts.',
  );
}

function refusal(problems: Problem[], lenient?: boolean): LatticematchError {
  const [{ code, message, remedy, file, line }, ...others] = problems;
  const more = others.slice(0, PROBLEMS_SHOWN).map((problem) => `\n  line ${problem.line}: ${problem.message}`);
  if (others.length > PROBLEMS_SHOWN) more.push(`\n  and ${counted(others.length - PROBLEMS_SHOWN, 'more problem')}.`);
  return new LatticematchError(code, message + more.join(''), {
    remedy: `${remedy} ${lenient ? 'No usable row is left.' : 'With --lenient, such rows are skipped.'}`,
    details: { problems: problems.slice(0, 1000) },
    file,
    line,
  });
}
