import type { Problem } from '../../model/errors.js';
import type { ConceptRef, Kind } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import type { GapForm } from '../../search/gap/forms.js';
import type { Standing } from '../../search/gap/index.js';
import type { SolverName } from '../../solver/index.js';
import type { Among, ScopeOptions } from '../ranking/scope.js';

export type { GapForm, Standing };

export interface CourseInput {
  course: string;
  cost: number;
  /** Each a name, or a name with values such as `{ concept: 'Java', years: 2 }`. */
  concepts: (string | { concept: string; [role: string]: unknown })[];
}

/** `where` narrows the targets. `among` says which requests count, be they targets or rivals. */
export interface GapOptions extends ScopeOptions {
  /** The place to reach. 10 by default. */
  k?: number;
  /** For how many targets. By default all that `target` names, or 1. */
  l?: number;
  /** For a request: drop requirements rather than add them. */
  relax?: boolean;
  /** Ids or labels. Only these count as targets. */
  target?: string | readonly string[];
  /** How many further gaps to list after the cheapest. */
  alternatives?: number;
  /** `closeness`, the path of a table `concept,cost`, or costs by concept. Any other concept costs 1. */
  costs?: string | Record<string, number>;
  /** The path of a table `course,cost,concepts`, or the courses themselves. */
  courses?: string | readonly CourseInput[];
  weights?: string;
  /** In seconds, for the whole query. 30 by default. */
  timeLimit?: number;
  solver?: SolverName;
  onProgress?: OnProgress;
}

/** One of the most specific things to change. What lies above it comes with it. */
export interface GapStep extends ConceptRef {
  /** The concept, where this is a blow-up of it. */
  base?: ConceptRef;
  /** `deepen` raises years or a level. `loosen` asks for what is in `instead`. */
  action: 'learn' | 'deepen' | 'require' | 'drop' | 'loosen';
  instead?: ConceptRef[];
  /** "Java: 2 more years". */
  text: string;
}

export interface GapCourse {
  course: string;
  cost: number;
  /** What it teaches that is new to the candidate. */
  concepts: ConceptRef[];
}

export interface Gap {
  /** All that are added or dropped, implied ones too. */
  concepts: ConceptRef[];
  steps: GapStep[];
  /** With the option `courses`: those to take. `cost` is then theirs. */
  courses?: GapCourse[];
  cost: number;
  /** Whether no gap is cheaper, those listed before it apart. */
  proven: boolean;
  /** What such a gap costs at least. */
  lowerBound: number;
  /** The ids of all targets that have the changed profile in their top k. */
  targets: string[];
  /** Those that have it there today, and would not after the change. */
  lost: string[];
  /** Score and rank, before and after, for up to 20 of `targets`. Newly won ones come first. */
  standings: Standing[];
}

/** What one skill, one course or one dropped requirement achieves alone. */
export interface SingleChange {
  /** The concept's, or the course's name. */
  label: string;
  iri?: string;
  text: string;
  cost: number;
  /** How many targets it wins that are not won today. `targets` names up to 20. */
  opens: number;
  loses: number;
  targets: { id: string; label?: string }[];
}

export interface GapResult {
  profile: { id: string; kind: Kind; label?: string };
  form: GapForm;
  k: number;
  l: number;
  weights: string;
  among: Among;
  costs: 'unit' | 'listed' | 'closeness' | 'courses';
  /** How many targets there are. */
  targetCount: number;
  /** Cheapest first. Empty if none exists, or, where `proven` is false, if none was found in time. */
  gaps: Gap[];
  /** Whether the search came to its end within the time limit. */
  proven: boolean;
  /** Up to five, best first. None for a request that adds requirements. */
  singles: SingleChange[];
  version: number;
  revision: number;
  warnings: Problem[];
}
