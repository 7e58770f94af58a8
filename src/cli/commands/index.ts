import type { AnyCommand } from '../command.js';
import { demoCommands } from './demo.js';
import { logicCommands } from './logic.js';
import { ontologyCommands } from './ontology.js';
import { pipelineCommands } from './pipeline.js';
import { profileCommands } from './profiles.js';
import { rankingCommands } from './ranking.js';
import { storeCommands } from './store.js';
import { weightsCommands } from './weights.js';

/** In the order of the help. */
export const COMMANDS: AnyCommand[] = [
  ...demoCommands,
  ...ontologyCommands,
  ...logicCommands,
  ...profileCommands,
  ...pipelineCommands,
  ...rankingCommands,
  ...weightsCommands,
  ...storeCommands,
];

/** The commands that have actions, with their summaries. */
export const GROUPS: Record<string, string> = {
  weights: 'Manage named weight sets',
};
