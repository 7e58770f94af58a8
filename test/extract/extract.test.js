import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { addName, emptyLexicon } from '../../src/extract/lexicon.js';
import { findSpans } from '../../src/extract/mentions.js';
import { open } from '../../src/index.js';
import { PREFIXES, run, sample } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const tmp = scratch();
const store = tmp.fresh();
let kb;

beforeAll(async () => {
  const more = `${PREFIXES}
    :Net a owl:Class ; rdfs:label ".NET"@en .  :IT a owl:Class ; rdfs:label "IT"@en .
    :Ada a owl:Class ; rdfs:label "Erlang (computer programming)"@en .
    :A a owl:Class ; rdfs:label "metal casting"@en ; skos:altLabel "casting"@en .
    :B a owl:Class ; rdfs:label "choose actors"@en ; skos:altLabel "casting"@en .`;
  kb = await open(store);
  await kb.import([sample('recruiting.ttl'), tmp.file('more.ttl', more)]);
});
afterAll(() => kb.close());

const brief = ({ label, values, need, doubt }) =>
  [label, ...Object.values(values).map((value) => String(value).split('#').at(-1)), need, doubt && `?${doubt}`]
    .filter(Boolean)
    .join(' ');
const found = async (text, options) => (await kb.extract(text, options)).mentions.map(brief).join(' | ');

test('the sample advertisement', async () => {
  expect(await found(readFileSync(sample('job-ad.txt'), 'utf8'))).toBe(
    'Java 3 | Spring 2 | SQL must | PostgreSQL | REST APIs 2 | unit testing | Git | Docker | English B2 | teamwork | Kubernetes nice | Apache Kafka nice | German nice',
  );
});

test.each([
  ['JavaScript, not Javanese; MySQLish', 'JavaScript'],
  ['senior   JAVA and unit-testing', 'senior Java | unit testing'],
  ['a REST API, some machine\nlearning', 'REST APIs | machine learning'],
  ['a machine. Learning is fun', ''],
  ['Erlang and Erlang (computer programming)', 'Erlang (computer programming) | Erlang (computer programming)'],
  ['C, C++, C# and .NET; Node.js.', 'C | C++ | C# | .NET | Node.js'],
  ['Python/R/Go', 'Python | R | Go'],
  ['python, go, rust and sql', 'Python | Go | Rust | SQL'],
  ['experience with R', 'R'],
  ['a Go developer', 'Go'],
  ['- Go\n- R\n', 'Go | R'],
  ['ready to go, a go-getter who can react and excel in spring', ''],
  ['know Java and go home', 'Java'],
  ['Go further with us', 'Go ?everyday-word'],
  ['R&D, C-level, plan C, 20 °C, Anna R. Berg, a) b) c)', ''],
  ['it is the net of it', ''],
  ['a career in IT, Git too', 'IT | Git'],
  ['call 2512, see https://example.org/java or java@example.org', ''],
  ['casting', 'metal casting ?ambiguous'],
  [
    'No experience with Docker or Git. Java is not required. SQL',
    'Docker ?negated | Git ?negated | Java ?negated | SQL',
  ],
])('names in %j', async (text, expected) => expect(await found(text)).toBe(expected));

test.each([
  ['3+ years of Java', 'Java 3'],
  ["at least five years' experience in Java", 'Java 5'],
  ['3-5 years of professional experience with Java and SQL', 'Java 3 | SQL 3'],
  ['Java (4 years), SQL: 2 yrs, Git', 'Java 4 | SQL 2 | Git'],
  ['Python 3 years, Docker', 'Python 3 | Docker'],
  ['Java, 2 years of SQL', 'Java | SQL 2'],
  ['Java 5 years SQL 2 years Git', 'Java 5 | SQL 2 | Git'],
  ['Java: 5 years\nSQL: 2 years\nGit', 'Java 5 | SQL 2 | Git'],
  ['- Java\n- 3 years of SQL\n- Git', 'Java | SQL 3 | Git'],
  ['3 years of Java. Docker', 'Java 3 | Docker'],
  ['Founded 10 years ago, we use Java', 'Java'],
  ['I learned Java 8 years ago', 'Java'],
  ['18 months of Docker, 25 years of SQL', 'Docker 2 | SQL 10'],
  ['mindestens drei Jahre Berufserfahrung mit Java', 'Java 3'],
  ['English (C1), B2 German', 'English C1 | German B2'],
  ['English B2 German', 'English B2 | German'],
  ['Java and SQL are required, Git is a plus', 'Java must | SQL must | Git nice'],
  ['Java or Kotlin is required', 'Java | Kotlin'],
  ['You must know one of Java, Python, PHP. SQL is required', 'Java | Python | PHP | SQL must'],
  ['Must have:\n- A language (e.g. Java, Python)\n- Docker or similar\n- SQL', 'Java | Python | Docker | SQL must'],
  [
    'Must have:\n- Java 3+ years or Python 3+ years\n- 2 years of SQL or 3 years of PHP',
    'Java 3 | Python 3 | SQL 2 | PHP 3',
  ],
  ['Must have:\n- English B2 or higher\n- Java (3 years or more)\n- Git', 'English B2 must | Java 3 must | Git must'],
  ['Must have:\n- At least one of:\n  - Java\n  - Python\n- SQL', 'Java | Python | SQL must'],
  ['Must have:\n- At least one of:\n- Java\n- Python', 'Java | Python'],
  ['Must have\n- Java\nLife here\n- German lessons', 'Java must | German'],
  ['Must have\nJava\nSQL\nBenefits\nGerman lessons', 'Java must | SQL must | German'],
  ['Must have:\n- Java\n- Python would be great', 'Java must | Python nice'],
  ['Less than 2 years of Java. Up to 3 years of Python and SQL', 'Java | Python | SQL'],
  ['three (3) years of Java; 2 years of strong experience in Python', 'Java 3 | Python 2'],
  [
    'Must have:\r\n- Java\r\n- SQL\r\n\r\nNice to have:\r\n- Git\r\n\r\nWe offer Docker',
    'Java must | SQL must | Git nice | Docker',
  ],
])('details in %j', async (text, expected) => expect(await found(text)).toBe(expected));

