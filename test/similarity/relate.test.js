import { readFileSync, renameSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { modelFolder } from '../../src/app/relate/hub.js';
import { highest } from '../../src/similarity/neighbours.js';
import { termsOf } from '../../src/similarity/words.js';
import { withKb } from '../learning/support.js';
import { PREFIXES, run } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const MODEL = 'Xenova/all-MiniLM-L6-v2';
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function ontology(labels, { language = 'en', more = '' } = {}) {
  const lines = Object.entries(labels).map(
    ([name, label]) => `:${name} a owl:Class ; rdfs:label "${label}"@${language} .`,
  );
  return [folder.file('labels.ttl', `${PREFIXES}${lines.join('\n')}\n${more}`)];
}
const similar = async (kb, show) => (await kb.relate({ show })).shown.similar.map(({ label }) => label);
const SKILLS = { a: 'repair bicycles', b: 'bicycle maintenance', c: 'bake bread', d: 'tax law', e: 'drive a lorry' };

describe('by words', () => {
  it.each([
    ['de', 'Fahrräder reparieren', 'FAHRRADER verkaufen', 'Brot backen'],
    ['ru', 'ремонт велосипедов', 'продажа велосипеда', 'выпечка хлеба'],
    ['zh', '修理自行车', '销售自行车', '烤面包'],
    ['hi', 'साइकिल मरम्मत', 'साइकिल बिक्री', 'रोटी पकाना'],
  ])('works in %s', (language, a, b, c) =>
    withKb(folder, async (kb) => {
      await kb.import(ontology({ a, b, c }, { language }));
      expect(await kb.relate()).toMatchObject({ method: 'words', concepts: 3, pairs: 1 });
      expect(await similar(kb, 'a')).toEqual([b]);
      await expect(kb.relate({ language: 'fi' })).rejects.toMatchObject({ code: 'unknown-language' });
    }),
  );

  it('keeps C, C++ and C# apart', () => expect(termsOf('C, C++ or C#')).toEqual(['c', 'c++', 'or', 'c#']));

  it('picks the highest scores, with ties', () => {
    const scores = fc.array(fc.nat(12), { maxLength: 120, size: 'max' });
    fc.assert(
      fc.property(scores, fc.integer({ min: 1, max: 5 }), (values, count) => {
        const above = [...values.keys()].filter((at) => values[at] > 2);
        const least = above.map((at) => values[at]).sort((a, b) => b - a)[count - 1] ?? 0;
        const kept = above.filter((at) => values[at] >= least);
        const expected = kept.length > 3 * count ? kept.filter((at) => values[at] > least) : kept;
        expect(highest(Float64Array.from(values), count, 2)).toEqual(expected);
      }),
      { seed: 7, numRuns: 1000 },
    );
  });

  it('follows imports and rollbacks, and keeps a struck pair struck, also for a successor', () =>
    withKb(folder, async (kb) => {
      await kb.import(ontology(SKILLS, { more: ':b skos:notation "B" .' }));
      await kb.relate();
      await kb.import(ontology({ f: 'bread sales', ...SKILLS }, { more: ':b skos:notation "B" .' }));
      expect(await similar(kb, 'c')).toEqual(['bread sales']);
      await kb.rollback();
      expect([await similar(kb, 'c'), await similar(kb, 'a')]).toEqual([[], [SKILLS.b]]);

      await kb.relate({ strike: [SKILLS.b, SKILLS.a] });
      const { b, ...others } = SKILLS;
      const more = ':b2 skos:notation "B" . [] a lm:Edge ; lm:from :b2 ; lm:to :a ; lm:degree 0.9 .';
      await kb.import(ontology({ ...others, b2: b }, { more }), { force: true });
      await kb.relate();
      expect([await similar(kb, 'a'), await similar(kb, 'b2')]).toEqual([[], []]);
      await kb.relate({ unstrike: ['a', 'b2'] });
      expect((await kb.relate({ show: 'a' })).shown.similar).toMatchObject([{ degree: 0.9, source: 'edge' }]);
      await expect(kb.relate({ unstrike: ['a', 'c'] })).rejects.toMatchObject({ code: 'not-struck' });

      await kb.relate({ off: true });
      await kb.import(ontology(SKILLS), { force: true });
      await expect(kb.relate({ show: 'a' })).rejects.toMatchObject({ code: 'not-related' });
    }));

  it('is a command', async () => {
    const store = ['--store', folder.fresh()];
    await withKb({ fresh: () => store[1] }, (kb) => kb.import(ontology(SKILLS)));
    expect((await run(['relate', ...store])).stdout).toContain('1 similar pair among 5 concepts');
    expect((await run(['relate', '--strike', SKILLS.a, SKILLS.b, '--json', ...store])).json.struck).toHaveLength(1);
    expect((await run(['relate', '--strike', SKILLS.a, ...store])).status).toBe(2);
  });
});

describe('the hub', () => {
  async function withHub(files, work) {
    const asked = [];
    const server = createServer(({ url, headers }, response) => {
      asked.push(headers.authorization);
      const content = files[url.replace('/org/tiny/resolve/main/', '')];
      response.writeHead(content === undefined ? 404 : 200).end(content);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const settings = {
      HF_ENDPOINT: `http://127.0.0.1:${server.address().port}/`,
      HF_TOKEN: 'secret',
      HF_HUB_CACHE: '',
      HF_HUB_OFFLINE: '',
    };
    for (const entry of Object.entries({ ...settings, HF_HOME: folder.fresh('hf') })) vi.stubEnv(...entry);
    await work(asked).finally(() => server.close().closeAllConnections());
  }

  it('is asked once, at HF_ENDPOINT and with HF_TOKEN, and the files go to HF_HOME', () =>
    withHub({ 'tokenizer.json': '{}', 'onnx/model.onnx': 'weights' }, async (asked) => {
      await expect(modelFolder('org/tiny', false)).rejects.toMatchObject({ code: 'model-not-cached' });
      expect(asked).toEqual([]);
      const found = await modelFolder('org/tiny', true);
      expect([found.startsWith(process.env.HF_HOME), readFileSync(join(found, 'onnx/model.onnx'), 'utf8')]).toEqual([
        true,
        'weights',
      ]);
      expect(new Set(asked.splice(0))).toEqual(new Set(['Bearer secret']));
      expect([await modelFolder('org/tiny', true), asked]).toEqual([found, []]);
    }));

  it('says what is wrong with a model, and changes nothing', () =>
    withHub({ 'tokenizer.json': '{}', 'onnx/model.onnx': 'weights' }, () =>
      withKb(folder, async (kb) => {
        await kb.import(ontology(SKILLS));
        await kb.relate();
        for (const model of ['org/absent', './no/such/folder', folder.root])
          await expect(kb.relate({ model })).rejects.toMatchObject({ code: 'model-not-found' });
        await expect(kb.relate({ model: 'org/tiny' })).rejects.toMatchObject({ code: 'model-unusable' });
        expect((await kb.relate({ show: 'a' })).method).toBe('words');
      }),
    ));
});

it('says what to install where the runtime is missing', async () => {
  vi.resetModules();
  vi.doMock('onnxruntime-node', () => Promise.reject(new Error('absent')));
  const { loadRuntime } = await import('../../src/app/relate/runtime.js');
  await expect(loadRuntime()).rejects.toMatchObject({
    code: 'model-runtime-missing',
    remedy: expect.stringContaining('npm install'),
  });
  vi.doUnmock('onnxruntime-node');
  vi.resetModules();
});

describe(`with ${MODEL}`, () => {
  async function modelOrSkip({ skip }) {
    try {
      return await modelFolder(MODEL, true);
    } catch (error) {
      if (!['download-failed', 'model-not-found', 'model-not-cached'].includes(error.code)) throw error;
      return skip('the model hub cannot be reached');
    }
  }

  it('finds what shares no word, and embeds only changed texts, without the network', async (context) => {
    await modelOrSkip(context);
    await withKb(folder, async (kb) => {
      const skills = { ...SKILLS, f: 'operate heavy trucks' };
      await kb.import(ontology(skills));
      expect(await kb.relate({ model: MODEL })).toMatchObject({ method: 'model', embedded: 6 });
      expect([(await similar(kb, 'e'))[0], await similar(kb, 'd')]).toEqual([skills.f, []]);

      const fetched = vi.spyOn(globalThis, 'fetch');
      const embedded = [];
      const onProgress = ({ step, total }) => step === 'embedding' && embedded.push(total);
      await kb.import(ontology({ ...skills, c: 'fiscal legislation' }), { onProgress });
      expect(await similar(kb, 'd')).toEqual(['fiscal legislation']);
      await kb.rollback({ onProgress });
      expect([embedded, await similar(kb, 'd'), fetched.mock.calls]).toEqual([[1], [], []]);
      expect((await kb.relate({ model: MODEL })).embedded).toBe(0);
    });
  });

  it('reads a folder, and warns at the import and at each use once that is gone', async (context) => {
    const model = folder.fresh('model');
    symlinkSync(await modelOrSkip(context), model, 'junction');
    await withKb(folder, async (kb) => {
      await kb.import(ontology(SKILLS));
      await kb.relate({ model });
      renameSync(model, `${model}-moved`);
      const outdated = expect.arrayContaining([expect.objectContaining({ code: 'similarities-outdated' })]);
      expect((await kb.import(ontology({ 0: 'fix bikes', ...SKILLS }))).warnings).toEqual(outdated);
      expect(await similar(kb, 'a')).toEqual([SKILLS.b]);
      expect((await kb.top({ kind: 'requested', concepts: ['a'] }, { measure: 'related' })).warnings).toEqual(outdated);
      renameSync(`${model}-moved`, model);
      expect(await kb.relate({ model })).toMatchObject({ embedded: 1, warnings: [] });
      expect(await similar(kb, 'a')).toContain('fix bikes');
    });
  });
});
