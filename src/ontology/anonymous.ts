/** Names anonymous individuals by what is said of them, so that a file saved again shows no change. */

import { createHash } from 'node:crypto';
import type { Axiom } from '../model/axioms.js';
import { compareText } from '../model/text.js';
import { bagOf, sortedAxioms } from './canonical.js';
import { link } from './kinds.js';
import { addSignature, emptySignature } from './signature.js';
import { isAnonymous } from './vocabulary.js';

/** Anonymous individuals that axioms link to each other, with those axioms. */
interface Cluster {
  members: string[];
  axioms: Axiom[];
}

/** Members that differ only further away than this are numbered as they come. */
const ROUNDS = { usual: 32, inLargeCluster: 4 };
const LARGE_CLUSTER = 5000;
const NAMING_KEYS = new Set(['individual', 'individuals', 'subject', 'object']);
const UNORDERED_KEYS = new Set(['individuals', 'of', 'classes']);

export const digest = (text: string) => createHash('sha256').update(text).digest('hex').slice(0, 24);

export function nameAnonymous(axioms: Axiom[]): Axiom[] {
  const result: Axiom[] = [];
  const members = new Map<Axiom, string[]>();
  for (const axiom of sortedAxioms(axioms)) {
    const signature = emptySignature();
    addSignature(signature, axiom);
    const found = [...signature.individuals].filter(isAnonymous);
    if (found.length > 0) members.set(axiom, found);
    else result.push(axiom);
  }
  const copies = new Map<string, number>();
  for (const cluster of clustersOf(members)) {
    const ordered = [...colours(cluster, members)].sort((a, b) => compareText(a[1], b[1]));
    const content = digest(ordered.map(([, colour]) => colour).join());
    const copy = copies.get(content) ?? 0;
    copies.set(content, copy + 1);
    const renaming = new Map(ordered.map(([member], index) => [member, `_:a${digest(`${content} ${copy} ${index}`)}`]));
    for (const axiom of cluster.axioms) result.push(renamed(axiom, renaming) as Axiom);
  }
  return result;
}

function* clustersOf(members: Map<Axiom, string[]>): Generator<Cluster> {
  const unvisited = new Map<string, Axiom[]>();
  for (const [axiom, names] of members) {
    for (const name of names) link(unvisited, name, axiom);
  }
  for (const start of unvisited.keys()) {
    const reached = new Set([start]);
    const axioms = new Set<Axiom>();
    for (const member of reached) {
      for (const axiom of unvisited.get(member) ?? []) {
        if (!axioms.has(axiom)) for (const other of members.get(axiom) ?? []) reached.add(other);
        axioms.add(axiom);
      }
      unvisited.delete(member);
    }
    yield { members: [...reached], axioms: [...axioms] };
  }
}

/** Colour refinement. Where it cannot tell members apart they are interchangeable, so any one is singled out. */
function colours(cluster: Cluster, members: Map<Axiom, string[]>): Map<string, string> {
  let current = new Map(cluster.members.map((member) => [member, '_:']));
  let distinct = 0;
  const rounds = cluster.axioms.length > LARGE_CLUSTER ? ROUNDS.inLargeCluster : ROUNDS.usual;
  for (let round = 0; round < rounds; round++) {
    const seen = new Map(cluster.members.map((member) => [member, [current.get(member) ?? '']]));
    for (const axiom of cluster.axioms) {
      const shape = digest(JSON.stringify(renamed(axiom, current)));
      const subject = 'subject' in axiom ? axiom.subject : 'individual' in axiom ? axiom.individual : undefined;
      for (const member of members.get(axiom) ?? []) seen.get(member)?.push(member === subject ? `s${shape}` : shape);
    }
    current = new Map([...seen].map(([member, shapes]) => [member, `_:${digest(shapes.sort().join())}`]));
    const count = new Set(current.values()).size;
    if (count === current.size) break;
    if (count === distinct) singleOut(current);
    distinct = count;
  }
  return current;
}

function singleOut(current: Map<string, string>): void {
  const ordered = [...current].sort((a, b) => compareText(a[1], b[1]));
  const tied = ordered.find(([, colour], index) => colour === ordered[index + 1]?.[1]);
  if (tied) current.set(tied[0], `${tied[1]}!`);
}

function renamed(value: unknown, names: Map<string, string>, key = ''): unknown {
  if (typeof value === 'string') return NAMING_KEYS.has(key) ? (names.get(value) ?? value) : value;
  if (typeof value !== 'object' || value === null) return value;
  if (!Array.isArray(value)) {
    return Object.fromEntries(Object.entries(value).map(([field, part]) => [field, renamed(part, names, field)]));
  }
  const items = value.map((item) => renamed(item, names, key));
  return UNORDERED_KEYS.has(key) ? bagOf(items) : items;
}
