/** The `measure` command. */
import { describeNode } from '../../lattice/describe.js';
import type { Names } from '../../lattice/names.js';
import { jsonSection } from '../../model/columns.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import { listed, quoted } from '../../model/text.js';
import { asList, checkSavedName, usageError } from '../options.js';
import { builtInMeasure, measureNames } from '../ranking/measures.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { loadWeights, weightNames } from '../weights/sets.js';
import { invalidMix, PART_KEYS, type PartDraft, readMixFile, shareOf } from './file.js';
import { mixDocument, nestedMix, type StoredMix, type StoredPart } from './load.js';

export interface PartInput {
  /** `fit` by default. */
  measure?: string;
  weights?: string;
  /** One or more concepts, or `rest`. */
  branch?: string | string[];
  /** In proportion to the others: 30, 0.3 or `'30%'`. */
  share: number | string;
}

export interface ShownMix {
  name: string;
  /** The shares add up to 1. */
  parts: (Omit<StoredPart, 'branch'> & { branch?: ConceptRef[] | 'rest' })[];
  origin: Record<string, unknown>;
}

const MOST_PARTS = 100;

export async function setMix(
  session: Session,
  name: string,
  input: string | readonly PartInput[],
): Promise<ShownMix & { warnings: Problem[] }> {
  checkSavedName(name);
  const file = typeof input === 'string' ? input : undefined;
  if (!file && !Array.isArray(input)) throw usageError('A measure needs parts.', 'Pass a file, or a list of parts.');
  const warnings: Problem[] = [];
  const drafts: PartDraft[] = file
    ? await readMixFile(file, (problem) => warnings.push(problem))
    : (input as PartInput[]).map((fields) => ({ fields }));
  if (drafts.length === 0 || drafts.length > MOST_PARTS)
    throw invalidMix(`It has ${drafts.length} parts.`, `List 1 to ${MOST_PARTS}.`, { file });
  return session.update(async (snapshot) => {
    if (snapshot.has(`learned/${name}`)) {
      throw new LatticematchError('name-taken', `${quoted(name)} is a learned measure.`, {
        remedy: 'Choose another name.',
      });
    }
    const parts: StoredPart[] = [];
    for (const draft of drafts) {
      parts.push(
        await checkPart(snapshot, draft.fields).catch((error) => {
          throw error instanceof LatticematchError ? error.at(draft) : error;
        }),
      );
    }
    checkUnits(drafts);
    const stored: StoredMix = { parts, origin: { file, savedAt: new Date().toISOString() } };
    const change = { documents: { [mixDocument(name)]: [jsonSection(stored)] } };
    return { change, result: { ...(await shown(snapshot, name, stored)), warnings } };
  });
}

async function checkPart(snapshot: Snapshot, fields: unknown): Promise<StoredPart> {
  const keys = `A part has ${PART_KEYS.join(', ')}.`;
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields))
    throw invalidMix('A part is not an object.', keys);
  const stray = Object.keys(fields).find((key) => !PART_KEYS.includes(key));
  if (stray !== undefined) throw invalidMix(`A part has the key ${quoted(stray)}.`, keys);
  const stated = fields as Record<string, unknown>;
  const share = shareOf(stated.share);
  if (share === undefined || !(share >= 1e-12 && share <= 1e12))
    throw invalidMix(`The share is ${String(stated.share ?? 'missing')}.`, 'Use a number above 0, such as 30 or 30%.');
  const measure = spelt(stated.measure ?? 'fit', measureNames(snapshot));
  if (snapshot.has(mixDocument(measure))) throw nestedMix(measure);
  if (!measureNames(snapshot).includes(measure)) {
    throw new LatticematchError('unknown-measure', `No measure is called ${quoted(measure)}.`, {
      remedy: `Use one of ${listed(
        measureNames(snapshot).filter((other) => !snapshot.has(mixDocument(other))),
        20,
      )}.`,
    });
  }
  const weights =
    stated.weights == null
      ? undefined
      : (await loadWeights(snapshot, spelt(stated.weights, weightNames(snapshot)))).name;
  if (stated.branch == null) return { measure, weights, share };
  if (measure === 'maxent' || !builtInMeasure(measure))
    throw invalidMix(`${quoted(measure)} cannot be confined to a branch.`, 'Leave the branch out, or use fit.');
  return { measure, weights, branch: branchOf(await snapshot.names(), stated.branch), share };
}

