/** Asks the solver whether some weights keep every ranking, and tells its proof. */
import { describeNode } from '../../lattice/describe.js';
import type { Lattice } from '../../lattice/lattice.js';
import { chainsOf, selfDefeating } from '../../learning/chains.js';
import { type Decision, decide } from '../../learning/exact.js';
import { tellInequality } from '../../learning/findings.js';
import { difference, Forms } from '../../learning/forms.js';
import type { Judgments, Pause } from '../../learning/judgments.js';
import { toNumber } from '../../matching/fraction.js';
import { type SolverName, solve } from '../../solver/index.js';
import type { CertificateStep, Finding } from './types.js';

export interface Feasibility {
  decision: Decision;
  certificate: CertificateStep[];
  oddities: Finding[];
  /** 0 where the judgments give no inequality. */
  chains: number;
  beyondFit: number;
}

export interface Solving {
  solver?: SolverName;
  timeLimit: number;
  from?: Float64Array;
  pause: Pause;
}

const ODDITIES_SHOWN = 50;

export async function feasibilityOf(lattice: Lattice, judgments: Judgments, solving: Solving): Promise<Feasibility> {
  const { solver, from, pause } = solving;
  const forms = new Forms(
    lattice,
    judgments.lists.map(({ requested }) => requested),
  );
  const { chains, beyondFit } = await chainsOf(forms, judgments, pause);
  const oddities = await selfDefeating(chains, pause, ODDITIES_SHOWN);
  const deadline = performance.now() + 1000 * solving.timeLimit;
  const left = () => Math.max(0.001, (deadline - performance.now()) / 1000);
  let decision: Decision;
  if (oddities.length > 0) decision = { feasible: false, certificate: [{ ...oddities[0], times: 1n }] };
  else {
    decision = await decide(forms, chains, {
      from,
      solve: (program) => solve(program, { solver, timeLimit: left() }),
      pause,
      expired: () => performance.now() > deadline,
    });
  }
  const certificate = (decision.feasible === false ? decision.certificate : []).map((step) => {
    const terms = [...difference(step.heavy.form, step.light.form)];
    const side = (sign: bigint) =>
      terms
        .filter(([, amount]) => amount * sign > 0n)
        .map(([concept, amount]) => ({
          ...describeNode(lattice, concept),
          share: toNumber({ num: amount * sign, den: forms.unit }),
        }));
    const times = Number.isSafeInteger(Number(step.times)) ? Number(step.times) : String(step.times);
    return { times, ...tellInequality(lattice, step), lighter: side(-1n), heavier: side(1n) };
  });
  return {
    decision,
    certificate,
    oddities: oddities.map((oddity) => tellInequality(lattice, oddity)),
    chains: chains.length,
    beyondFit,
  };
}
