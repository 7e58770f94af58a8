/** Writes of one profile. They take no lock, so they go on during a bulk run. */
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Kind, Profile } from '../../model/profile.js';
import { quoted } from '../../model/text.js';
import { kindOfRecord, sameStatement } from '../../profiles/codec.js';
import { draftFromJson } from '../../profiles/readers/json-record.js';
import { profileById, withChanges } from '../../search/population.js';
import type { Change } from '../../store/store.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { rarityIsDue, takeRarity } from '../weights/rarity.js';
import { admit, checkId, occupationError, problemError } from './admit.js';
import { erasedTest } from './erasures.js';
import { findProfile, type ProfileInput } from './find.js';

export interface PutResult {
  id: string;
  kind: Kind;
  created: boolean;
  changed: boolean;
  rarityRefreshed: boolean;
  warnings: Problem[];
}

export function putProfile(
  session: Session,
  input: ProfileInput,
  { source = 'api' }: { source?: string } = {},
): Promise<PutResult> {
  return session.update(async (snapshot) => {
    const draft = draftFromJson(input);
    if ('problem' in draft) throw problemError(draft.problem);
    const warnings: Problem[] = [];
    const admission = { names: await snapshot.names(), resolver: await snapshot.resolver() };
    const { stored, profile } = admit(admission, draft, source, (problem) => warnings.push(problem));
    const { id, kind } = stored;
    if ((await erasedTest(snapshot))(id)) {
      throw new LatticematchError('profile-erased', `The profile ${quoted(id)} was erased.`, {
        remedy: 'If the person has agreed to return, run "latticematch erase --undo" with the id first.',
      });
    }
    const [old] = await snapshot.store.records([id]);
    checkId(draft, old === undefined ? undefined : kindOfRecord(old), (await snapshot.population()).occupations);
    const record = (await snapshot.codec()).encode(stored);
    const changed = old === undefined || !sameStatement(old, record);
    // Even an unchanged record is logged, so that it wins over a bulk run that is under way.
    const change: Change = { records: [[id, record]], ...(changed && (await counted(snapshot, id, profile))) };
    const rarityRefreshed = change.documents !== undefined;
    return { change, result: { id, kind, created: old === undefined, changed, rarityRefreshed, warnings } };
  });
}

/** Unlike an erased profile, a deleted one can be ingested again. */
export function deleteProfile(session: Session, name: string): Promise<{ id: string; deleted: true }> {
  return session.update(async (snapshot) => {
    const { profile } = await findProfile(snapshot, String(name));
    const { id } = profile;
    if (profile.origin === 'ontology') throw occupationError(id);
    const change: Change = { records: [[id, undefined]], ...(await counted(snapshot, id, undefined)) };
    return { change, result: { id, deleted: true as const } };
  });
}

async function counted(snapshot: Snapshot, id: string, profile: Profile | undefined): Promise<Change> {
  const before = await snapshot.population();
  const ingested = before.given.size + before.requested.size + Number(!!profile) - Number(!!profileById(before, id));
  if (!(await rarityIsDue(snapshot, 1, ingested))) return { written: 1 };
  return {
    written: 1,
    documents: takeRarity(withChanges(before, new Map([[id, profile]])), snapshot.head.revision + 1),
  };
}
