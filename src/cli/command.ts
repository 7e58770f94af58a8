/** One typed table for each command makes its parser, its help and its reference. */
import type { KnowledgeBase } from '../app/knowledge-base.js';
import type { Session } from '../app/session.js';
import type { OnProgress } from '../model/progress.js';

export interface OptionSpec {
  /** As commander takes them: `--dry-run`, `-k, --k <n>`, `--concept <name...>`. */
  flags: string;
  help: string;
  /** `list` collects an option that is given several times. Without a type it is a switch or a text. */
  type?: 'number' | 'list';
  choices?: readonly string[];
}

export interface Context {
  /** Opens the store that `--store` names, once. */
  kb(): Promise<KnowledgeBase>;
  session(): Promise<Session>;
  /** What `--store` or the environment says, if anything. */
  store?: string;
  json: boolean;
  onProgress: OnProgress;
  /** Writes to standard output, waiting for a slow reader. */
  write(text: string): Promise<void>;
}

/** `Args` has one entry for each argument in `usage`; `Options` are the flags in camel case. */
export interface Command<Args extends unknown[] = never[], Options = never, Result = never> {
  /** `top [profile]`, or with an action `weights use <name>`. */
  usage: string;
  summary: string;
  options?: OptionSpec[];
  /** A result's `warnings` go to standard error. With no result, nothing more is printed. */
  run(context: Context, args: Args, options: Options): Promise<Result | undefined>;
  /** The readable form of the result. */
  render?(result: Result, options: Options): string;
  exitCode?(result: Result): number;
}

export type AnyCommand = Command<unknown[], unknown, unknown>;

/** Infers the types of one command, and then forgets them. */
export function command<Args extends unknown[], Options, Result>(spec: Command<Args, Options, Result>): AnyCommand {
  return spec;
}

export const WEIGHTS_OPTION: OptionSpec = {
  flags: '--weights <name>',
  help: 'the weight set (default: the active one)',
};

export const MEASURE_OPTIONS: OptionSpec[] = [
  {
    flags: '--measure <name>',
    help: 'fit (default), inverse, balanced, related, fuzzy, fuzzy-balanced, maxent, or a saved measure',
  },
  WEIGHTS_OPTION,
  {
    flags: '--edges <mode>',
    help: 'for maxent: degrees are lower bounds (default) or exact',
    choices: ['lower', 'exact'],
  },
  {
    flags: '--hops <n>',
    help: 'for maxent: how many extra edges from the request its model reaches (default: 1)',
    type: 'number',
  },
];

export const SCOPE_OPTIONS: OptionSpec[] = [
  {
    flags: '--among <which>',
    help: 'which requests count (default: the ingested ones, once there are any)',
    choices: ['ingested', 'ontology', 'all'],
  },
  {
    flags: '--where <key=value>',
    help: 'only profiles with this attribute; repeat a key for alternatives',
    type: 'list',
  },
];
