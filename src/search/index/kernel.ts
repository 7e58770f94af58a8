/** Loads the WebAssembly kernel. See ../kernel/ for what its functions do. */
import { readFileSync } from 'node:fs';

export interface Kernel {
  configure(entries: number, chunks: number, levels: number): void;
  expand(list: number, count: number, into: number): void;
  accumulate(term: number, sums: number): void;
  summarise(norms: number): void;
  search(
    terms: number,
    scored: number,
    count: number,
    allowed: number,
    norms: number,
    factor: number,
    rooted: boolean,
    floor: number,
  ): void;
}

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

// The language's own library, which this project compiles against, leaves WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: Kernel };
};

export const PAGE = 2 ** 16;

let compiled: object | undefined;

export function startKernel(
  bytes: number,
  offer: (entry: number, sum: number) => number,
): { kernel: Kernel; memory: Memory } {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('../../../dist/search/kernel.wasm', import.meta.url)));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE) });
  return { kernel: new WebAssembly.Instance(compiled, { env: { memory }, batch: { offer } }).exports, memory };
}
