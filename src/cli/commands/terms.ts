import type { AdmissibleResult } from '../../app/terms/admissible.js';
import type { CompareOptions, CompareResult } from '../../app/terms/compare.js';
import type { TermsOptions } from '../../app/terms/terms.js';
import type { ConceptRef } from '../../model/profile.js';
import { counted, listed } from '../../model/text.js';
import { command, WEIGHTS_OPTION } from '../command.js';
import { fields, named, paragraphs, score, table } from '../render.js';

const labels = (concepts: ConceptRef[]) =>
  listed(
    concepts.map(({ label }) => (label.includes(',') ? `"${label}"` : label)),
    12,
  );

export function renderCompare({ requested, a, b, verdict, weights, both, neither }: CompareResult): string {
  const [first, second] = [a, b].map(({ id, label }) => label ?? id);
  const finding = {
    better: `${first} fits better than ${second} under every choice of weights`,
    worse: `${second} fits better than ${first} under every choice of weights`,
    equal: `${first} and ${second} tie under every choice of weights`,
    depends: 'it depends on the weights: either is ahead if what only they have weighs enough',
  }[verdict];
  const rows = [a, b].map((side) => [named(side), score(side.score), labels(side.only) || 'nothing']);
  const barred = [a, b].filter(({ eligible }) => !eligible).map(named);
  return paragraphs(
    `For ${named(requested)}, ${finding}.`,
    table(['Candidate', `Fit (${weights})>`, 'Alone has'], rows),
    fields({ 'Both have': labels(both), 'Neither has': labels(neither) }),
    barred.length > 0 && `Left out of rankings whatever the fit, for breaking a condition: ${barred.join(' and ')}.`,
  );
}

function renderAdmissible({ admissible, size, reason, lacking }: AdmissibleResult): string {
  if (admissible) return `The relation is admissible. It has ${counted(size, 'pair')}.`;
  return paragraphs(
    `The relation is not admissible. ${reason}`,
    `To become so, it needs ${counted(lacking.length, 'more pair')}:`,
    table(
      ['Given', 'Requested'],
      lacking.map(({ given, requested }) => [labels(given), labels(requested)]),
    ),
  );
}

export const termsCommands = [
  command({
    usage: 'compare <a> <b>',
    summary: 'Tell whether one candidate beats another under all weights, or only under some',
    options: [{ flags: '--for <request>', help: 'the job to compare them for' }, WEIGHTS_OPTION],
    run: async ({ kb }, [a, b]: [string, string], options: CompareOptions) => (await kb()).compare(a, b, options),
    render: renderCompare,
  }),
  command({
    usage: 'terms',
    summary: 'Draw the lattice of matching value terms of a small ontology as DOT',
    options: [{ flags: '--of <term...>', help: 'print the join and the meet of two terms instead' }],
    run: async ({ kb }, _: [], options: TermsOptions) => (await kb()).terms(options),
    render: ({ dot, join, meet }) => (join === undefined ? dot : fields({ join, meet })),
  }),
  command({
    usage: 'admissible <file>',
    summary: 'Check whether a table given,requested of matching pairs is an admissible relation',
    run: async ({ kb }, [file]: [string]) => (await kb()).admissible(file),
    render: renderAdmissible,
    exitCode: ({ admissible }) => (admissible ? 0 : 1),
  }),
];
