/** The checks that every profile passes on its way in. */
import type { Names } from '../../lattice/names.js';
import type { Draft } from '../../model/drafts.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Kind, Profile, StoredProfile } from '../../model/profile.js';
import { quoted } from '../../model/text.js';
import { type Resolver, resolveProfile } from '../../profiles/resolve.js';
import { stateProfile } from '../../profiles/state.js';
import type { Pool } from '../../search/pool.js';

export interface Admission {
  names: Names;
  resolver: Resolver;
}

/** Throws if the draft cannot be used. A retired concept is only warned of, so that a source may go on stating it. */
export function admit(
  { names, resolver }: Admission,
  draft: Draft,
  source: string,
  warn: (problem: Problem) => void,
): { stored: StoredProfile; profile: Profile } {
  const stored = stateProfile(names, draft, source);
  const findings: LatticematchError[] = [];
  const profile = resolveProfile(resolver, stored, (found, lapsed, at) => {
    const member = at === undefined ? undefined : draft.members[at];
    const finding = typeof member === 'object' && member.line !== undefined ? found.at({ line: member.line }) : found;
    if (lapsed && finding.code !== 'retired-concept') throw finding;
    findings.push(finding);
  });
  if (profile.nodes.length === 0) throw findings[0];
  for (const finding of findings) warn({ ...finding.at(draft).toProblem(), id: draft.id });
  return { stored, profile };
}

/** Ids are unique across both kinds, and those of occupations belong to the import. */
export function checkId({ id, kind }: Draft, heldBy: Kind | undefined, occupations: Pool): void {
  if (heldBy !== undefined && heldBy !== kind) {
    throw new LatticematchError('id-taken', `The id ${quoted(id)} belongs to a ${heldBy} profile.`, {
      remedy: 'Give it another id, or delete the other profile first.',
    });
  }
  if (id.includes(':') && occupations.locate(id)) throw occupationError(id);
}

export function occupationError(id: string): LatticematchError {
  return new LatticematchError('id-taken', `The id ${quoted(id)} belongs to an occupation of the ontology.`, {
    remedy: 'Occupations change only by an import. Store your own profile under another id.',
  });
}

export function problemError({
  code,
  message,
  remedy = 'Correct the profile.',
  file,
  line,
}: Problem): LatticematchError {
  return new LatticematchError(code, message, { remedy, file, line });
}
