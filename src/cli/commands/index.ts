import type { AnyCommand } from '../command.js';
import { decisionCommands } from './decisions.js';
import { demoCommands } from './demo.js';
import { extractCommands } from './extract.js';
import { gapCommands } from './gap.js';
import { graphCommands } from './graph.js';
import { learningCommands } from './learning.js';
import { logicCommands } from './logic.js';
import { measureCommands } from './measure.js';
import { ontologyCommands } from './ontology.js';
import { overlayCommands } from './overlay.js';
import { pipelineCommands } from './pipeline.js';
import { profileCommands } from './profiles.js';
import { rankingCommands } from './ranking.js';
import { relateCommands } from './relate.js';
import { serveCommands } from './serve.js';
import { standingCommands } from './standing.js';
import { storeCommands } from './store.js';
import { termsCommands } from './terms.js';
import { weightsCommands } from './weights.js';

/** In the order of the help. */
export const COMMANDS: AnyCommand[] = [
  ...demoCommands,
  ...ontologyCommands,
  ...overlayCommands,
  ...logicCommands,
  ...profileCommands,
  ...pipelineCommands,
  ...rankingCommands,
  ...standingCommands,
  ...gapCommands,
  ...termsCommands,
  ...weightsCommands,
  ...measureCommands,
  ...relateCommands,
  ...learningCommands,
  ...extractCommands,
  ...serveCommands,
  ...decisionCommands,
  ...storeCommands,
  ...graphCommands,
];

/** The commands that have actions, with their summaries. */
export const GROUPS: Record<string, string> = {
  overlay: 'Manage the local edits that are compiled with every import',
  decisions: "Read and prune the server's decision log",
  graph: 'Look after the public graph of a Neo4j store',
  weights: 'Manage named weight sets',
  measure: 'Manage saved measures',
};
