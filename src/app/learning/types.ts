/** What `learn` and `evaluate` take and return. */
import type { Problem } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import type { MeasureOptions } from '../ranking/measures.js';

/** In an array, the first row counts as line 1. */
export interface JudgmentRow {
  given: string;
  requested: string;
  /** Higher is better. */
  value?: number;
  /** In place of `value`: 1 is best. */
  rank?: number;
  judge?: string;
}

/** The path of a table, or its rows. */
export type JudgmentInput = string | readonly JudgmentRow[];

export interface JudgmentOptions {
  /** With `zero`, every given profile that is not listed for a judged request has the value 0. */
  unlisted?: 'ignore' | 'zero';
  /** Uses only this judge's rows. */
  judge?: string;
  /** Skips the rows that cannot be used, with a warning for each. */
  lenient?: boolean;
  onProgress?: OnProgress;
}

export interface LearnOptions extends JudgmentOptions {
  /** The name of the new weight set and measure. Without it nothing is stored. It is never activated. */
  save?: string;
  /** Lets `save` replace the active weight set. */
  force?: boolean;
  /** Keeps every ranking under `fit`, or proves that no weights can. */
  exact?: boolean;
  /** The weights to start from. */
  from?: string;
  /** The measure to fit. By default `related` once `relate` has run, and `balanced` before. */
  measure?: string;
  /** Into how many parts the requests are split for `heldOut`. 5 by default; with `exact`, none. */
  folds?: number;
  /** Also makes a fit for each judge, saved as `NAME-JUDGE`. */
  perJudge?: boolean;
  solver?: 'highs' | 'js';
  /** For the solver, in seconds. */
  timeLimit?: number;
}

export interface Quality {
  ndcg10: number;
  map: number;
  /** The share of unequally judged pairs that are ranked the same way. A tie counts half. */
  pairwise: number;
}

export type Interval = [low: number, high: number];

export interface MeasuredQuality extends Quality {
  /** 95%, from resampling the requests. */
  intervals: Record<keyof Quality, Interval>;
}

/** Something odd in the judgments. */
export interface Finding {
  lines: number[];
  /** In plain words. */
  text: string;
  judge?: string;
}

export interface Violation extends Finding {
  /** From 1 to 8. */
  constraint: number;
}

/** One ranking, as the inequality w(lighter) < w(heavier). Taken `times` times each, they add up to a contradiction. */
export interface CertificateStep extends Finding {
  /** Decimal digits, in the rare case that a number cannot hold it. */
  times: number | string;
  lighter: (ConceptRef & { share: number })[];
  heavier: (ConceptRef & { share: number })[];
}

export interface Agreement {
  judges: [string, string];
  /** How many pairs of profiles both have judged. */
  shared: number;
  /** How many pairs of candidates for one request both rank apart, and the share that they rank alike. */
  compared: number;
  agreement: number | null;
  /** Kendall's tau-b within requests, from -1 to 1. */
  tau: number | null;
}

/** Quality on requests that the fit did not see. */
export interface HeldOut extends MeasuredQuality {
  folds: number;
  requests: number;
  /** The same measure before learning. */
  before: Quality & { measure: string; weights: string };
  /** What ranks today without any flag: `fit` with the active weights. */
  default: Quality & { weights: string };
  /** `fit` with the learned weights, which is what activating them gives. */
  weightsAlone: Quality;
  /** In nDCG@10, over `before`. */
  gain: { value: number; interval: Interval };
}

export interface MovedWeight extends ConceptRef {
  from: number;
  to: number;
  /** `to / from`. */
  factor: number;
}

export interface LearnResult {
  method: 'exact' | 'fitted';
  /** The name under which it was stored, if it was. */
  saved?: string;
  /** What was fitted. */
  measure: string;
  from?: string;
  judge?: string;
  judgments: number;
  requests: number;
  /** Whether some weights keep every ranking under `fit`. Null if a fitted run left that undecided. */
  feasible: boolean | null;
  /** The first of each constraint. */
  violations: Violation[];
  /** How many there are in all. */
  violationCount: number;
  /** The first of the rankings that put someone above a candidate who meets all the same requirements. */
  oddities: Finding[];
  /** Empty unless `feasible` is false. */
  certificate: CertificateStep[];
  /** Of the `of` rankings of two candidates, how many the result does not keep, and the worst of those. */
  unkept: { count: number; of: number; examples: Finding[] };
  /** What a fitted run found for the shared parameters. */
  parameters?: Record<string, number>;
  /** With `exact`: the weight of every concept that the judged profiles hold. */
  weights?: (ConceptRef & { weight: number })[];
  /** The judged concepts whose weights moved most. */
  moved: MovedWeight[];
  /** Absent where there are too few requests to hold any out. */
  heldOut?: HeldOut;
  /** For each two judges who judged the same profiles. */
  agreement: Agreement[];
  perJudge?: LearnResult[];
  warnings: Problem[];
}

export interface EvaluateOptions extends JudgmentOptions, MeasureOptions {
  /** An attribute of the given profiles. */
  group?: string;
  /** The length of the lists in which `group` is counted. 10 by default. */
  k?: number;
}

export interface GroupShare {
  /** Null for those who lack the attribute. */
  value: string | null;
  profiles: number;
  /** Its share of the places in the top k, of those that chance would give it, and of those that the judges do. */
  share: number;
  poolShare: number;
  judgedShare: number;
}

export interface EvaluateResult extends MeasuredQuality {
  measure: string;
  weights: string;
  judgments: number;
  /** How many requests count: those for which the judgments tell candidates apart. */
  requests: number;
  /** `gain` is the measure's lead in nDCG@10. */
  baselines: (MeasuredQuality & { name: 'overlap' | 'tfidf'; gain: { value: number; interval: Interval } })[];
  groups?: { attribute: string; k: number; shares: GroupShare[] };
  agreement: Agreement[];
  warnings: Problem[];
}

export interface WeightsDiff {
  from: string;
  to: string;
  /** What most weights were multiplied by. It changes no score, so `factor` leaves it out. */
  scale: number;
  /** How many concepts moved. */
  total: number;
  /** The furthest first. */
  moved: MovedWeight[];
}
