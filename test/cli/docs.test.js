import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/processes.mjs';
import { referencePage } from '../../scripts/reference.mjs';
import { run } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { hasShared, shared } from '../support/shared.js';

const folder = scratch();
const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

test('the reference is what "node scripts/reference.mjs" writes', () => {
  expect(read('docs/reference.md')).toBe(referencePage());
});

test('every link between the pages leads somewhere', () => {
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchors(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test.skipIf(!hasShared)('the commands of "Getting started" work as written (needs ../shared)', async () => {
  const page = read('docs/getting-started.md');
  const blocks = (language) =>
    [...page.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)`, 'g'))].map(([, text]) => text);
  const cwd = folder.fresh();
  mkdirSync(cwd);
  symlinkSync(shared('data/esco-1.1.1'), join(cwd, 'esco'));
  symlinkSync(join(root, 'ontologies'), join(cwd, 'ontologies'));
  writeFileSync(join(cwd, 'people.csv'), blocks('csv')[0]);
  writeFileSync(join(cwd, 'jobs.jsonl'), blocks('json')[0]);
  let printed = '';
  for (const line of blocks('sh').join('').trim().split('\n')) {
    const [, ...args] = [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
    const { status, stdout, stderr } = await run(args, { cwd });
    expect(status, `${line}\n${stderr}`).toBe(0);
    printed += stdout;
  }
  expect(printed).toContain('has 2 of 3 years');
  expect(printed).toContain('MySQL, a kind of database management systems');
});
