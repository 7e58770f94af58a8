/** Runs a sentence-embedding model. */
import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LatticematchError, messageOf } from '../../model/errors.js';
import { quantised } from '../../similarity/vectors.js';
import { pauser } from '../pause.js';
import { NETWORK_FILES } from './hub.js';
import type { Runtime } from './runtime.js';

const MOST_TOKENS = 128;
/** The runtime blocks the thread during a batch, so batches are small. */
const BATCH_TOKENS = 512;

const networkIn = (folder: string) => NETWORK_FILES.map((file) => join(folder, file)).find(existsSync) as string;

/** Tells models apart by their content, whatever they are called. */
export async function modelDigest(folder: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for (const file of [networkIn(folder), join(folder, 'tokenizer.json')])
      for await (const chunk of createReadStream(file)) hash.update(chunk);
  } catch (error) {
    throw unusable(folder, error);
  }
  return hash.digest('hex').slice(0, 32);
}

export async function embed(
  { onnx, Tokenizer }: Runtime,
  folder: string,
  texts: readonly string[],
  onDone: (done: number) => void,
): Promise<Int8Array[]> {
  const json = async (file: string) =>
    existsSync(join(folder, file)) ? JSON.parse(await readFile(join(folder, file), 'utf8')) : {};
  const pause = pauser();
  let session: Awaited<ReturnType<typeof onnx.InferenceSession.create>> | undefined;
  try {
    const tokenizer = new Tokenizer(await json('tokenizer.json'), await json('tokenizer_config.json'));
    const firstOnly = (await json('1_Pooling/config.json')).pooling_mode_cls_token === true;
    session = await onnx.InferenceSession.create(networkIn(folder), { logSeverityLevel: 3 });
    const output = session.outputNames.find((name) => name === 'sentence_embedding') ?? session.outputNames[0];

    // A batch holds texts of one length, so that none is padded.
    const byLength: { at: number; ids: number[] }[][] = [];
    for (const [at, text] of texts.entries()) {
      await pause();
      const { ids } = tokenizer.encode(text.slice(0, 20 * MOST_TOKENS));
      if (ids.length > MOST_TOKENS) ids.splice(MOST_TOKENS - 1, ids.length - MOST_TOKENS);
      byLength[ids.length] ??= [];
      byLength[ids.length].push({ at, ids });
    }
    const vectors = new Array<Int8Array>(texts.length);
    let done = 0;
    for (const [length, waiting = []] of byLength.entries()) {
      while (waiting.length > 0) {
        const batch = waiting.splice(0, Math.floor(BATCH_TOKENS / length));
        const ids = batch.flatMap((text) => text.ids);
        const inputs = session.inputNames.map((name) => {
          const values = name === 'input_ids' ? ids : ids.map(() => Number(name === 'attention_mask'));
          return [name, new onnx.Tensor('int64', BigInt64Array.from(values, BigInt), [batch.length, length])];
        });
        const { data, dims } = (await session.run(Object.fromEntries(inputs), [output]))[output];
        const [size, width] = [data.length / batch.length, dims[dims.length - 1]];
        if (width < 8) throw new Error('it gives no embeddings');
        batch.forEach(({ at }, row) => {
          const tokens = (data as Float32Array).subarray(row * size, row * size + (firstOnly ? width : size));
          vectors[at] = quantised(pooled(tokens, width));
        });
        done += batch.length;
        onDone(done);
        await pause();
      }
    }
    return vectors;
  } catch (error) {
    throw unusable(folder, error);
  } finally {
    await session?.release();
  }
}

function pooled(tokens: Float32Array, width: number): Float64Array {
  const sum = new Float64Array(width);
  for (let at = 0; at < tokens.length; at++) sum[at % width] += tokens[at];
  if (!sum.every(Number.isFinite)) throw new Error('it gives values that are not numbers');
  return sum;
}

function unusable(folder: string, error: unknown): LatticematchError {
  return new LatticematchError('model-unusable', `The model in ${folder} cannot be run: ${messageOf(error).trim()}`, {
    remedy: 'Use a sentence-embedding model. If a download was damaged, delete the folder and try again.',
    cause: error,
  });
}
