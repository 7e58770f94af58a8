/** Tables that look sound, and would give someone the wrong values or let a sync delete them. */
import { describe, expect, it } from 'vitest';
import { open } from '../../src/index.js';
import { cellText } from '../../src/io/xlsx-cells.js';
import { content, read } from '../support/drafts.js';
import { turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const { file, fresh } = scratch();
const records = async (...lines) => content((await read(lines.join('\n'), { kind: 'given' })).records);
const outcomes = async (...lines) =>
  (await records(...lines)).map(({ id, problem }) => id ?? [problem.code, problem.id]);

describe('an empty cell beyond the header', () => {
  const HEADER = 'profile,concept,years,attr.region';

  it.each(['ben,Java,2,5,', 'ben,Java, Git,,'])('shows that the cells of %s have slipped', async (row) => {
    expect(await outcomes(HEADER, 'ana,SQL,3,AT', row)).toEqual(['ana', ['too-many-cells', 'ben']]);
  });

  it('is a stray comma where nothing reads as cut in two, or where every row has it', async () => {
    expect(await outcomes(HEADER, 'ana,SQL,3,AT', 'ben,Java,2,AT,')).toEqual(['ana', 'ben']);
    expect(await records(HEADER, 'ana,SQL,3,4,', ',,,', 'ben,Java,2,5,')).toMatchObject([
      { attributes: { region: '4' } },
      { attributes: { region: '5' } },
    ]);
  });
});

describe('a second header', () => {
  const FIRST = ['profile,concept,years,importance', 'ana,SQL,3,1'];

  it('is passed over in another case', async () => {
    expect(await outcomes(...FIRST, 'Profile,Concept,Years', 'ben,Git,2')).toEqual(['ana', 'ben']);
  });

  it.each(['profile,concept,importance,years', 'concept,profile', 'id,skill,must'])('is refused as %s', async (row) => {
    await expect(records(...FIRST, row, 'ben,Git,2,5')).rejects.toMatchObject({ code: 'second-header', line: 3 });
  });
});

it('takes ids that only look damaged', async () => {
  const ids = ['#12', '#ABC', '1E5', '12E10', 'Doe; Jane'];
  expect(await outcomes('profile,concept', ...ids.map((id) => `${id},SQL`))).toEqual(ids.sort());
});

it('shows a number in an East Asian date format as a date', () => {
  expect(cellText('45779', 'n', 0, { strings: [], formats: [56], epoch1904: false })).toBe('2025-05-02');
});

it('deletes nobody, and stores nobody in part, for a row whose id is lost', async () => {
  const kb = await open(fresh());
  await kb.import([file('order.ttl', turtleOf({ Java: [], Git: [] }))]);
  const others = ['a', 'b', 'c', 'd', 'e'].map((id) => `${id},,Java`);
  const ingest = (header, ...rows) =>
    kb.ingest([file('people.csv', [header, ...rows].join('\n'))], { kind: 'given', sync: true, force: true });
  await ingest('profile,label,concept', ...others, 'jo,,Java', 'jo,,Git');
  for (const [row, code] of [
    ['#N/A,,Java', 'invalid-id'],
    ['1.23457E+11,,Java', 'invalid-id'],
    ['jo;;Java', 'unsplit-row'],
    ['"jo,,Java"', 'unsplit-row'],
  ]) {
    const result = await ingest('profile,label,concept', ...others, row);
    expect(result).toMatchObject({ stored: 0, deleted: 0, problems: [{ code, line: 7 }] });
  }
  for (const rows of [[], [',jo,Git']]) {
    const result = await ingest('label,profile,concept', ',a,Java', ...rows, 'Doe, Jo,jo,Java');
    expect(result).toMatchObject({ stored: 0, deleted: 0, warnings: [{ code: 'sync-skipped' }] });
  }
  expect((await kb.profile('jo')).concepts).toHaveLength(2);
  await kb.close();
});