test("a CV's years round down, and it has no must-haves", async () => {
  expect(await found('18 months of Docker; SQL was required', { kind: 'given' })).toBe('Docker 1 | SQL');
});

test('the profile has each sure concept once, and can be ranked', async () => {
  const { profile, concepts } = await kb.extract(
    'Java is a must. 2 years of Java, or better 4 years of Java. Go away.',
  );
  expect(profile).toEqual({ kind: 'requested', concepts: [{ concept: concepts[0].iri, years: 4, must: true }] });
  await kb.put({ id: 'ana', kind: 'given', concepts: [{ concept: 'Java', years: 4 }] });
  expect((await kb.top(profile)).results).toEqual([{ id: 'ana', score: 1, rank: 1 }]);
});

test.each([
  ['3 years of Java required; 5 years of Java preferred', { years: 3, must: true }],
  ['5 years of Java are a plus. Java is required', { must: true }],
])('what is only preferred does not tighten a must: %j', async (text, expected) => {
  expect((await kb.extract(text)).profile.concepts).toEqual([
    { concept: expect.stringMatching(/#Java$/), ...expected },
  ]);
});

test('matching is leftmost and longest, as a plain search finds it', () => {
  const phrase = (maxLength) =>
    fc.array(fc.constantFrom('alpha', 'beta', 'gamma', 'delta'), { minLength: 1, maxLength });
  fc.assert(
    fc.property(fc.array(phrase(3)), phrase(15), (names, words) => {
      const lexicon = emptyLexicon();
      for (const [concept, name] of names.entries()) addName(lexicon, concept, name.join(' '), false);
      const expected = [];
      for (let at = 0; at < words.length; ) {
        const [best] = names
          .filter((name) => name.every((word, i) => words[at + i] === word))
          .sort((a, b) => b.length - a.length);
        if (best) expected.push(best.join(' '));
        at += best?.length ?? 1;
      }
      const text = words.join(' ');
      expect(findSpans(lexicon, text, () => false).map(({ start, end }) => text.slice(start, end))).toEqual(expected);
    }),
    { seed: 1 },
  );
});

test('offsets hold after any other text', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'grapheme' }), async (noise) => {
      const { text, mentions } = await kb.extract(`ß İ 😀 ${noise.replaceAll('\0', '')} .\n\nKubernetes`);
      expect(text.slice(mentions.at(-1).start, mentions.at(-1).end)).toBe('Kubernetes');
    }),
    { seed: 1, numRuns: 50 },
  );
});

describe('saved pages', () => {
  const page = (head, body = '') =>
    `<!DOCTYPE html><html><head>${head}</head><body><p>Other jobs: PHP</p>${body}</body></html>`;
  const script = (value) => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;
  const posting = {
    '@type': 'JobPosting',
    title: 'Builder &amp; fixer',
    description: '&lt;ul&gt;&lt;li&gt;3+&amp;nbsp;years of Java&lt;/li&gt;&lt;li&gt;Git&lt;/li&gt;&lt;/ul&gt;',
    skills: ['Docker', { '@type': 'DefinedTerm', name: 'SQL' }],
  };

  test('the command reads the JobPosting, and not the rest of the page', async () => {
    const head = `<script type="application/ld+json">{broken</script>${script({ '@graph': [{ '@type': 'WebSite' }, posting] })}`;
    const { json, status } = await run(['extract', tmp.file('ad.html', page(head)), '--store', store, '--json']);
    expect([status, json.format, json.title, json.warnings]).toEqual([0, 'JobPosting', 'Builder & fixer', []]);
    expect(json.mentions.map(brief)).toEqual(['Java 3', 'Git', 'Docker', 'SQL']);
  });

  test('microdata', async () => {
    const body = `<div itemscope itemtype="https://schema.org/JobPosting"><h1 itemprop="title">Fixer</h1>
      <div itemprop="hiringOrganization" itemscope><p itemprop="description">We sell Python</p></div>
      <div itemprop="description">2 years of <b>Java</b></div><meta itemprop="skills" content="Git"></div>`;
    expect(await found(page('', body))).toBe('Java 2 | Git');
  });

  test('without a posting the visible text is read, with a warning', async () => {
    const { mentions, warnings } = await kb.extract(page('<script>Java</script><style>CSS{}</style>'));
    expect([mentions.map(brief), warnings.map(({ code }) => code)]).toEqual([['PHP'], ['no-job-posting']]);
  });

  test('several postings are not mixed', async () => {
    const { concepts, warnings } = await kb.extract(page(script([posting, { ...posting, skills: 'Kotlin' }])));
    expect([concepts.length, warnings[0].code]).toEqual([4, 'several-postings']);
  });
});

test('the command reads standard input, and refuses a PDF', async () => {
  expect((await run(['extract', '-', '--store', store], { input: '3+ years of Postgres' })).stdout).toMatch(
    /Postgres +PostgreSQL +years 3/,
  );
  const { status, json } = await run(['extract', tmp.file('cv.pdf', '%PDF-1.7 Java'), '--store', store, '--json']);
  expect([status, json.error.code]).toEqual([1, 'not-text']);
});
