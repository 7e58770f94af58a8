/** A list of concepts in one cell. Labels hold commas too, so the ontology decides where the list is cut. */

interface Piece {
  start: number;
  end: number;
}

interface Reading {
  unknown: number;
  names: number;
  /** The first name, and the index of the piece after it. */
  name: string;
  next: number;
}

/** No label falls into more pieces than this. */
const LONGEST_RUN = 12;
/** Nor does any consist of more labels than this. */
const SHORT_RUN = 4;
const IRIS_WITH_SPACES = /^(?:https?|urn):\S+ +(?:https?|urn):/;

/** The names in a cell. One that names a concept as a whole is never split. */
export function splitConcepts(cell: string, isConcept: (name: string) => boolean): string[] {
  if (!/[,;|\n[ ]/.test(cell) || isConcept(cell)) return [cell];
  const printed = printedList(cell);
  if (printed) return printed;
  const pieces = piecesOf(cell, IRIS_WITH_SPACES.test(cell) ? /[^,;|\s]+/g : /[^,;|\n]+/g);
  const singles = pieces.map(({ start, end }) => cell.slice(start, end).trim());
  const known = singles.map(isConcept);
  // Only a comma may still lie within a label, where the list is sound as it is.
  const sound = !known.includes(false);
  const barrier = sound ? /[;|\n]|:\/\// : /\n/;
  // From the end backwards: the reading of the rest with the fewest unknown names, and then the fewest names.
  const best: Reading[] = new Array(pieces.length + 1).fill({ unknown: 0, names: 0, name: '', next: -1 });
  for (let first = pieces.length - 1; first >= 0; first--) {
    for (let last = first; last < Math.min(pieces.length, first + (sound ? SHORT_RUN : LONGEST_RUN)); last++) {
      const name = last === first ? singles[first] : cell.slice(pieces[first].start, pieces[last].end).trim();
      if (last > first && barrier.test(name)) break;
      if (last > first && !isConcept(name)) continue;
      const unknown = last === first && !known[first] ? 1 : 0;
      const [rest, held] = [best[last + 1], best[first]];
      const reading = { unknown: rest.unknown + unknown, names: rest.names + 1, name, next: last + 1 };
      if (last === first || (reading.unknown - held.unknown || reading.names - held.names) <= 0) best[first] = reading;
    }
  }
  // With nothing known between commas, it is likelier one mistyped label than a list.
  if (best[0].unknown === best[0].names && !/[;|\n]/.test(cell)) return [cell];
  const names: string[] = [];
  for (let at = 0; at < pieces.length; at = best[at].next) names.push(best[at].name);
  return names;
}

function piecesOf(cell: string, pattern: RegExp): Piece[] {
  return [...cell.matchAll(pattern)]
    .filter(([text]) => text.trim() !== '')
    .map(({ 0: text, index }) => ({ start: index, end: index + text.length }));
}

/** `["a", "b"]` or `['a', 'b']`, as a data frame writes a list. */
function printedList(cell: string): string[] | undefined {
  if (!cell.startsWith('[') || !cell.endsWith(']')) return undefined;
  const inner = cell.slice(1, -1).trim();
  const items = [...inner.matchAll(/(?:"([^"\\]+)"|'([^'\\]+)')\s*(?:,\s*|$)/gy)];
  const length = items.reduce((sum, [text]) => sum + text.length, 0);
  return length === inner.length ? items.map((item) => item[1] ?? item[2]) : undefined;
}
