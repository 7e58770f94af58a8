import type { Finding, LearnResult } from '../../app/learning/types.js';
import { counted } from '../lib/format.js';

const SHOWN = 4;

/** The plainest evidence that there is: single pairs, or else the rankings that cannot all hold together. */
export function findingsOf({ oddities, violations, certificate }: LearnResult): Finding[] {
  return oddities.length > 0 ? oddities : certificate.length > 0 ? certificate : violations;
}

export function Contradictions({ result }: { result: LearnResult }) {
  const findings = findingsOf(result);
  if (findings.length === 0 && result.feasible) {
    return (
      <p class="notice good" role="status">
        No contradictions: the skills can explain every order that you gave.
      </p>
    );
  }
  const together = findings === result.certificate && findings.length > 1;
  const shown = together ? findings : findings.slice(0, SHOWN);
  return (
    <div class="notice caution findings" role="status">
      <strong>
        {together
          ? 'These choices contradict each other'
          : findings.length > 0
            ? 'The skills cannot explain these choices'
            : 'The check did not finish in time'}
      </strong>
      <ul>
        {shown.map(({ text }) => (
          <li key={text}>{text.replace(/^Ranks /, 'You put ')}</li>
        ))}
        {findings.length > shown.length && <li>And {counted(findings.length - shown.length, 'more', 'more')}.</li>}
      </ul>
      <p class="muted">
        You may know something that the profiles do not say. Learning still works, and keeps as much of your order as it
        can.
      </p>
    </div>
  );
}
