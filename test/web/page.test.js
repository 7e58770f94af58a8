import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.js';
import { sample } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { serve } from '../support/server.js';

const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
const tmp = scratch();
const JOB = 'backend-developer';

if (!executablePath && process.env.CI) {
  test('the page in a browser', () => {
    throw new Error('CI must run the browser tests, but chromium is not on the PATH.');
  });
}

describe.skipIf(!executablePath)(
  `the page in a browser${executablePath ? '' : ' (skipped: chromium is not on the PATH)'}`,
  () => {
    let server;
    let kb;
    let browser;
    let page;
    let faults;

    beforeAll(async () => {
      const store = tmp.fresh();
      [server, browser] = await Promise.all([
        serve(['demo', '--serve', '--store', store]),
        chromium.launch({ executablePath }),
      ]);
      kb = await open(store);
    });
    afterAll(() => Promise.all([browser?.close(), server?.stop(), kb?.close()]));

    beforeEach(async () => {
      faults = [];
      page = await browser.newPage({ locale: 'en-GB' });
      page.setDefaultTimeout(60_000);
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
      page.on(
        'request',
        (request) => /^(blob:)?http:\/\/127\.0\.0\.1:|^data:/.test(request.url()) || faults.push(request.url()),
      );
    });
    afterEach(async () => {
      await page.context().close();
      expect(faults).toEqual([]);
    });

    const visit = (hash) => page.goto(`${server.url}/#/${hash}`);
    const role = (kind, name) => page.getByRole(kind, { name, exact: typeof name === 'string' });
    const press = (name) => role('button', name).click();
    const shown = (text) => page.getByText(text).first().waitFor();
    const soon = (value) => expect.poll(value, { timeout: 60_000, interval: 20 });
    const texts = (selector) => soon(() => page.locator(selector).allTextContents());
    const ranks = async (...args) =>
      texts('.results strong').toEqual((await kb.top(...args)).results.map(({ label }) => label));
    async function choose(field, text) {
      await role('combobox', field).fill(text);
      await page.keyboard.press('Enter');
    }

    test('Find: a job is chosen by keyboard, changed, shared and exported', async () => {
      await visit('');
      await shown('Who are you looking for?');
      await choose('Job', 'backe');
      await ranks(JOB);
      await role('checkbox', 'Must have Docker').press('Space');
      await role('combobox', 'Years for Docker').selectOption('1');
      const { record } = await kb.profile(JOB);
      const concepts = record.concepts.map((member) =>
        member.concept?.endsWith('#Docker') ? { ...member, years: 1, must: true } : member,
      );
      await ranks({ ...record, concepts });
      await role('combobox', 'Score by').selectOption('balanced');
      await role('combobox', 'Region').selectOption('AT31');
      const query = [
        { ...record, concepts },
        { measure: 'balanced', where: 'region=AT31' },
      ];
      await ranks(...query);
      await page.reload();
      await ranks(...query);
      const [download] = await Promise.all([page.waitForEvent('download'), press('Export CSV')]);
      const ids = readFileSync(await download.path(), 'utf8')
        .trim()
        .split('\r\n')
        .slice(1)
        .map((line) => line.split('"')[1]);
      expect(ids).toEqual((await kb.top(...query)).results.map(({ id }) => id));
    });

    test('Find: a candidate is composed in German, ranked and saved', async () => {
      await visit('find?side=person');
      await role('combobox', 'Language of skills').selectOption('de');
      await choose('Add a skill', 'modult');
      await role('combobox', /for Modultest/).selectOption('4');
      await ranks({ kind: 'given', concepts: [{ concept: 'unit testing', years: 4 }] });
      await press('Save as new…');
      await page.getByLabel('Name of the candidate').fill('Neu');
      await page.keyboard.press('Enter');
      await page.waitForURL(/person=candidate-/);
      const { id, stated } = await kb.profile('Neu');
      expect(stated.map(({ label }) => label)).toEqual(['unit testing, at least 4 years']);
      await kb.delete(id);
    });

    test('Why: the points add up, and the picture shows what is met', async () => {
      await visit(`find?job=${JOB}`);
      await role('link', /Chloé/).click();
      const score = ((await kb.match('chloe', JOB)).score * 100).toFixed(1);
      await texts('.contributions tfoot td').toEqual([`${score}%`]);
      const parts = await page.locator('.contributions tbody b').allTextContents();
      expect(parts.reduce((sum, part) => sum + Number(part), 0).toFixed(1)).toBe(score);
      await texts('.node.asked.missing').toEqual(['Docker']);
      expect(await page.locator('.node.offered').allTextContents()).toContain('PostgreSQL');
      await choose('Candidate', 'ben');
      await texts('.node.asked.partly').toEqual(['Java', 'Spring']);
      await choose('Candidate', 'elif');
      await shown('A candidate must have SQL');
    });

    test('Grow: the gap, its alternatives and the jobs that it opens', async () => {
      await visit(`grow?person=ana&k=1&target=${JOB}`);
      await texts('.steps strong').toEqual(['Docker, at least 2 years']);
      await texts('.opened a').toEqual(['Backend developer (invented)']);
      await visit('grow?person=ana&k=3');
      await texts('.plan h2').toEqual(['The shortest way ', 'Alternative 1 ', 'Alternative 2 ']);
      expect(await page.locator('.opened a').allTextContents()).not.toContain('Backend developer (invented)');
      await visit('grow?person=ana&k=3&target=solar-installer');
      await texts('.plan:first-child .steps li').toEqual([
        expect.stringMatching(/^skilled tradeAny skill in this field, such as \w/),
      ]);
    });

    test('Paste: mentions are marked, confirmed and ranked', async () => {
      const ad = readFileSync(sample('job-ad.txt'), 'utf8');
      const { profile, mentions } = await kb.extract(ad);
      await visit('paste');
      await page.getByLabel('Text of the job ad').fill(ad);
      await press('Find the skills');
      await texts('mark').toEqual(mentions.map(({ text }) => text));
      expect(await page.locator('.marked').textContent()).toBe(ad);
      await role('checkbox', /^SQL/).uncheck();
      await role('link', /Find candidates/).click();
      await ranks({ ...profile, concepts: profile.concepts.filter(({ concept }) => !concept.endsWith('#SQL')) });
    });

    test('Teach: a contradiction is pointed out; weights are learned, activated and undone', async () => {
      await visit(`teach?job=${JOB}`);
      await role('button', 'Move Dmitri (invented) down').press('Enter');
      await texts('.reorder li:nth-child(-n+2) strong').toEqual(['Ana (invented)', 'Dmitri (invented)']);
      await page.locator('.findings', { hasText: /dmitri/i }).waitFor();
      expect(await page.locator(':focus').getAttribute('aria-label')).toBe('Move Dmitri (invented) down');
      await page
        .locator('.reorder li')
        .nth(1)
        .dragTo(page.locator('.reorder li').first(), { sourcePosition: { x: 15, y: 20 } });
      await shown('No contradictions');
      for (const job of ['data-analyst', 'devops-engineer']) {
        await choose('Job', job);
        await press('This order is right');
      }
      await press('Learn');
      await texts('.comparison td:not(:empty)').toEqual(Array(4).fill(expect.stringMatching(/^[\d.]+% $/)));
      expect((await kb.status()).weights).toBe('rarity');
      await press('Activate for everybody');
      await soon(async () => (await kb.status()).weights).toMatch(/^taught /);
      await press(/^Undo/);
      await soon(async () => (await kb.status()).weights).toBe('rarity');
      await press('Discard');
      await soon(async () => (await kb.overview()).weightSets).toEqual(['rarity', 'uniform']);
    });

    test('Ontology: an edit is previewed, applied, listed as a version and taken back', async () => {
      const parents = async () => (await kb.concept('MongoDB')).parents.map(({ label }) => label);
      await visit('ontology');
      await choose('Search the ontology', 'mongo');
      await texts('.tree [aria-current]').toEqual(['MongoDB ']);
      await press('Broader skill');
      await choose('Whoever has MongoDB also has', 'sql');
      await press('Preview');
      await role('region', 'Preview').getByText('Elif (invented)').waitFor();
      expect(await parents()).not.toContain('SQL');
      await press('Apply');
      await shown('Saved as version 2');
      expect(await parents()).toContain('SQL');
      await press('Versions');
      await shown(/now under .*SQL/);
      await press('Local edits');
      await press('Take back: MongoDB counts as SQL');
      await press('Apply');
      await shown('No local edits yet');
      expect(await parents()).not.toContain('SQL');
    });

    test('labels and ids stay text, and no screen is wider than a phone', async () => {
      const label = `<img src=x><b>${'W'.repeat(60)}</b>`;
      const id = '"><i>&job=x#/';
      await kb.put({ id, label, kind: 'given', concepts: (await kb.profile('dmitri')).record.concepts });
      onTestFinished(() => kb.delete(id));
      await page.setViewportSize({ width: 360, height: 740 });
      const fits = async () => {
        await page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
        expect(
          await page.evaluate(() => [
            document.documentElement.scrollWidth,
            document.querySelectorAll('main img').length,
          ]),
        ).toEqual([360, 0]);
      };
      await visit(`find?job=${JOB}`);
      await shown(label);
      await fits();
      await page.getByText(label).click();
      await page.locator('.verdict h2', { hasText: label }).waitFor();
      await fits();
      for (const screen of ['Grow', 'Paste', 'Teach', 'Ontology']) {
        await role('link', screen).click();
        await soon(() => page.title()).toContain(screen);
        await fits();
      }
    });

    test('a wrong link and a lost connection are explained', async () => {
      await visit('find?job=nobody');
      await texts('[role=alert] strong').toEqual(['No profile has the id or label "nobody".']);
      await visit(`find?job=${JOB}&jobDraft=%7B%22concepts%22%3A%5B`);
      await shown('This link cannot be shown');
      await visit(`find?job=${JOB}`);
      await ranks(JOB);
      await page.context().setOffline(true);
      await role('combobox', 'Score by').selectOption('inverse');
      await shown('The server cannot be reached');
      expect(await page.locator('.results').count()).toBe(0);
      await page.context().setOffline(false);
      await press('Try again');
      await ranks(JOB, { measure: 'inverse' });
    });

    test("the token is asked for; an empty store says so; another origin's page can neither read nor write", async () => {
      const guarded = await serve(['serve', '--store', tmp.fresh()], { LATTICEMATCH_TOKEN: 'for-this-test' });
      onTestFinished(() => guarded.stop());
      await page.goto(guarded.url);
      for (const [token, outcome] of [
        ['wrong', 'That token was not accepted'],
        ['for-this-test', 'Nothing has been loaded yet'],
      ]) {
        await page.getByLabel('Access token').fill(token);
        await press('Continue');
        await shown(outcome);
      }
      // The second server's port makes another origin; a policy of the sending page must not be what stops it.
      const other = await browser.newPage({ bypassCSP: true });
      onTestFinished(() => other.context().close());
      await other.goto(guarded.url);
      const outcomes = await other.evaluate(async (url) => {
        const erase = { method: 'POST', body: '{"id":"ana"}' };
        const tries = [
          fetch(`${url}/api/profiles/ana`),
          fetch(`${url}/api/erase`, { ...erase, headers: { 'content-type': 'application/json' } }),
          fetch(`${url}/api/erase`, { ...erase, mode: 'no-cors' }),
        ];
        return (await Promise.allSettled(tries)).map(({ status }) => status);
      }, server.url);
      expect(outcomes).toEqual(['rejected', 'rejected', 'rejected']);
      expect((await kb.profile('ana')).id).toBe('ana');
    });
  },
);
