/** Refusals that keep an unattended import from doing harm. */
import type { LatticeChanges } from '../../lattice/diff.js';
import type { Lattice } from '../../lattice/lattice.js';
import { LatticematchError } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import { counted, listed } from '../../model/text.js';
import { type Iri, localName } from '../../model/vocabulary.js';

/** The most blow-ups that `--blow-up full` stores. */
export const FULL_BLOW_UP_LIMIT = 2_000_000;

export function fullBlowUpRefusal({ blowUpCount }: Lattice): LatticematchError | undefined {
  if (blowUpCount <= FULL_BLOW_UP_LIMIT) return undefined;
  return new LatticematchError(
    'too-many-blow-ups',
    `--blow-up full would store ${counted(blowUpCount, 'blow-up')}; the limit is ${FULL_BLOW_UP_LIMIT.toLocaleString('en')}.`,
    { remedy: 'Use --blow-up used. The scores are the same.', details: { blowUpCount, limit: FULL_BLOW_UP_LIMIT } },
  );
}

export function removalRefusal(previous: Lattice, { removed }: LatticeChanges): LatticematchError | undefined {
  const lost = removed.filter(({ successor }) => !successor);
  if (5 * lost.length <= previous.size) return undefined;
  const examples = listed(
    lost.map(({ label }) => label),
    3,
  );
  return new LatticematchError(
    'too-many-removed',
    `The import would remove ${lost.length.toLocaleString('en')} of ${counted(previous.size, 'concept')} (${examples}), which is more than a fifth.`,
    { remedy: 'An import replaces the last one: name all sources together. If this is meant, pass --force.' },
  );
}

type Roles = Pick<Ontology, 'objectRoles' | 'dataRoles'>;

/** A role is also lost to profiles if it stays declared but no longer grades anything that they state. */
export function roleRefusal(
  used: Set<Iri>,
  idle: Set<Iri>,
  before: [Lattice, Roles],
  after: [Lattice, Roles],
): LatticematchError | undefined {
  const standing = ([lattice, { objectRoles, dataRoles }]: [Lattice, Roles], role: Iri) =>
    lattice.compiled.roles.some(({ iri }) => iri === role) ? 2 : Number([...objectRoles, ...dataRoles].includes(role));
  const lost = [...used].filter((role) => idle.has(role) || standing(after, role) < standing(before, role));
  if (lost.length === 0) return undefined;
  return new LatticematchError(
    'role-in-use',
    `The import would remove roles that profiles use, or leave them grading nothing that is stated: ${listed(lost.map(localName))}.`,
    {
      remedy: 'Add the file that defines them to the sources. If this is meant, pass --force.',
      details: { roles: lost },
    },
  );
}
