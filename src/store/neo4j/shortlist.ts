/** Ranking by `fit` in Cypher. Only nodes of ours count, also along a path. */
import type { GivenAnchor, RequestedAnchor, ShortlistQuery } from '../graph.js';
import { type Parameters, type Run, seek } from './connection.js';

/** Far more than the error of a sum of doubles. */
const SLACK = 1 + 1e-9;

/** The weight of a concept under the `Weighing` in the parameters. */
export function weightOf(concept: string): string {
  return `CASE WHEN ${concept}:BlowUp
    THEN $byIri[${concept}.base] / CASE WHEN $flat THEN 1 ELSE ${concept}._lmDivisor END
    ELSE $byIri[${concept}.iri] END`;
}

const OURS = 'all(step IN nodes(path) WHERE step._lmKey IS NOT NULL)';
const WHERE = 'all(test IN $where WHERE p[test[0]] IN test[1])';

/** From each concept of the request down to its holders. With a floor of 0, those who hold none count too. */
const CANDIDATES = `
  CALL () {
    UNWIND $concepts AS asked
    ${seek('c', 'Concept', '_lmKey', 'asked.key')}
    CALL (c) {
      MATCH path = (c)<-[:SUBCONCEPT_OF*0..]-(narrower) WHERE ${OURS}
      WITH DISTINCT narrower
      MATCH (narrower)<-[:HAS]-(p)
      RETURN DISTINCT p
    }
    RETURN p, asked.share AS share, asked.condition AS condition
    UNION ALL
    UNWIND CASE WHEN $floor = 0 THEN [0.0] ELSE [] END AS share
    MATCH (p:Given) RETURN p, share, null AS condition
  }
  WITH p, sum(share) AS score, collect(condition) AS held
  WHERE p:Given AND p._lmKey IS NOT NULL AND ${WHERE}
    AND all(group IN $needs WHERE any(key IN group WHERE key IN held)) AND none(key IN $excludes WHERE key IN held)`;

/** From each request up through its filter. A request with importances has an ASKS edge for each of its concepts. */
const REQUESTS = `
  MATCH (p:Requested)
  WHERE p._lmKey IS NOT NULL AND p.origin IN $origins AND ${WHERE}
    AND all(group IN coalesce(p._lmNeeds, []) WHERE any(key IN split(group, ' ') WHERE $holds[key] IS NOT NULL))
    AND none(key IN coalesce(p._lmExcludes, []) WHERE $holds[key] IS NOT NULL)
  CALL (p) {
    MATCH (p)-[r:HAS|ASKS]->(asked) WHERE asked._lmKey IS NOT NULL AND (r:HAS OR r._lm IS NOT NULL)
    CALL (asked) {
      MATCH path = (asked)-[:SUBCONCEPT_OF*0..]->(c) WHERE ${OURS}
      RETURN DISTINCT c
    }
    WITH c, coalesce(max(CASE WHEN r:ASKS THEN r.importance END), 1.0) AS importance
    WITH c, importance * ${weightOf('c')} AS weight
    RETURN sum(CASE WHEN $holds[c._lmKey] THEN weight ELSE 0.0 END) AS met, sum(weight) AS total
  }
  WITH p, CASE WHEN met > 0 THEN met / total ELSE 0.0 END AS score`;

const LEADING = `
  WITH p, score WHERE score >= $floor
  WITH p, score ORDER BY score DESC
  WITH collect(p) AS profiles, collect(score) AS scores
  WITH profiles, scores, coalesce(scores[$k - 1], 0.0) / ${SLACK} AS cut
  UNWIND range(0, size([score IN scores WHERE score >= cut]) - 1) AS at
  RETURN profiles[at].id AS id, scores[at] AS score`;

export function shortlist(read: Run, { k, floor, where, anchor }: ShortlistQuery) {
  const [scored, parameters] =
    anchor.kind === 'requested' ? [CANDIDATES, ofRequest(anchor)] : [REQUESTS, ofCandidate(anchor)];
  return read<{ id: string; score: number }>(scored + LEADING, {
    ...parameters,
    where,
    k: BigInt(Math.min(k, 2 ** 31 - 1)),
    floor: floor / SLACK,
  });
}

function ofRequest({ shares, needs, excludes }: RequestedAnchor): Parameters {
  const conditions = new Set([...needs.flat(), ...excludes]);
  const concepts = [...new Set([...shares.keys(), ...conditions])].map((key) => ({
    key,
    share: shares.get(key) ?? 0,
    condition: conditions.has(key) ? key : null,
  }));
  return { concepts, needs, excludes };
}

function ofCandidate({ holds, origins, weighing }: GivenAnchor): Parameters {
  return { holds: Object.fromEntries(holds.map((key) => [key, true])), origins, ...weighing };
}
