/** Where in the input something was found. Lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
}

/** A warning, or the reason why a record was set aside. */
export interface Problem extends Place {
  /** Stable, in kebab case. */
  code: string;
  message: string;
  remedy?: string;
  /** The profile concerned, where there is one. */
  id?: string;
}

/** Who is at fault: the input or request, the way of calling, or a store or endpoint (a retry may help). */
export type Fault = 'input' | 'usage' | 'unavailable';

export interface ErrorOptions extends Place {
  /** What the user can do about it, as a sentence. */
  remedy: string;
  fault?: Fault;
  /** Facts for programs: the choices of an ambiguous name, the axioms behind a contradiction. */
  details?: Record<string, unknown>;
  cause?: unknown;
}

const EXIT_CODES: Record<Fault, number> = { input: 1, usage: 2, unavailable: 3 };

/** The only error that the library throws on purpose. Its `message` includes the place. */
export class LatticematchError extends Error {
  override readonly name = 'LatticematchError';
  readonly code: string;
  /** The message without the place. */
  readonly reason: string;
  readonly remedy: string;
  readonly fault: Fault;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly details?: Record<string, unknown>;

  constructor(code: string, reason: string, options: ErrorOptions) {
    super(withPlace(options, reason), { cause: options.cause });
    this.code = code;
    this.reason = reason;
    this.remedy = options.remedy;
    this.fault = options.fault ?? 'input';
    this.file = options.file;
    this.line = options.line;
    this.column = options.column;
    this.details = options.details;
  }

  get exitCode(): number {
    return EXIT_CODES[this.fault];
  }

  /** The same error, located. A place that it already has wins. */
  at(place: Place): LatticematchError {
    return new LatticematchError(this.code, this.reason, {
      remedy: this.remedy,
      fault: this.fault,
      details: this.details,
      cause: this.cause,
      file: this.file ?? place.file,
      line: this.line ?? place.line,
      column: this.column ?? place.column,
    });
  }

  toProblem(): Problem {
    const { code, reason, remedy, file, line, column } = this;
    return { code, message: reason, remedy, file, line, column };
  }

  toJSON(): Problem & { details?: Record<string, unknown> } {
    return { ...this.toProblem(), details: this.details };
  }
}

/** Puts `people.csv:12: ` before a message. */
export function withPlace({ file, line, column }: Place, message: string): string {
  if (file === undefined) return line === undefined ? message : `line ${line}: ${message}`;
  const position = line === undefined ? '' : column === undefined ? `:${line}` : `:${line}:${column}`;
  return `${file}${position}: ${message}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
