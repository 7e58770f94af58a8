import { LatticematchError } from '../model/errors.js';
import { listSources, releaseSources } from './sources.js';
import { readAllText } from './text.js';

/** A file that people type, such as a query, in any of their encodings and with LF for its line ends. */
export async function readSmallFile(location: string): Promise<{ name: string; text: string }> {
  const sources = await listSources([location]);
  try {
    if (sources.length !== 1) {
      throw new LatticematchError('not-a-file', 'It is not one file.', {
        remedy: 'Name the file itself.',
        file: location,
      });
    }
    const text = await readAllText(sources[0], { windows1252: true });
    return { name: sources[0].name, text: text.replace(/\r\n?/g, '\n') };
  } finally {
    await releaseSources(sources);
  }
}