/** Spreadsheets change capitals, so a name counts in any case if that leaves no doubt. */
function spelt(stated: unknown, names: string[]): string {
  const text = String(stated);
  const alike = names.filter((name) => name.toLowerCase() === text.toLowerCase());
  return alike.length === 1 ? alike[0] : text;
}

function branchOf(names: Names, stated: unknown): StoredPart['branch'] {
  if (typeof stated === 'string' && /^(the )?rest$/i.test(stated.trim())) return 'rest';
  const listedNames = asList(stated);
  if (listedNames.length === 0 || listedNames.some((name) => typeof name === 'object'))
    throw invalidMix('The branch names no concept.', 'Name one, a list of them, or "rest".');
  return listedNames.map((name) => {
    const node = names.resolve(String(name));
    if (node >= names.lattice.size) throw invalidMix(`${name} is a blow-up.`, 'Name its base concept as the branch.');
    return names.lattice.iris[node];
  });
}

/** Beside `30%`, a bare 70 would count as 7,000%. */
function checkUnits(drafts: PartDraft[]): void {
  const share = ({ fields }: PartDraft) => (fields as PartInput).share;
  const percent = (draft: PartDraft) => String(share(draft)).endsWith('%');
  const bare = drafts.find((draft) => !percent(draft) && (shareOf(share(draft)) as number) > 1);
  if (bare && drafts.some(percent))
    throw invalidMix(`The share ${share(bare)} has no % sign, but others do.`, 'Write all shares the same way.', bare);
}

async function shown(snapshot: Snapshot, name: string, { parts, origin }: StoredMix): Promise<ShownMix> {
  const lattice = await snapshot.lattice();
  const total = parts.reduce((sum, { share }) => sum + share, 0);
  const describe = (iri: string) => {
    const concept = lattice.follow(iri);
    return concept === undefined ? { iri, label: `${iri} (retired)` } : describeNode(lattice, concept);
  };
  return {
    name,
    parts: parts.map(({ measure, weights, branch, share }) => ({
      measure,
      weights,
      branch: Array.isArray(branch) ? branch.map(describe) : branch,
      share: share / total,
    })),
    origin,
  };
}

export function showMix(session: Session, name: string): Promise<ShownMix> {
  return session.read(async (snapshot) => shown(snapshot, name, await storedMix(snapshot, name)));
}

export function listMeasures(
  session: Session,
): Promise<{ measures: { name: string; type: 'built in' | 'mix' | 'learned' }[] }> {
  return session.read(async (snapshot) => ({
    measures: measureNames(snapshot).map((name) => ({
      name,
      type: builtInMeasure(name) ? 'built in' : snapshot.has(mixDocument(name)) ? 'mix' : 'learned',
    })),
  }));
}

/** A learned measure goes too; its weights stay a weight set. */
export function deleteMeasure(session: Session, name: string): Promise<{ deleted: string }> {
  return session.update(async (snapshot) => {
    checkSavedName(name);
    const learned = `learned/${name}`;
    if (!snapshot.has(learned)) await storedMix(snapshot, name);
    for (const other of snapshot.list('measures/')) {
      if (!(await storedMix(snapshot, other)).parts.some(({ measure }) => measure === name)) continue;
      throw new LatticematchError('measure-in-use', `${quoted(name)} is a part of ${quoted(other)}.`, {
        remedy: 'Change or delete that one first.',
      });
    }
    const document = snapshot.has(learned) ? learned : mixDocument(name);
    return { change: { documents: { [document]: undefined } }, result: { deleted: name } };
  });
}

async function storedMix(snapshot: Snapshot, name: string): Promise<StoredMix> {
  const stored = await snapshot.json<StoredMix>(mixDocument(name));
  if (stored) return stored;
  const saved = snapshot.list('measures/');
  throw new LatticematchError('unknown-measure', `No saved mix is called ${quoted(String(name))}.`, {
    remedy: saved.length > 0 ? `Use one of ${listed(saved, 20)}.` : 'Save one with "latticematch measure set".',
  });
}
