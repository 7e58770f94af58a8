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
  /** Whether the decision is about weights under which each blow-up weighs as much as its concept. */
  flat: boolean;
}

export interface Solving {
  solver?: SolverName;
  timeLimit: number;
  from?: Float64Array;
  /** Which way of weighing blow-ups is tried first. */
  flat?: boolean;
  pause: Pause;
}

const ODDITIES_SHOWN = 50;

/** A weight set weighs blow-ups in one of two ways. Judgments are infeasible only if they are so under both. */
export async function feasibilityOf(lattice: Lattice, judgments: Judgments, solving: Solving): Promise<Feasibility> {
  const deadline = performance.now() + 1000 * solving.timeLimit;
  const requests = judgments.lists.map(({ requested }) => requested);
  const flat = solving.flat ?? false;
  const forms = new Forms(lattice, requests, flat);
  const first = { ...(await decideWith(forms, judgments, solving, deadline)), flat };
  if (first.decision.feasible !== false || !forms.graded) return first;
  const second = await decideWith(new Forms(lattice, requests, !flat), judgments, solving, deadline);
  return second.decision.feasible === false ? first : { ...second, flat: !flat };
}

async function decideWith(forms: Forms, judgments: Judgments, { solver, from, pause }: Solving, deadline: number) {
  const { lattice } = forms;
  const { chains, beyondFit } = await chainsOf(forms, judgments, pause);
  const oddities = await selfDefeating(chains, pause, ODDITIES_SHOWN);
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
    return { times, ...tellInequality(forms, step), lighter: side(-1n), heavier: side(1n) };
  });
  return {
    decision,
    certificate,
    oddities: oddities.map((oddity) => tellInequality(forms, oddity)),
    chains: chains.length,
    beyondFit,
  };
}
