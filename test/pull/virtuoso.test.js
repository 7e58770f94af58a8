import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { content, EX, PREFIXES, read } from '../support/drafts.js';
import { scratch } from '../support/scratch.js';
import { hasVirtuoso, startVirtuoso } from '../support/virtuoso.js';
import { people, pulled, QUERY, RICH } from './support.js';

const { file } = scratch();

describe.skipIf(!hasVirtuoso)('a real Virtuoso with a row cap of 1,000', () => {
  let virtuoso;
  beforeAll(async () => {
    virtuoso = await startVirtuoso({ maxRows: 1000 });
  });
  afterAll(() => virtuoso?.stop());
  function serve(name, turtle) {
    const path = file(`${name}.ttl`, turtle);
    virtuoso.load(path, `urn:${name}`);
    return { sparql: virtuoso.url(`urn:${name}`), files: [path] };
  }

  it.each([
    ['more profiles than the cap', 1010, undefined],
    ['pages that end in each script', 12, 2],
  ])('gives %s, whole, whatever the script of their names', async (_, count, pageSize) => {
    const turtle = people(count, (n) => `<${EX}${['p', 'é', 'Z', '漢', '😀', 'ł'][n % 6]}${n}>`);
    const { sparql } = serve(`many${count}`, turtle);
    const pull = await pulled({ sparql, pageSize });
    expect(pull.records).toEqual(content((await read(turtle)).records));
    expect(pull).toMatchObject({ complete: true, warnings: [], name: sparql });
  });

  it('gives all of the vocabulary as a file does', async () => {
    const { sparql } = serve('rich', RICH);
    const pull = await pulled({ sparql });
    expect(pull.records).toEqual(content((await read(RICH)).records));
    expect(pull).toMatchObject({ complete: true, warnings: [] });
    const since = await pulled({ sparql, since: '2025-02-15' });
    expect(since.records.map(({ id }) => id)).toEqual([`${EX}ana`, `${EX}zoë`]);
  });

  it("pages through the user's SELECT, with its FROM", async () => {
    const { sparql, files } = serve('select', people(30));
    const local = await pulled({ files, query: file('local.rq', QUERY) });
    const query = file('from.rq', QUERY.replace('?years WHERE', '?years FROM <urn:select> WHERE'));
    expect(local.records).toHaveLength(30);
    expect(await pulled({ sparql: sparql.split('?')[0], query, pageSize: 20 })).toMatchObject({
      records: local.records,
      complete: true,
    });
  });

  it.each([
    ['a closing VALUES block', '} ORDER BY (?concept) VALUES ?concept { "SQL" "Git" } # last words'],
    ["a function of the server's own", 'FILTER(<bif:length>(STR(?concept)) = 3) }'],
  ])('takes a SELECT with %s', async (_, end) => {
    const { sparql } = serve(
      'own',
      `${PREFIXES} :a :skill "SQL", "Git", "Java" . :b :skill "Java" . :c :skill "Git" .`,
    );
    const query = file('own.rq', `PREFIX : <${EX}> SELECT ?profile ?concept { ?profile :skill ?concept ${end}`);
    expect(await pulled({ sparql, query, kind: 'given' })).toMatchObject({
      records: [
        { id: `${EX}a`, members: ['Git', 'SQL'] },
        { id: `${EX}c`, members: ['Git'] },
      ],
      complete: true,
    });
  });

  it('pages by ids that are text or numbers', async () => {
    const ids = [
      '"007"',
      '"a\\"b"',
      '"c\\\\d"',
      '"e\\\\u0022) } #"',
      '"Zoë"',
      '"漢"@ja',
      '12',
      '"x y"^^xsd:string',
      '"b\\u0001c"',
    ];
    const { sparql, files } = serve(
      'texts',
      PREFIXES + ids.map((id, n) => `:p${n} :id ${id} ; :skill "SQL", "Git" .`).join('\n'),
    );
    const query = file('texts.rq', `PREFIX : <${EX}> SELECT ?profile ?concept { [] :id ?profile ; :skill ?concept }`);
    const local = await pulled({ files, query, kind: 'given' });
    expect(local.records).toHaveLength(ids.length);
    for (const pageSize of [1, 100]) {
      const pull = await pulled({ sparql, query, kind: 'given', pageSize });
      expect(pull.records).toEqual(local.records);
      expect(pull.complete).toBe(true);
    }
  });

  it('sets aside a profile above the cap, and a blank one', async () => {
    const members = Array.from({ length: 1001 }, (_, n) => `[ a :Skill${n} ]`);
    const { sparql } = serve(
      'large',
      `${people(3)} :big a lm:GivenProfile ; lm:has ${members} . [] a lm:GivenProfile .`,
    );
    const { records } = await pulled({ sparql });
    expect(records.map(({ id, problem }) => id ?? [problem.code, problem.id])).toEqual([
      ['missing-id', undefined],
      ['profile-too-large', `${EX}big`],
      ...[0, 1, 2].map((n) => `${EX}p${n}`),
    ]);
  });

  it('says so when the graph is empty', async () => {
    expect(await pulled({ sparql: virtuoso.url('urn:none') })).toMatchObject({
      records: [],
      warnings: ['no-profiles'],
    });
  });
});
