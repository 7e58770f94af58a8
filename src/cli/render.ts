/** Text for a terminal. */

/** Labels and ids are other people's text: control characters in them must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

/** Aligned columns. A heading that ends in `>` aligns its column to the right. */
export function table(headings: string[], rows: (string | number | undefined)[][]): string {
  const lines = [headings.map((heading) => heading.replace(/>$/, '')), ...rows].map((row) =>
    row.map((cell) => String(cell ?? '').replace(/\s+/g, ' ')),
  );
  const widths = headings.map((_, column) =>
    lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) =>
    headings[column].endsWith('>') ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

/** Lines of `name: value`, leaving out those without a value. */
export function fields(entries: Record<string, string | number | undefined>): string {
  const shown = Object.entries(entries).filter(([, value]) => value !== undefined && value !== '');
  const width = Math.max(...shown.map(([name]) => name.length)) + 1;
  return shown
    .map(
      ([name, value]) =>
        `${`${name}:`.padEnd(width)} ${typeof value === 'number' ? value.toLocaleString('en') : value}`,
    )
    .join('\n');
}

/** Three decimals, but never so that what is short of 1, or above 0, looks like it. */
export function score(value: number): string {
  if (value > 0 && value < 0.0005) return value.toExponential(1);
  return value < 1 && value >= 0.9995 ? '0.999' : value.toFixed(3);
}

export function named({ id, label }: { id: string; label?: string }): string {
  return label && label !== id ? `${label} (${id})` : id;
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
