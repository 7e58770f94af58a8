import { describe, expect, it } from 'vitest';
import { listSources, textSource } from '../../src/io/sources.js';
import { isEscoTable, readEscoTables } from '../../src/ontology/esco-tables.js';
import { zip } from '../support/archives.js';
import { scratch } from '../support/scratch.js';
import { hasShared, shared } from '../support/shared.js';
import { delimited, VARIANTS } from '../support/variants.js';
import { IRIS, TABLES } from './fixture.js';

const { file } = scratch();
const { ARMY, OFFICER, CADET, FIELD, LEAD, MAPS } = IRIS;
const sourcesOf = (tables, save = delimited) =>
  Object.entries(tables).map(([name, rows]) => textSource(`${name}.csv`, save(rows)));
const plain = await readEscoTables(sourcesOf(TABLES));

describe("ESCO's tables", () => {
  it('become concepts, axioms, occupations and edges', () => {
    expect(plain.ontology).toMatchObject({
      classes: [FIELD, ARMY, CADET, OFFICER, LEAD, MAPS],
      axioms: [
        [CADET, ARMY],
        [OFFICER, ARMY],
        [MAPS, FIELD],
      ].map(([sub, sup]) => ({ type: 'subClass', sub, sup })),
      occupations: [
        { iri: CADET, isco: '0110', essential: [MAPS] },
        { iri: OFFICER, isco: '0110', essential: [LEAD] },
      ],
      edges: [{ from: LEAD, to: MAPS, degree: 0.3 }],
    });
    expect(plain.ontology.annotations).toEqual({
      [FIELD]: { category: 'skillGroup', code: '00', labels: { en: 'basics' } },
      [ARMY]: { category: 'iscoGroup', code: '0110', labels: { en: 'Officers' } },
      [CADET]: { category: 'occupation' },
      [OFFICER]: { category: 'occupation', code: '0110.1', labels: { en: 'officer' } },
      [LEAD]: {
        category: 'skill',
        labels: { en: 'lead a team', fr: 'mener une équipe' },
        synonyms: { en: ['head a team', 'boss'] },
        descriptions: { en: 'Tell "them", kindly.' },
      },
      [MAPS]: { category: 'skill', labels: { en: 'maps' } },
    });
    expect(plain.warnings.map(({ code }) => code)).toEqual(['esco-unlabelled']);
  });

  it.each(Object.keys(VARIANTS))('are the same with %s', async (name) => {
    expect(await readEscoTables(sourcesOf(TABLES, VARIANTS[name]).reverse())).toEqual(plain);
  });

  it('get back the zeros and points that a spreadsheet took from their codes', async () => {
    const mangled = (text) => (/^[\d.]+$/.test(text) ? String(Number(text)).replace('.', ',') : text);
    expect(
      await readEscoTables(
        sourcesOf(TABLES, (rows) =>
          delimited(
            rows.map((row) => row.map(mangled)),
            ';',
          ),
        ),
      ),
    ).toEqual(plain);
  });

  it('are found in a zip, under the names that a browser gives', async () => {
    const files = Object.entries(TABLES).map(([name, rows]) => [`v1/${name} (1).csv`, delimited(rows)]);
    expect(await readEscoTables(await listSources([file('esco.zip', zip(Object.fromEntries(files)))]))).toEqual(plain);
  });

  it('are told from other files by their columns', async () => {
    expect(await isEscoTable(textSource('renamed', delimited(TABLES.skills_en)))).toBe(true);
    for (const text of ['', 'from,to,degree\na,b,1', 'id\toccupationUri\n1\tx', '<a> <b> "conceptUri" .', '%PDF-1']) {
      expect(await isEscoTable(textSource('skills.csv', text))).toBe(false);
    }
  });

  it('warn of what is missing, mixed or mangled', async () => {
    const [header, officer] = TABLES.occupations_en;
    const { warnings } = await readEscoTables(
      sourcesOf({ occupations_en: [header, officer, officer.with(3, 'major'), officer.with(1, CADET)] }),
    );
    expect(warnings.map(({ code }) => code)).toEqual(['esco-two-labels', 'esco-shared-code', 'esco-no-hierarchy']);
  });

  it.each([
    ['skills_en', [['conceptUri', 'name']], 'missing-column', 1],
    ['broaderRelations', [['conceptUri', 'broaderUri'], [LEAD]], 'invalid-esco-row', 2],
    [
      'broaderRelations',
      [
        ['conceptUri', 'broaderUri'],
        [LEAD, `${MAPS.slice(0, -4)}0005c151-5b5a-4a`],
      ],
      'invalid-esco-row',
      2,
    ],
    ['skillSkillRelations', [TABLES.skillSkillRelations[0], [LEAD, 'needed', MAPS]], 'invalid-esco-row', 2],
  ])('are refused at the line when %s is damaged', async (name, rows, code, line) => {
    const sources = sourcesOf({ [name]: rows });
    expect(await isEscoTable(sources[0])).toBe(true);
    await expect(readEscoTables(sources)).rejects.toMatchObject({ code, line, file: `${name}.csv` });
  });
});

describe.skipIf(!hasShared)('the official download', () => {
  it('is read whole, in English and French together', async () => {
    const sources = await listSources([shared('data/esco-1.1.1'), shared('data/esco-1.1.1-fr')]);
    const known = await Promise.all(sources.map(isEscoTable));
    expect(sources.filter((_, at) => !known[at])).toEqual([]);
    const { ontology, warnings } = await readEscoTables(sources);
    const { classes, axioms, edges, occupations, annotations } = ontology;
    expect([classes, axioms, edges, occupations].map(({ length }) => length)).toEqual([
      18_170,
      20_656 + 3617,
      5898,
      3007,
    ]);
    expect(occupations.flatMap(({ essential }) => essential)).toHaveLength(64_946);
    expect(occupations.filter(({ isco }) => !/^\d{4}$/.test(isco))).toEqual([]);
    expect(Object.values(annotations).filter(({ labels }) => labels?.fr)).toHaveLength(3007 + 619 + 640);
    expect(warnings).toMatchObject([{ code: 'esco-unlabelled', message: expect.stringMatching(/^8 /) }]);
  });
});
