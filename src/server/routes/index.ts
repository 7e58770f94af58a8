import type { Route } from '../route.js';
import { gapRoutes } from './gap.js';
import { learningRoutes } from './learning.js';
import { ontologyRoutes } from './ontology.js';
import { profileRoutes } from './profiles.js';
import { rankingRoutes } from './ranking.js';
import { standingRoutes } from './standing.js';
import { weightsRoutes } from './weights.js';
import { workbenchRoutes } from './workbench.js';

/** By the tag under which the OpenAPI document lists them. */
export const ROUTES: Record<string, Route[]> = {
  ranking: [...rankingRoutes, ...standingRoutes, ...gapRoutes],
  profiles: profileRoutes,
  ontology: ontologyRoutes,
  weights: weightsRoutes,
  learning: learningRoutes,
  workbench: workbenchRoutes,
};
