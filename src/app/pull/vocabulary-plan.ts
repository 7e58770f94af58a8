/** Profiles in our RDF vocabulary. They are fetched as triples, and then read just as a file's are. */
import { LIMITS } from '../../io/limits.js';
import type { DraftRecord, Rejected } from '../../model/drafts.js';
import { DCT, LM, RDF } from '../../model/vocabulary.js';
import { createGraph, type Graph } from '../../profiles/readers/graph.js';
import { draftFromGraph, leadsOn, PROFILE_CLASSES } from '../../profiles/readers/individuals.js';
import { type Description, describe } from '../../rdf/sparql/descriptions.js';
import type { Pager } from '../../rdf/sparql/paging.js';
import { isBlank, isLiteral, type TermKey } from '../../rdf/sparql/terms.js';
import { type Plan, type PlanOptions, tooLarge } from './plan.js';

const MODIFIED = `${DCT}modified`;
/** Of named values such as `:science`, which most profiles share. */
const REMEMBERED = 2000;

export function vocabularyPlan(options: PlanOptions): Plan {
  const { since, kind, name, vocabulary } = options;
  const classes = Object.values(PROFILE_CLASSES).map((iri) => `{ ?profile a <${iri}> }`);
  // With --kind, having members is enough.
  const profiles = [...classes, ...(kind ? [`{ ?profile <${LM}has> ?member }`] : [])].join(' UNION ');
  const recent = since ? `OPTIONAL { ?profile <${MODIFIED}> ?modified } FILTER(${since.condition('modified')})` : '';
  const remembered = new Map<TermKey, Description>();

  /** The named individuals that a description leads on to. */
  function linksOf(description: Description = []): TermKey[] {
    if (!Array.isArray(description)) return [];
    const named = description.filter(
      ([, , object]) => !isBlank(object) && !isLiteral(object) && object !== `${RDF}nil`,
    );
    return named
      .filter(([, predicate, object]) => leadsOn(predicate, vocabulary) && !vocabulary.isConcept(object))
      .map(([, , object]) => object);
  }

  /** Adds the descriptions of all that the given ones lead on to. */
  async function follow(pager: Pager, descriptions: Map<TermKey, Description>): Promise<void> {
    let latest = [...descriptions.keys()];
    for (let depth = 0; latest.length > 0 && depth <= LIMITS.nesting; depth++) {
      const links = new Set(latest.flatMap((iri) => linksOf(descriptions.get(iri))));
      latest = [...links].filter((iri) => !descriptions.has(iri));
      const fetched = await describe(
        pager,
        latest.filter((iri) => !remembered.has(iri)),
      );
      for (const iri of latest) {
        const description = remembered.get(iri) ?? fetched.get(iri) ?? [];
        descriptions.set(iri, description);
        if (remembered.size < REMEMBERED) remembered.set(iri, description);
      }
    }
  }

  /** The profile with all that it reaches, or why some of that is missing. */
  function graphOf(id: TermKey, descriptions: Map<TermKey, Description>): Graph | Rejected {
    const graph = createGraph();
    const reached = new Set([id]);
    for (const iri of reached) {
      const description = descriptions.get(iri) ?? [];
      if (typeof description === 'number') return tooLarge(id, description, name);
      if (description === 'too deep') return tooDeep(id, name);
      for (const triple of description) graph.add(...triple);
      for (const link of linksOf(description)) reached.add(link);
    }
    return graph;
  }

  return {
    profiles: { key: 'profile', where: `${profiles} ${recent}` },
    async fetch(pager, keys) {
      const descriptions = await describe(pager, keys);
      const found = keys.filter((key) => descriptions.has(key));
      await follow(pager, descriptions);
      const records = found.flatMap((id) => {
        const graph = graphOf(id, descriptions);
        return 'problem' in graph ? [graph] : recordsIn(graph, [id], options);
      });
      return { records, found: found.length };
    },
  };
}

/** Those of the profiles that `since` lets through. */
export function recordsIn(graph: Graph, ids: TermKey[], options: PlanOptions): DraftRecord[] {
  const times = (id: TermKey) =>
    graph.values(id, MODIFIED).map((time) => (typeof time === 'string' ? time : time.text));
  return ids
    .filter((id) => options.since?.changed(times(id)) ?? true)
    .map((id) => draftFromGraph(graph, id, options.name, options));
}

function tooDeep(id: string, file: string): Rejected {
  const message = `Its blank nodes lie more than ${LIMITS.nesting} deep; each entry of a list counts as one level.`;
  return { problem: { code: 'limit-exceeded', message, remedy: 'Give some of them IRIs.', id, file } };
}
