// Compiles the search kernel from AssemblyScript to dist/search/kernel.wasm.
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const { error, stderr } = await asc.main([
  ...['src/search/kernel/search.ts', '--baseDir', fileURLToPath(new URL('..', import.meta.url))],
  ...['--outFile', 'dist/search/kernel.wasm', '--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert'],
  ...['--enable', 'simd', '--runtime', 'stub', '--importMemory', '--noExportMemory'],
]);
if (error) {
  console.error(stderr.toString() || error.message);
  process.exit(1);
}
