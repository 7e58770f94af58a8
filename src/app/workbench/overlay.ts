/** Shows and changes the overlay. An edit is one line of Turtle under a comment, so it can be listed and taken back. */
import { createHash } from 'node:crypto';
import { Parser } from 'n3';
import { LatticematchError, messageOf } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { OWL } from '../../model/vocabulary.js';
import { editOverlay } from '../ontology/import.js';
import { overlayOf } from '../ontology/overlay.js';
import type { ImportResult } from '../ontology/result.js';
import type { Session } from '../session.js';
import { type OverlayEdit, statementOf } from './overlay-edits.js';

export interface OverlayResult {
  turtle: string;
  /** Those made by `add`. Turtle that was written freely is not listed. */
  edits: { id: string; summary: string }[];
}

export interface OverlayOptions {
  /** Changes nothing, and lists what would change and whom it would affect. */
  dryRun?: boolean;
  force?: boolean;
}

const EDIT = /^# Edit: (.*)\r?\n(.+)(?:\r?\n)*/gm;
const idOf = (statement: string) => createHash('sha256').update(statement).digest('hex').slice(0, 12);

export function showOverlay(session: Session): Promise<OverlayResult> {
  return session.read(async (snapshot) => {
    await snapshot.version();
    const turtle = await overlayOf(snapshot);
    return { turtle, edits: Array.from(turtle.matchAll(EDIT), ([, summary, line]) => ({ id: idOf(line), summary })) };
  });
}

export async function setOverlay(
  session: Session,
  turtle: string,
  options: OverlayOptions = {},
): Promise<ImportResult> {
  checkTurtle(turtle);
  return editOverlay(session, () => turtle, options);
}

export function clearOverlay(session: Session, options: OverlayOptions = {}): Promise<ImportResult> {
  return editOverlay(session, () => '', options);
}

export async function addEdit(
  session: Session,
  edit: OverlayEdit,
  options: OverlayOptions = {},
): Promise<ImportResult> {
  let warnings: ImportResult['warnings'] = [];
  const result = await editOverlay(
    session,
    async (turtle, snapshot) => {
      const made = statementOf(await snapshot.names(), edit);
      warnings = made.warnings;
      if (turtle.includes(made.statement)) return turtle;
      const block = `# Edit: ${made.summary.replace(/[\s\p{Cc}]+/gu, ' ')}\n${made.statement}\n`;
      return turtle.trim() === '' ? block : `${turtle.trimEnd()}\n\n${block}`;
    },
    options,
  );
  return { ...result, warnings: [...warnings, ...result.warnings] };
}

/** Taking back a local concept also takes back the edits about it. */
export function removeEdit(session: Session, id: string, options: OverlayOptions = {}): Promise<ImportResult> {
  const without = (turtle: string) => {
    const statement = Array.from(turtle.matchAll(EDIT), ([, , line]) => line).find((line) => idOf(line) === id);
    if (!statement) {
      throw new LatticematchError('unknown-edit', `The overlay has no edit ${quoted(id)}.`, {
        remedy: '"latticematch overlay show --json" lists the edits.',
      });
    }
    const declared = /^(<[^>]+>) a /.exec(statement)?.[1] ?? statement;
    return turtle.replace(EDIT, (block, _, line: string) => (line.includes(declared) ? '' : block));
  };
  return editOverlay(session, without, options);
}

/** An overlay may come from a client of the server, so it must not make the server open a file or a URL. */
function checkTurtle(turtle: string): void {
  let predicates: string[];
  try {
    predicates = new Parser({ format: 'text/turtle' }).parse(turtle).map(({ predicate }) => predicate.value);
  } catch (error) {
    throw new LatticematchError('invalid-overlay', `The overlay is not Turtle: ${messageOf(error)}`, {
      remedy: 'Correct it. It must declare the prefixes that it uses.',
      line: (error as { context?: { line?: number } }).context?.line,
    });
  }
  if (!predicates.includes(`${OWL}imports`)) return;
  throw new LatticematchError('invalid-overlay', 'An overlay cannot use owl:imports.', {
    remedy: 'Name the other ontology in "latticematch import".',
  });
}
