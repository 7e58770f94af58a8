/** Finds a model's files: in a folder, in a cache, or on the Hugging Face hub. */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { networkFailure, parseUrl, TransientFailure, transientStatus, withRetries } from '../../io/http.js';
import { LatticematchError, messageOf } from '../../model/errors.js';
import type { OnProgress } from '../../model/progress.js';
import { quoted } from '../../model/text.js';

export const NETWORK_FILES = ['onnx/model.onnx', 'model.onnx', 'onnx/model_quantized.onnx', 'model_quantized.onnx'];
const OPTIONAL_FILES = ['tokenizer_config.json', '1_Pooling/config.json'];
const NAME = /^\w[\w.-]*(\/\w[\w.-]*)?$/;
const SILENCE_MS = 300_000;
const EXAMPLE = 'Name a sentence-embedding model with ONNX weights, such as Xenova/all-MiniLM-L6-v2.';

/** How a model is remembered: a folder by its absolute path, a model of the hub by its name. */
export function modelName(model: string): string {
  if (existsSync(model)) return resolve(model);
  if (NAME.test(model)) return model;
  throw new LatticematchError('model-not-found', `${quoted(model)} is neither a folder nor the name of a model.`, {
    remedy: EXAMPLE,
  });
}

/** The folder with the model's files. Without `download` it touches no network. */
export async function modelFolder(name: string, download: boolean, onProgress?: OnProgress): Promise<string> {
  if (isAbsolute(name)) {
    if (isComplete(name)) return name;
    throw new LatticematchError('model-not-found', `${name} does not hold tokenizer.json and onnx/model.onnx.`, {
      remedy: 'Name the folder of a sentence-embedding model that was exported to ONNX.',
    });
  }
  const { env } = process;
  const home = env.HF_HOME || join(env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'huggingface');
  const own = join(home, 'latticematch', name.replace('/', '--'));
  if (isComplete(own)) return own;
  const shared = join(env.HF_HUB_CACHE || join(home, 'hub'), `models--${name.replace('/', '--')}`);
  const commit = await readFile(join(shared, 'refs', 'main'), 'utf8').catch(() => undefined);
  if (commit && isComplete(join(shared, 'snapshots', commit.trim()))) return join(shared, 'snapshots', commit.trim());
  if (!download || /^(1|true|yes|on)$/i.test(env.HF_HUB_OFFLINE ?? '')) {
    throw new LatticematchError('model-not-cached', `The model ${name} has not been downloaded to ${home}.`, {
      remedy: `Run "latticematch relate --model ${name}" with access to the hub, and without HF_HUB_OFFLINE.`,
    });
  }

  const get = (file: string) => fetchFile(name, file, join(own, file), onProgress);
  const lacking = (what: string) =>
    new LatticematchError('model-not-found', `The hub offers no ${what} for ${name}.`, {
      remedy: `${EXAMPLE} A private or gated one needs HF_TOKEN.`,
    });
  if (!(await get('tokenizer.json'))) throw lacking('tokenizer.json');
  for (const file of OPTIONAL_FILES) await get(file);
  // The network comes last, so a folder that has it has everything.
  for (const file of NETWORK_FILES) if (await get(file)) return own;
  throw lacking('ONNX weights');
}

function isComplete(folder: string): boolean {
  return existsSync(join(folder, 'tokenizer.json')) && NETWORK_FILES.some((file) => existsSync(join(folder, file)));
}

/** False if the hub has no such file, or will not show it. */
function fetchFile(name: string, file: string, path: string, onProgress?: OnProgress): Promise<boolean> {
  const endpoint = (process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');
  const target = parseUrl(`${endpoint}/${name}/resolve/main/${file}`);
  const token = process.env.HF_TOKEN?.trim();
  const authorization = token ? `Bearer ${token}` : target.authorization;
  const headers = { 'user-agent': 'latticematch', ...(authorization && { authorization }) };

  async function attempt(): Promise<boolean> {
    const abort = new AbortController();
    const silence = setTimeout(() => abort.abort(new Error('the server fell silent')), SILENCE_MS);
    try {
      const response = await fetch(target.url, { headers, signal: abort.signal });
      if ([401, 403, 404].includes(response.status)) return false;
      if (response.status !== 200) throw transientStatus(response) ?? new TransientFailure(`HTTP ${response.status}`);
      await save(response.body ?? [], path, (bytes) => {
        silence.refresh();
        onProgress?.({ step: `downloading ${file}`, done: Math.round(bytes / 1e6), unit: 'MB' });
      });
      return true;
    } catch (error) {
      throw error instanceof LatticematchError || error instanceof TransientFailure ? error : networkFailure(error);
    } finally {
      clearTimeout(silence);
      abort.abort();
    }
  }
  return withRetries(attempt, {
    retries: 3,
    giveUp: (reason) =>
      new LatticematchError(
        'download-failed',
        `The download failed: ${token ? reason.replaceAll(token, '…') : reason}.`,
        {
          remedy: 'Try again later, set HF_ENDPOINT to a mirror, or pass a folder with the model.',
          fault: 'unavailable',
          file: target.shown,
        },
      ),
  });
}

/** The file appears whole or not at all. */
async function save(chunks: AsyncIterable<Uint8Array> | never[], path: string, onBytes: (bytes: number) => void) {
  const unwritable = (error: unknown): never => {
    throw new LatticematchError('cache-unwritable', `The model cannot be saved: ${messageOf(error)}.`, {
      remedy: 'Set HF_HOME to a folder that can be written and has room.',
    });
  };
  const partial = `${path}.${randomUUID()}.partial`;
  await mkdir(dirname(path), { recursive: true }).catch(unwritable);
  const file = await open(partial, 'wx').catch(unwritable);
  try {
    let bytes = 0;
    for await (const chunk of chunks) {
      await file.appendFile(chunk).catch(unwritable);
      bytes += chunk.length;
      onBytes(bytes);
    }
    await file.close();
    await rename(partial, path).catch(unwritable);
  } finally {
    await file.close();
    await rm(partial, { force: true });
  }
}
