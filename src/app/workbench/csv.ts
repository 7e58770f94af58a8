/** A ranking as a table that a spreadsheet opens safely. */
import type { TopResult } from '../ranking/top.js';

/**
 * An apostrophe goes before whatever could start a formula. That includes text after a semicolon, tab or line break,
 * since a spreadsheet that expects another separator starts a new cell there.
 */
export function csvCell(value: string | number): string {
  if (typeof value === 'number') return String(value);
  const inert = value.replace(/(?<=^|[;\t\r\n])(?=[\s"\p{Cc}\p{Cf}]*[-=+@＝＋－＠])/gu, "'");
  return `"${inert.replaceAll('"', '""')}"`;
}

/**
 * It starts with a byte-order mark, without which Excel does not read UTF-8. `total` and `warnings` keep a page that
 * cuts through a tie, or a doubtful ranking, from passing for the whole answer.
 */
export function rankingCsv(ranking: TopResult): string {
  const { profile, results, measure, weights, version, revision, total } = ranking;
  const warnings = [...new Set(ranking.warnings.map(({ code }) => code))].join(' ');
  const rows = results.map(({ rank, id, label = '', score }) =>
    [rank, id, label, score, profile.id, measure, weights, version, revision, total, warnings].map(csvCell).join(','),
  );
  return `\ufeff${['rank,id,label,score,for,measure,weights,version,revision,total,warnings', ...rows].join('\r\n')}\r\n`;
}
