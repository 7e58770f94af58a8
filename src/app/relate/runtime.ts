/** The packages that run a model. They are large, so a plain install leaves them out. */
import type * as Onnx from 'onnxruntime-node';
import { LatticematchError, messageOf } from '../../model/errors.js';
import type { Multiply } from '../../similarity/vectors.js';

export interface Runtime {
  onnx: Pick<typeof Onnx, 'InferenceSession' | 'Tensor'>;
  Tokenizer: new (tokenizer: object, config: object) => { encode(text: string): { ids: number[] } };
}

export async function loadRuntime(): Promise<Runtime> {
  process.env.ORT_DISABLE_TELEMETRY ??= '1';
  try {
    const [onnx, { Tokenizer }] = await Promise.all([import('onnxruntime-node'), import('@huggingface/tokenizers')]);
    return { onnx: onnx.default ?? onnx, Tokenizer };
  } catch (error) {
    const reason = messageOf(error).split(/ imported from|\n/)[0];
    throw new LatticematchError('model-runtime-missing', `Embedding models need two more packages (${reason}).`, {
      remedy:
        'Run "npm install --ignore-scripts onnxruntime-node @huggingface/tokenizers" where latticematch is installed, or relate by words.',
      cause: error,
    });
  }
}

/** Dot products by the runtime's own matrix product, which is many times faster than a loop in JavaScript. */
export async function productSession({ onnx }: Runtime) {
  const session = await onnx.InferenceSession.create(productModel(), { logSeverityLevel: 3 });
  const matrix = (values: Float32Array, width: number) =>
    new onnx.Tensor('float32', values, [values.length / width, width]);
  return {
    multiplierFor:
      (vectors: Float32Array, width: number): Multiply =>
      async (rows) =>
        (await session.run({ a: matrix(rows, width), b: matrix(vectors, width) })).y.data as Float32Array,
    release: () => session.release(),
  };
}

/** y = a · bᵀ as an ONNX model. The numbers are the fields of onnx.proto; every value and length is below 128. */
function productModel(): Uint8Array {
  const number = (field: number, value: number) => [field << 3, value];
  const bytes = (field: number, ...parts: number[][]) => [(field << 3) | 2, parts.flat().length, ...parts.flat()];
  const text = (field: number, value: string) => bytes(field, [...Buffer.from(value)]);
  const floats = (field: number, name: string) => bytes(field, text(1, name), bytes(2, bytes(1, number(1, 1))));
  const isInteger = [0xa0, 0x01, 2];
  const transposed = bytes(5, text(1, 'transB'), number(3, 1), isInteger);
  const node = bytes(1, text(1, 'a'), text(1, 'b'), text(2, 'y'), text(4, 'Gemm'), transposed);
  const graph = bytes(7, node, text(2, 'products'), floats(11, 'a'), floats(11, 'b'), floats(12, 'y'));
  return Uint8Array.from([...number(1, 8), ...graph, ...bytes(8, number(2, 13))]);
}
