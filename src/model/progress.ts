/** How far a long step has come. Reporters throttle, so it is cheap to send one for each batch. */
export interface Progress {
  /** What is being done, as a phrase: "reading skills_en.csv". */
  step: string;
  done?: number;
  total?: number;
  /** What `done` counts: "profiles", "triples". */
  unit?: string;
}

export type OnProgress = (progress: Progress) => void;
