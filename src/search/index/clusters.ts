/**
 * Orders entries so that similar ones share a block, by spherical k-means over their stated concepts. Only speed
 * depends on it: the fewer terms a block holds, the lower its bound.
 */
import type { SegmentColumns } from '../../profiles/segment.js';
import { type Distinct, groupBy, scatter } from './entries.js';

const ENTRIES_PER_CLUSTER = 64;
const MOST_CLUSTERS = 8192;
const SAMPLE_PER_CLUSTER = 24;
const ROUNDS = 4;
/** A concept belongs to a centre if this share of the cluster states it. */
const TYPICAL = 0.25;
/** A concept votes for this many clusters at most, which keeps a round linear. */
const VOTES = 8;

export function similarityOrder(columns: SegmentColumns, { firsts, sizes }: Distinct): Uint32Array {
  const count = Math.min(MOST_CLUSTERS, Math.ceil(firsts.length / ENTRIES_PER_CLUSTER));
  const centres = new Centres(columns, count);
  const stride = Math.max(1, firsts.length / (count * SAMPLE_PER_CLUSTER));
  const sample = Uint32Array.from({ length: firsts.length / stride }, (_, at) => firsts[Math.floor(at * stride)]);
  // The cluster `count` holds the rows that resemble no centre.
  const clusterOf = new Uint32Array(sample.length).fill(count);
  const likeness = new Float32Array(sample.length);
  for (let round = 0; ; round++) {
    if (round < ROUNDS) reseed(clusterOf, likeness, count, round);
    centres.fit(sample, clusterOf);
    if (round === ROUNDS) break;
    for (let at = 0; at < sample.length; at++) {
      clusterOf[at] = centres.nearest(sample[at]);
      likeness[at] = centres.likeness;
    }
  }
  // Within a cluster by size, so that the entries of a block weigh about the same.
  const bySize = groupBy(
    sizes.map((size) => Math.min(size, 4095)),
    4096,
  ).items;
  const nearest = firsts.map((row) => centres.nearest(row));
  const { starts, items } = groupBy(
    bySize.map((entry) => nearest[entry]),
    count + 1,
  );
  // Up and down in turn, so that this holds of a block that spans two clusters as well.
  for (let cluster = 0, down = false; cluster <= count; cluster++) {
    if (down) items.subarray(starts[cluster], starts[cluster + 1]).reverse();
    if (starts[cluster + 1] > starts[cluster]) down = !down;
  }
  return items.map((at) => bySize[at]);
}

/** Gives each cluster that attracted next to nobody a new seed: the worst placed of a few rows. */
function reseed(clusterOf: Uint32Array, likeness: Float32Array, count: number, round: number): void {
  const sizes = new Uint32Array(count + 1);
  for (const cluster of clusterOf) sizes[cluster]++;
  for (let at = 0; at < clusterOf.length; at++) if (sizes[clusterOf[at]] < 3) clusterOf[at] = count;
  for (let cluster = 0, draws = round << 24; cluster < count; cluster++) {
    if (sizes[cluster] >= 3) continue;
    let seed = (scatter(draws++) >>> 0) % clusterOf.length;
    for (let tries = 0; tries < 4; tries++) {
      const other = (scatter(draws++) >>> 0) % clusterOf.length;
      if (likeness[other] < likeness[seed]) seed = other;
    }
    clusterOf[seed] = cluster;
  }
}

/** The centres, inverted: for each concept, the clusters of which it is most typical. */
class Centres {
  /** The cosine between the last row that was placed and its centre. */
  likeness = 0;
  private readonly columns: SegmentColumns;
  private readonly count: number;
  private readonly rarity: Float32Array;
  private readonly lengths: Uint8Array;
  private readonly clusters: Uint16Array;
  private readonly votes: Float32Array;
  private readonly tally: Float32Array;

  constructor(columns: SegmentColumns, count: number) {
    const { concepts, conceptCount, nodeStart } = columns;
    this.columns = columns;
    this.count = count;
    const stated = new Uint32Array(conceptCount);
    for (let at = 0; at < concepts.length; at++) stated[concepts[at]]++;
    this.rarity = Float32Array.from(stated, (times) => Math.log(1 + nodeStart.length / (1 + times)));
    this.lengths = new Uint8Array(conceptCount);
    this.clusters = new Uint16Array(conceptCount * VOTES);
    this.votes = new Float32Array(conceptCount * VOTES);
    this.tally = new Float32Array(count);
  }

  fit(rows: Uint32Array, clusterOf: Uint32Array): void {
    const { concepts, nodeStart, conceptCount } = this.columns;
    const { starts, items } = groupBy(clusterOf, this.count + 1);
    const times = new Uint32Array(conceptCount);
    this.lengths.fill(0);
    for (let cluster = 0; cluster < this.count; cluster++) {
      const seen: number[] = [];
      for (let member = starts[cluster]; member < starts[cluster + 1]; member++) {
        const row = rows[items[member]];
        for (let at = nodeStart[row]; at < nodeStart[row + 1]; at++)
          if (times[concepts[at]]++ === 0) seen.push(concepts[at]);
      }
      const size = starts[cluster + 1] - starts[cluster];
      const typical = seen.filter((concept) => times[concept] >= Math.max(Math.min(2, size), TYPICAL * size));
      const norm = Math.sqrt(typical.reduce((sum, concept) => sum + (times[concept] * this.rarity[concept]) ** 2, 0));
      for (const concept of typical) this.enter(concept, cluster, (times[concept] * this.rarity[concept] ** 2) / norm);
      for (const concept of seen) times[concept] = 0;
    }
  }

  nearest(row: number): number {
    const { concepts, nodeStart } = this.columns;
    const { clusters, votes, lengths, tally, rarity } = this;
    const [first, last] = [nodeStart[row], nodeStart[row + 1]];
    let best = this.count;
    let most = 0;
    let squares = 0;
    for (let at = first; at < last; at++) {
      const concept = concepts[at];
      squares += rarity[concept] * rarity[concept];
      for (let vote = concept * VOTES, end = vote + lengths[concept]; vote < end; vote++) {
        const sum = tally[clusters[vote]] + votes[vote];
        tally[clusters[vote]] = sum;
        if (sum <= most) continue;
        most = sum;
        best = clusters[vote];
      }
    }
    for (let at = first; at < last; at++)
      for (let vote = concepts[at] * VOTES, end = vote + VOTES; vote < end; vote++) tally[clusters[vote]] = 0;
    this.likeness = most && most / Math.sqrt(squares);
    return best;
  }

  /** Keeps a concept's strongest votes, in descending order. */
  private enter(concept: number, cluster: number, vote: number): void {
    const { clusters, votes, lengths } = this;
    const first = concept * VOTES;
    if (lengths[concept] < VOTES) lengths[concept]++;
    else if (votes[first + VOTES - 1] >= vote) return;
    let at = first + lengths[concept] - 1;
    for (; at > first && votes[at - 1] < vote; at--) {
      votes[at] = votes[at - 1];
      clusters[at] = clusters[at - 1];
    }
    votes[at] = vote;
    clusters[at] = cluster;
  }
}
