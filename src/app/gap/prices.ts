/** Costs and courses, from tables or from objects. Any bad row refuses the whole. */
import { listSources, releaseSources } from '../../io/sources.js';
import { readTable } from '../../io/table.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Names } from '../../lattice/names.js';
import { LatticematchError, type Place, type Problem } from '../../model/errors.js';
import type { Node } from '../../model/profile.js';
import { quoted } from '../../model/text.js';
import { splitConcepts } from '../../profiles/readers/lists.js';
import type { Course } from '../../search/gap/forms.js';
import { usageError } from '../options.js';
import { findProfile } from '../profiles/find.js';
import type { Snapshot } from '../snapshot.js';
import type { CourseInput } from './types.js';

const HIGHEST_COST = 1e12;

type Member = CourseInput['concepts'][number];

interface Entry {
  name: string;
  cost: unknown;
  members: Member[];
  place: Place;
}

/** A blow-up that is not listed costs what its concept does. */
export async function readCosts(
  snapshot: Snapshot,
  input: string | Record<string, number>,
  warnings: Problem[],
): Promise<(node: Node) => number> {
  const names = await snapshot.names();
  if (typeof input !== 'string' && (typeof input !== 'object' || input === null || Array.isArray(input))) {
    throw usageError('costs is neither a text nor an object.', 'Give "closeness", a path, or costs by concept.');
  }
  const entries =
    typeof input === 'string'
      ? await readEntries(names, input, 'concept', warnings)
      : Object.entries(input).map(([name, cost]): Entry => ({ name, cost, members: [name], place: {} }));
  const listed = new Map<Node, { cost: number; place: Place }>();
  for (const entry of entries) {
    const cost = checkedCost(entry);
    for (const node of await nodesOf(snapshot, entry, warnings)) {
      const earlier = listed.get(node);
      if (earlier && earlier.cost !== cost) throw conflict(entry, earlier);
      listed.set(node, { cost, place: entry.place });
    }
  }
  const lattice: Lattice = names.lattice;
  return (node) => (listed.get(node) ?? listed.get(lattice.conceptOf(node)))?.cost ?? 1;
}

/** Rows with the same name are one course, so each concept can have its own years or level. */
export async function readCourses(
  snapshot: Snapshot,
  input: string | readonly CourseInput[],
  warnings: Problem[],
): Promise<Course[]> {
  const sound = (course: CourseInput) => typeof course?.course === 'string' && Array.isArray(course.concepts);
  if (typeof input !== 'string' && !(Array.isArray(input) && input.every(sound))) {
    throw usageError(
      'courses is neither a path nor a list of courses.',
      'Give each a course, a cost and its concepts.',
    );
  }
  const entries =
    typeof input === 'string'
      ? await readEntries(await snapshot.names(), input, 'course', warnings)
      : input.map(({ course, cost, concepts }): Entry => ({ name: course, cost, members: concepts, place: {} }));
  const courses = new Map<string, Course & { place: Place }>();
  for (const entry of entries) {
    const { name, place } = entry;
    if (name === '' || entry.members.length === 0) {
      const reason = name ? `The course ${quoted(name)} teaches nothing.` : 'A course has no name.';
      throw new LatticematchError('invalid-course', reason, {
        remedy: 'Give it a name, a cost and concepts.',
        ...place,
      });
    }
    const course = courses.get(name) ?? { name, cost: checkedCost(entry), nodes: [], place };
    if (entry.cost !== undefined && checkedCost(entry) !== course.cost) throw conflict(entry, course);
    course.nodes.push(...(await nodesOf(snapshot, entry, warnings)));
    courses.set(name, course);
  }
  return [...courses.values()];
}

async function readEntries(
  names: Names,
  file: string,
  key: 'concept' | 'course',
  warnings: Problem[],
): Promise<Entry[]> {
  const sources = await listSources([file]);
  const entries: Entry[] = [];
  const isConcept = (name: string) => names.candidates(name).length > 0;
  try {
    for (const source of sources) {
      const table = await readTable(source, {
        required: key === 'course' ? [key, 'cost', ['concepts', 'concept']] : [key, 'cost'],
      });
      const [name, cost] = [table.column(key), table.column('cost')];
      const taught =
        key === 'course' ? [table.column('concepts'), table.column('concept')].find((at) => at >= 0) : undefined;
      const others = [...table.columns.entries()].filter(
        ([at, heading]) => heading && ![name, cost, taught].includes(at),
      );
      const roles = others.filter(([, heading]) => names.roles(heading).length > 0);
      for (const [, heading] of others.filter((column) => !roles.includes(column))) {
        warnings.push({
          code: 'unknown-column',
          message: `The column ${quoted(heading)} is ignored.`,
          file: table.file,
        });
      }
      for await (const rows of table.rows()) {
        for (const row of rows) {
          const { cells, line } = row;
          const values = roles.flatMap(([at, heading]) => (cells[at] ? [[heading, cells[at]]] : []));
          const concepts =
            taught === undefined ? [cells[name]] : cells[taught] ? splitConcepts(cells[taught], isConcept) : [];
          const members = concepts.map((concept) =>
            values.length > 0 ? { ...Object.fromEntries(values), concept } : concept,
          );
          entries.push({
            name: cells[name],
            cost: table.number(row, cost),
            members,
            place: { file: table.file, line },
          });
        }
      }
    }
  } finally {
    await releaseSources(sources);
  }
  if (entries.length > 0) return entries;
  throw new LatticematchError('no-costs', 'It has no rows.', { remedy: `Add a row for each ${key}.`, file });
}

/** A concept with values is read as a candidate's would be. */
async function nodesOf(snapshot: Snapshot, { name, members, place }: Entry, warnings: Problem[]): Promise<Node[]> {
  const names = await snapshot.names();
  try {
    if (members.every((member) => typeof member === 'string')) return members.map((member) => names.resolve(member));
    const found = await findProfile(snapshot, { id: name, kind: 'given', concepts: members });
    warnings.push(...found.warnings.map((warning) => ({ ...warning, ...place })));
    return found.profile.nodes.slice(0, found.profile.stated);
  } catch (error) {
    throw error instanceof LatticematchError ? error.at(place) : error;
  }
}

function checkedCost({ name, cost, place }: Entry): number {
  if (typeof cost === 'number' && cost >= 0 && cost <= HIGHEST_COST) return cost;
  const fault =
    cost === undefined ? 'empty' : typeof cost === 'number' && cost < 0 ? `negative (${cost})` : quoted(String(cost));
  throw new LatticematchError('invalid-cost', `The cost of ${quoted(name)} is ${fault}.`, {
    remedy: `Use a number from 0 to ${HIGHEST_COST.toExponential()}.`,
    ...place,
  });
}

function conflict({ name, cost, place }: Entry, earlier: { cost: number; place: Place }): LatticematchError {
  const where = earlier.place.line === undefined ? 'elsewhere' : `in line ${earlier.place.line}`;
  return new LatticematchError(
    'conflicting-costs',
    `${quoted(name)} costs ${cost} here, and ${earlier.cost} ${where}.`,
    {
      remedy: 'Give it one cost.',
      ...place,
    },
  );
}
