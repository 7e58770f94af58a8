// Draws times on a logarithmic axis: a dot at the mean, and a line from there to the 99th percentile.
const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 190, 640, 58, 24];

export function plot(title, bars) {
  const low = Math.floor(Math.log10(Math.min(...bars.map(({ mean }) => mean))));
  const high = Math.ceil(Math.log10(Math.max(...bars.map(({ mean, p99 }) => Math.max(mean, p99)))));
  const x = (ms) => (LEFT + ((Math.log10(ms) - low) / Math.max(1, high - low)) * (RIGHT - LEFT)).toFixed(1);
  const text = (at, y, content, more = '') => `<text x="${at}" y="${y}" ${more}>${content}</text>`;
  const short = (ms) => Number(ms.toPrecision(2));
  const rows = [];
  let y = TOP;
  for (const weights of new Set(bars.map((bar) => bar.weights))) {
    y += ROW;
    rows.push(text(16, y, `${weights} weights`, 'font-weight="600"'));
    for (const { engine, mean, p99 } of bars.filter((bar) => bar.weights === weights)) {
      const colour = engine.startsWith('Lucene') ? '#b45309' : '#1d4ed8';
      y += ROW;
      rows.push(
        text(28, y + 4, engine),
        `<path d="M${x(mean)} ${y}H${x(p99)}v-4v8" stroke="${colour}" stroke-width="2" fill="none"/>`,
        `<circle cx="${x(mean)}" cy="${y}" r="5" fill="${colour}"/>`,
        text(WIDTH - 16, y + 4, `${short(mean)} / ${short(p99)}`, 'text-anchor="end"'),
      );
    }
    y += ROW / 2;
  }
  const axis = Array.from({ length: high - low + 1 }, (_, at) => short(10 ** (low + at))).flatMap((ms) => [
    `<path d="M${x(ms)} ${TOP + 10}V${y + 4}" stroke="#d1d5db"/>`,
    text(x(ms), y + 22, `${ms} ms`, 'text-anchor="middle"'),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 38}" role="img" font-family="sans-serif" font-size="13" fill="#111827">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    text(16, 28, title, 'font-size="16" font-weight="600"'),
    text(16, 48, 'Dot: mean. End of the line: 99th percentile. Further left is faster.', 'fill="#4b5563"'),
    text(WIDTH - 16, TOP + ROW, 'mean / p99, ms', 'text-anchor="end" fill="#4b5563"'),
    ...axis,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
