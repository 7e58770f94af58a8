import type { CheckResult, Violation } from '../../app/logic/check.js';
import type { WhyResult } from '../../app/logic/why.js';
import { counted } from '../../model/text.js';
import { command } from '../command.js';
import { paragraphs } from '../render.js';

const CULPRITS_SHOWN = 10;

function renderWhy({ sub, sup, holds, axioms, values, converse }: WhyResult): string {
  const reasons = [...axioms, ...values].map((line) => `\n  ${line}`).join('');
  if (holds)
    return `"${sub.label}" lies under "${sup.label}"${reasons ? `, because:${reasons}` : ', whatever the axioms.'}`;
  const reversed = converse ? ' It is the other way round.' : '';
  return `"${sub.label}" does not lie under "${sup.label}".${reversed}${reasons}`;
}

function renderViolation({ axiom, count, individuals, members }: Violation): string {
  const culprits = [
    ...individuals.map(({ label }) => label),
    ...members.map(
      ({ profile, iri, concepts }) => `${profile}: ${concepts.map(({ label }) => label).join(', ') || iri}`,
    ),
  ].slice(0, CULPRITS_SHOWN);
  const more = count > culprits.length ? [`… and ${(count - culprits.length).toLocaleString('en')} more`] : [];
  return [axiom, ...culprits, ...more].join('\n  ');
}

function renderCheck({ consistent, violations, checked }: CheckResult): string {
  const scope = `${counted(checked.individuals, 'individual')} and ${counted(checked.members, 'member')} of ${counted(checked.profiles, 'profile')}`;
  if (consistent) return `Consistent: ${scope} break no axiom.`;
  return paragraphs(
    `Not consistent: ${scope} break ${counted(violations.length, 'axiom')}.`,
    ...violations.map(renderViolation),
  );
}

export const logicCommands = [
  command({
    usage: 'why <a> <b>',
    summary: 'Show the axioms from which one concept lies under another',
    run: async ({ kb }, [a, b]: [string, string]) => (await kb()).why(a, b),
    render: renderWhy,
  }),
  command({
    usage: 'check',
    summary: 'Read the individuals and profiles as a closed structure, and show who breaks which axiom',
    options: [
      { flags: '--limit <n>', help: 'how many to list for each axiom in JSON (default: 1000)', type: 'number' },
    ],
    run: async ({ kb, onProgress }, _, options: { limit?: number }) => (await kb()).check({ ...options, onProgress }),
    render: renderCheck,
  }),
];
