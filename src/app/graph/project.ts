/**
 * One round of bringing the public graph to a committed state. Records may be newer than the snapshot; those are in
 * the log, so the next round draws them again. Each step keeps the graph closed upward: parents come first, and
 * deletions last.
 */
import type { Weights } from '../../matching/weights.js';
import type { Node } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import { resolveProfile } from '../../profiles/resolve.js';
import type { GraphMark, GraphPosition, GraphWriter } from '../../store/graph.js';
import type { Head } from '../../store/store.js';
import { type Snapshot, Stale } from '../snapshot.js';
import { activeWeights, loadWeights, weightsDocument } from '../weights/sets.js';
import { drawConcepts, extend, standingNodes, withLateEdges } from './concepts.js';
import { keyOf } from './keys.js';
import { matchEdges } from './matches.js';
import { type Drawing, type Drawn, drawingOf, weighingOf } from './nodes.js';

/** Raise it when nodes are drawn differently, and the next run compares them all. */
const LAYOUT = 1;

export interface RoundOptions {
  /** Reads every node, instead of believing its digest. */
  distrust?: boolean;
  onProgress?: OnProgress;
}

interface Round extends RoundOptions {
  snapshot: Snapshot;
  writer: GraphWriter;
  drawing: Drawing;
  weights: Weights;
  /** Whether the concepts that are in the graph may have other weights. */
  reweighed: boolean;
}

const ontologyInput = ({ documents }: Head) => `${LAYOUT} ${documents['pool/occupations']}`;

/** Whether the log is all that lies between the graph and the head. */
export function followsLog({ mark, logged }: GraphPosition, head: Head): boolean {
  return logged && mark?.inputs.ontology === ontologyInput(head);
}

export async function project(snapshot: Snapshot, writer: GraphWriter, options: RoundOptions): Promise<GraphMark> {
  const { head } = snapshot;
  if (head.version === 0) return { stamp: head.stamp, inputs: {} };
  const { mark } = writer.position;
  const active = await activeWeights(snapshot);
  const stamps = [weightsDocument(active), ...(active === 'uniform' ? [] : ['rarity'])].map(
    (name) => head.documents[name],
  );
  const inputs = { ontology: ontologyInput(head), weights: `${stamps} ${active}` };
  const distrust = options.distrust ?? false;
  const round = {
    ...options,
    snapshot,
    writer,
    drawing: await drawingOf(snapshot),
    weights: await loadWeights(snapshot),
    reweighed: distrust || mark?.inputs.weights !== inputs.weights || mark.inputs.ontology !== inputs.ontology,
  };

  if (distrust) await writer.unsettle();
  if (mark && !distrust && followsLog(writer.position, head)) await applyLog(round, mark.stamp);
  else await compareAll(round);
  await writer.writeMatches(await matchEdges(snapshot), distrust);
  return { stamp: head.stamp, inputs };
}

async function compareAll(round: Round): Promise<void> {
  const { snapshot, writer, drawing, weights, distrust, onProgress } = round;
  const { lattice } = drawing;
  const digests = async (type: 'Concept' | 'Profile') => {
    const found = await writer.digests(type);
    if (distrust) for (const key of found.keys()) found.set(key, '');
    return found;
  };
  onProgress?.({ step: 'writing concepts to the graph' });
  const [concepts, profiles] = [await digests('Concept'), await digests('Profile')];
  if (round.reweighed && concepts.size > 0) await writer.reweigh(weighingOf(weights));
  const closed = new Set<Node>();
  const standing = extend(lattice, closed, standingNodes(lattice, (await snapshot.version()).blowUp));
  await writer.write('Concept', withLateEdges(drawConcepts(drawing, weights, standing), concepts), concepts);

  let done = 0;
  const writeProfiles = async (drawn: Drawn[]) => {
    await writer.write(
      'Profile',
      drawn.map(({ node }) => node),
      profiles,
    );
    for (const { node } of drawn) profiles.delete(node.key);
    done += drawn.length;
    onProgress?.({ step: 'writing profiles to the graph', done, unit: 'profiles' });
  };
  // The next batch is read, drawn and sent while Neo4j writes this one.
  const writing: Promise<void>[] = [];
  try {
    for await (const drawn of drawAll(round)) {
      const added = extend(
        lattice,
        closed,
        drawn.flatMap(({ held }) => held),
      );
      await writer.write('Concept', drawConcepts(drawing, weights, added), concepts);
      const written = writeProfiles(drawn);
      written.catch(() => {});
      if (writing.push(written) > 1) await writing.shift();
    }
    await Promise.all(writing);
  } finally {
    await Promise.allSettled(writing);
  }

  await writer.remove('Profile', profiles.keys());
  for (const node of closed) concepts.delete(drawing.key(node));
  await writer.remove('Concept', concepts.keys());
}

async function* drawAll(round: Round): AsyncGenerator<Drawn[]> {
  const { snapshot, drawing } = round;
  const { occupations } = await snapshot.population();
  yield Array.from(occupations.profiles(), (profile) => drawing.profile(profile));
  for await (const batch of snapshot.store.scan()) {
    checkOntology(snapshot, await snapshot.store.head());
    yield drawRecords(round, batch);
  }
}

async function applyLog(round: Round, after: number): Promise<void> {
  const { snapshot, writer, drawing, weights } = round;
  if (round.reweighed) await writer.reweigh(weighingOf(weights));
  const { head, records } = await snapshot.store.changes(after);
  checkOntology(snapshot, head);
  if (head.indexed !== snapshot.head.indexed) throw new Stale('log');
  const drawn = await drawRecords(
    round,
    records.filter((write): write is [string, string] => write[1] !== undefined),
  );
  const missing = async (nodes: Node[]) => {
    const blowUps = [...new Set(nodes)].filter((node) => node >= drawing.lattice.size);
    const keys = new Set(
      await writer.missing(
        'Concept',
        blowUps.map((node) => drawing.key(node)),
      ),
    );
    return blowUps.filter((node) => keys.has(drawing.key(node)));
  };
  // The graph is closed upward, so only what lies above a missing blow-up can be missing too.
  const added = await missing(extend(drawing.lattice, new Set(), await missing(drawn.flatMap(({ held }) => held))));
  await writer.write('Concept', drawConcepts(drawing, weights, added));

  const deleted = records.filter(([, record]) => record === undefined).map(([id]) => keyOf(id));
  let loosened = [
    ...(await writer.write(
      'Profile',
      drawn.map(({ node }) => node),
    )),
    ...(await writer.remove('Profile', deleted)),
  ];
  if ((await snapshot.version()).blowUp === 'full') return;
  while (loosened.length > 0) loosened = await writer.remove('Concept', await writer.unused(loosened));
}

async function drawRecords({ snapshot, drawing }: Round, records: (readonly [string, string])[]): Promise<Drawn[]> {
  const [codec, resolver] = [await snapshot.codec(), await snapshot.resolver()];
  return records.map(([id, record]) => {
    const stored = codec.decode(id, record);
    return drawing.profile(resolveProfile(resolver, stored), stored);
  });
}

/** A record that was written under a later ontology cannot be read under this one. */
function checkOntology(snapshot: Snapshot, head: Head): void {
  if (ontologyInput(head) !== ontologyInput(snapshot.head)) throw new Stale('ontology');
}
