/** What axioms entail, and what holds when their individuals are read as a closed structure. No I/O. */
export { createChecker } from './checker.js';
export { classify } from './classify.js';
export { justify } from './justify.js';
export { createRealiser, definingRoles, realiserAxioms } from './realiser.js';
export { renderAxiom, renderClass } from './render.js';
export type * from './types.js';
