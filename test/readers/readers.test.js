import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { splitJsonValues } from '../../src/io/json-values.js';
import { readText } from '../../src/io/text.js';
import { draftFromJson } from '../../src/profiles/readers/index.js';
import { splitConcepts } from '../../src/profiles/readers/lists.js';
import { all, chunked, content, EX, PREFIXES, read, vocabulary } from '../support/drafts.js';
import { delimited, VARIANTS } from '../support/variants.js';

const outcomes = ({ records }) => records.map(({ id, problem }) => id ?? [problem.code, problem.id, problem.line]);

describe('JSON', () => {
  const RECORDS = [
    {
      id: 'ana',
      kind: 'candidate',
      label: 'Ana',
      concepts: ['SQL', { concept: 'Java', years: 5, area: ['a', 'b'] }],
      attributes: { age: 30, no: null },
    },
    {
      id: 17,
      kind: 'requested',
      concepts: [{ concept: 'Git', must: true, importance: 0.5, project: { concept: 'X' } }],
      exclude: ['C'],
      anyOf: [['A', 'B']],
    },
  ];
  const EXPECTED = [
    {
      id: '17',
      kind: 'requested',
      members: [{ types: ['Git'], must: true, importance: 0.5, roles: { project: [{ types: ['X'] }] } }],
      exclude: ['C'],
      anyOf: [['A', 'B']],
    },
    {
      id: 'ana',
      kind: 'given',
      label: 'Ana',
      members: ['SQL', { types: ['Java'], roles: { years: [5], area: ['a', 'b'] } }],
      attributes: { age: '30' },
    },
  ];
  const lines = RECORDS.map((record) => JSON.stringify(record));
  it.each([
    ['lines', lines.join('\n')],
    ['joined Windows files', lines.map((line) => `\ufeff${line}\r\n\r\n`).join('')],
    ['UTF-16', Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le')],
    ['an array', JSON.stringify(RECORDS)],
    ['an array with a record a line', `[\n${lines.join(',\n')}\n]`],
    ['an indented array', JSON.stringify(RECORDS, null, 2)],
    ['indented objects', RECORDS.map((record) => JSON.stringify(record, null, '\t')).join('\n')],
  ])('is read as %s', async (_, input) => {
    for (const size of [3, 65_536]) expect(content((await read(chunked(input, size))).records)).toEqual(EXPECTED);
  });

  it('is split as JSON.parse splits it', async () => {
    const same = async (values, indent, size) => {
      const text = JSON.stringify(values, null, indent);
      expect((await all(splitJsonValues(readText(chunked(text, size)), 'f'))).map(({ value }) => value)).toEqual(
        JSON.parse(text),
      );
    };
    await fc.assert(fc.asyncProperty(fc.array(fc.jsonValue()), fc.nat(2), fc.integer({ min: 1, max: 40 }), same), {
      seed: 2,
      numRuns: 200,
    });
  });

  it('gives no id for a last line that is cut, since others may be lost with it', async () => {
    expect(outcomes(await read(`${lines[0]}\n{"id":"cut","ki`))).toEqual(['ana', ['invalid-json', undefined, 2]]);
  });

  it('sets a broken line aside, even the first', async () => {
    expect(outcomes(await read(`{"id":"cut","concepts":[\n${lines.join('\n\n')}\n42`))).toEqual([
      ['invalid-json', 'cut', 1],
      'ana',
      '17',
      ['invalid-profile', undefined, 5],
    ]);
  });

  it.each([
    [`[\n${lines[0]},\n${lines[1]}\n`, 4],
    [`[\n${lines[0]}\n${lines[1]}\n]`, 3],
    [`[\n${lines[0]},\n]`, 3],
    ['[\n{"id": "a",\n "kind" "job"}]', 3],
    ['{\n"id": "a"', 2],
  ])('refuses a broken file at its line (%#)', async (text, line) => {
    await expect(read(text)).rejects.toMatchObject({ code: 'invalid-json', line });
  });

  it.each([
    [{ id: undefined }, 'missing-id'],
    [{ id: 2 ** 60 }, 'invalid-id'],
    [{ kind: undefined }, 'missing-kind'],
    [{ kind: 'both' }, 'invalid-kind'],
    [{ concepts: 'SQL' }, 'invalid-profile'],
    [{ concepts: [null] }, 'invalid-profile'],
    [{ concepts: [{ must: true }] }, 'invalid-profile'],
    [{ concepts: [{ concept: 'SQL', must: 'perhaps' }] }, 'invalid-must'],
    [{ concepts: [{ concept: 'SQL', importance: 0 }] }, 'invalid-importance'],
    [{ attributes: { region: ['a'] } }, 'invalid-profile'],
    [{ anyOf: ['A', 'B'] }, 'invalid-profile'],
    [{ exlude: ['A'] }, 'unknown-key'],
  ])('rejects %j', (change, code) => {
    const { problem } = draftFromJson({ id: 'a', kind: 'job', concepts: ['SQL'], ...change }, { file: 'f', line: 3 });
    expect(problem).toMatchObject({ code, file: 'f', line: 3, id: 'id' in change ? undefined : 'a' });
  });

  it('warns once of an unknown key, and takes the kind from the option only where there is none', async () => {
    const { records, warnings } = await read('{"id":"a","email":1}\n{"id":"b","kind":"job","email":2}', {
      kind: 'given',
    });
    expect(records.map(({ kind }) => kind)).toEqual(['given', 'requested']);
    expect(warnings).toMatchObject([{ code: 'unknown-key', line: 1, message: expect.stringContaining('"email"') }]);
  });

  it('keeps __proto__ and constructor as plain keys', () => {
    const text =
      '{"id":"__proto__","kind":"job","concepts":[{"concept":"A","x":1,"__proto__":2,"constructor":3}],"attributes":{"__proto__":"p"}}';
    const { members, attributes } = draftFromJson(JSON.parse(text));
    expect(JSON.stringify([members[0].roles, attributes])).toBe(
      '[{"x":[1],"__proto__":[2],"constructor":[3]},{"__proto__":"p"}]',
    );
  });
});

describe('a table', () => {
  const ROWS = [
    ['profile', 'kind', 'concept', 'label', 'must', 'importance', 'attr.region'],
    ['007', 'Candidate', 'plan, organise and control', 'Zoë Lind', '', '', 'AT31'],
    ['job', 'job', 'Java', '', 'true', '0.5', ''],
    ['007', '', 'café', '', '', '', 'AT31'],
  ];
  const EXPECTED = [
    {
      id: '007',
      kind: 'given',
      label: 'Zoë Lind',
      members: ['plan, organise and control', 'café'],
      attributes: { region: 'AT31' },
    },
    { id: 'job', kind: 'requested', members: [{ types: ['Java'], must: true, importance: 0.5 }] },
  ];
  it.each(Object.keys(VARIANTS))('with %s gives the same profiles', async (name) => {
    const { records, warnings } = await read(VARIANTS[name](ROWS));
    expect([content(records), warnings]).toEqual([EXPECTED, []]);
  });

  it('gives the same profiles however their rows are mixed', async () => {
    const row = fc.tuple(fc.constantFrom('a', 'b', '__proto__', 'd'), fc.constantFrom('SQL', 'Git', 'Java'));
    const same = async (rows) => {
      const { records } = await read(chunked(delimited([['id', 'skill'], ...rows]), 16), { kind: 'given' });
      const ids = [...new Set(rows.map(([id]) => id))].sort();
      const membersOf = (id) => rows.filter(([other]) => other === id).map(([, name]) => name);
      expect(content(records)).toEqual(ids.map((id) => ({ id, kind: 'given', members: membersOf(id) })));
    };
    await fc.assert(fc.asyncProperty(fc.array(row, { maxLength: 20 }), same), { seed: 3, numRuns: 50 });
  });

  it('leaves role values as text, but for a number that only the table can settle', async () => {
    const { records } = await read('profile;kind;concept;Years\na;job;SQL, Git;5+\na;job;Java;1,250\na;job;C#;2,5');
    expect(records[0].members.map(({ types, roles, line }) => [...types, ...roles.Years, line])).toEqual([
      ['SQL', '5+', 2],
      ['Git', '5+', 2],
      ['Java', 1.25, 3],
      ['C#', '2.5', 4],
    ]);
  });

  it('names the columns that it ignores', async () => {
    const { warnings } = await read('profile,kind,,concept,yaers\na,job,x,SQL,5');
    expect(warnings.map(({ message }) => /column (.*) is ignored/.exec(message)[1])).toEqual(['"yaers"', 'number 3']);
  });

  it.each([
    ['a,given,Git,,,', 'conflicting-values'],
    ['a,job,Git,Other,,', 'conflicting-values'],
    ['a,job,Git,,maybe,', 'invalid-must'],
    ['a,job,Git,,,-1', 'invalid-importance'],
    ['a,job,Git,,,high', 'not-a-number'],
    ['a,job,Git,,,2,5', 'too-many-cells'],
    ['a,job,,,yes,', 'missing-concept'],
  ])('rejects the whole profile for the row %s', async (row, code) => {
    const text = `profile,kind,concept,label,must,importance\na,job,SQL,A,,\nb,job,SQL,,,\n${row}\n,job,Git,,,`;
    expect(outcomes(await read(text))).toEqual(['b', [code, 'a', 4], ['missing-id', undefined, 5]]);
  });

  it.each([
    ['profile,concept\na,SQL', 'missing-kind'],
    ['profile,kind,concept,years,Years\na,job,SQL,1,2', 'duplicate-column'],
    ['name,kind,concept\na,job,SQL', 'missing-column'],
    [' \n', 'empty-file'],
    ['// exported today\n[\n  {\n    "id": "a"\n  }\n]', 'invalid-json'],
    ['<!DOCTYPE html><html><body>Sign in</body></html>', 'html-page'],
    [`${PREFIXES} :A rdfs:subClassOf :B .`, 'no-profiles'],
  ])('that is none is refused (%#)', (text, code) => expect(read(text)).rejects.toMatchObject({ code }));
});

it.each([
  ['SQL; Java |Git,', ['SQL', 'Java', 'Git']],
  ['SQL\nJava', ['SQL', 'Java']],
  ['a; b', ['a; b']],
  ['SQL, plan, organise and control, plan', ['SQL', 'plan, organise and control', 'plan']],
  ['SQL, Jvaa', ['SQL', 'Jvaa']],
  ['plna, organise and control', ['plna, organise and control']],
  ['SQL Java', ['SQL Java']],
  [`${EX}A ${EX}B`, [`${EX}A`, `${EX}B`]],
  [`['SQL', "plan, organise and control"]`, ['SQL', 'plan, organise and control']],
])('the cell %j lists %j', (cell, names) => expect(splitConcepts(cell, vocabulary.isConcept)).toEqual(names));

describe('RDF', () => {
  const iri = (name) => EX + name;

  it('gives all that the vocabulary can say', async () => {
    const { records, warnings } = await read(`${PREFIXES}
      :job a lm:RequestedProfile ; rdfs:label "Stelle"@de, "Post"@en ; dct:modified "2025-01-01" ; :salary 1 ;
        lm:has [ a :Java ; :years 3 ; lm:must true ; :area :science ; :yaers 1 ], :Git, :work ;
        lm:attribute [ lm:key "zip" ; lm:value "0123" ] ; lm:exclude :Cobol ; lm:anyOf ( :React :Vue ) .
      :work a :B, :A ; lm:importance 0.5 ; :project [ a :Large ; :project :work ] .`);
    const types = [iri('A'), iri('B')];
    const project = (value) => ({ [iri('project')]: [value] });
    expect(content(records)).toEqual([
      {
        id: iri('job'),
        kind: 'requested',
        label: 'Post',
        members: [
          iri('Git'),
          {
            iri: iri('work'),
            types,
            importance: 0.5,
            roles: project({ types: [iri('Large')], roles: project({ iri: iri('work'), types }) }),
          },
          { types: [iri('Java')], must: true, roles: { [iri('area')]: [iri('science')], [iri('years')]: [3] } },
        ],
        attributes: { zip: '0123' },
        exclude: [iri('Cobol')],
        anyOf: [[iri('React'), iri('Vue')]],
      },
    ]);
    expect(warnings.map(({ message }) => /<(.*)>/.exec(message)[1])).toEqual([iri('yaers'), iri('salary')]);
  });

  const [LM, TYPE] = ['urn:latticematch:', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type'];
  it.each([
    ['N-Triples', `_:m <${TYPE}> <${EX}Java> .\n<${EX}a> <${LM}has> _:m .\n<${EX}a> <${TYPE}> <${LM}GivenProfile> .\n`],
    ['TriG', `${PREFIXES}:g {\n:a a lm:GivenProfile ; lm:has [ a :Java ] }`],
    [
      'JSON-LD',
      JSON.stringify({ '@id': iri('a'), '@type': `${LM}GivenProfile`, [`${LM}has`]: { '@type': iri('Java') } }),
    ],
    [
      'RDF/XML',
      `<rdf:RDF xmlns:rdf="${TYPE.slice(0, -4)}" xmlns:lm="${LM}" xmlns="${EX}"><lm:GivenProfile rdf:about="${EX}a"><lm:has><Java/></lm:has></lm:GivenProfile></rdf:RDF>`,
    ],
  ])('is read as %s', async (_, text) => {
    expect(content((await read(text)).records)).toEqual([{ id: iri('a'), kind: 'given', members: [iri('Java')] }]);
  });

  it.each([
    ['[] a lm:GivenProfile', 'missing-id'],
    [':a lm:has :Git', 'missing-kind'],
    [':a a lm:GivenProfile, lm:RequestedProfile', 'conflicting-values'],
    [':a a lm:GivenProfile ; lm:has []', 'missing-concept'],
    [':a a lm:GivenProfile ; lm:has [ a :A ; lm:importance 1, 2 ]', 'conflicting-values'],
    [':a a lm:GivenProfile ; lm:attribute [ lm:key "k" ]', 'invalid-profile'],
    [':a a lm:RequestedProfile ; lm:anyOf :A', 'invalid-profile'],
  ])('rejects %s', async (text, code) => {
    expect(outcomes(await read(`${PREFIXES}${text} .`))).toEqual([
      [code, text.startsWith(':a') ? iri('a') : undefined, undefined],
    ]);
  });
});
