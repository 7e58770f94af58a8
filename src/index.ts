export type { CopyOptions, CopyResult } from './app/copy.js';
export type { CourseInput, Gap, GapOptions, GapResult, GapStep, SingleChange } from './app/gap/types.js';
export type { GraphStatus } from './app/graph/manage.js';
export { type KnowledgeBase, open } from './app/knowledge-base.js';
export type {
  EvaluateOptions,
  EvaluateResult,
  JudgmentRow,
  LearnOptions,
  LearnResult,
  WeightsDiff,
} from './app/learning/types.js';
export type { PartInput, ShownMix } from './app/mixes/manage.js';
export type { ConceptResult } from './app/ontology/concept.js';
export type { DiffResult } from './app/ontology/diff.js';
export type { ImportOptions, ImportSource } from './app/ontology/import.js';
export type { ImportResult } from './app/ontology/result.js';
export type { RunOptions, RunResult } from './app/pipeline/run.js';
export type { ProfileInput, ProfileRef } from './app/profiles/find.js';
export type { IngestOptions, IngestResult } from './app/profiles/ingest.js';
export type { ProfileResult } from './app/profiles/show.js';
export type { MatchResult } from './app/ranking/match.js';
export type { MeasureOptions } from './app/ranking/measures.js';
export type { TopOptions, TopResult } from './app/ranking/top.js';
export type { RelateOptions, RelateResult } from './app/relate/relate.js';
export type { TopAllOptions, TopAllResult } from './app/standing/all.js';
export type { RankResult } from './app/standing/rank.js';
export type { WatchOptions, WatchResult, WatchSummary } from './app/standing/watch.js';
export type { Status } from './app/status.js';
export type { AdmissibleResult, PairInput } from './app/terms/admissible.js';
export type { CompareOptions, CompareResult } from './app/terms/compare.js';
export type { TermsOptions, TermsResult } from './app/terms/terms.js';
export type { Decision } from './app/workbench/decisions.js';
export type { ExtractOptions, ExtractResult, Mention } from './app/workbench/extract.js';
export type { OverlayEdit } from './app/workbench/overlay-edits.js';
export { LatticematchError, type Problem } from './model/errors.js';
export type { ConceptRef, Kind } from './model/profile.js';
export type { Progress } from './model/progress.js';
