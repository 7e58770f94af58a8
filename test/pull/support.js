import { pullProfiles } from '../../src/app/pull/index.js';
import { all, content, PREFIXES, vocabulary } from '../support/drafts.js';

/** Everything that the vocabulary can say, and text that a careless client would trip over. */
export const RICH = `${PREFIXES}
:ana a lm:GivenProfile ; rdfs:label "Ana \\"Ü\\" <&> 漢" ; dct:modified "2025-03-01T10:00:00+02:00"^^xsd:dateTime ;
  lm:has [ a :Java ; :years 5 ; :area :science ], [ a :Sql ], :Git, :anasWork ;
  lm:attribute [ lm:key "region" ; lm:value "AT31" ] .
:anasWork a :Python ; :years 2.5 ; :project [ a :Large ; :project [ a :Small ; :project :shared ] ] .
:shared a :Public ; :area :science .
:science a :Area .
:Git rdfs:label "Git" ; a rdfs:Class .
:job a lm:RequestedProfile ; dct:modified "2025-02-01"^^xsd:date ;
  lm:has [ a :Java ; :years 3 ; lm:must true ], [ a :Git ; lm:importance 0.5 ] ; lm:exclude :Cobol ; lm:anyOf ( :React :Vue :Elm ) .
<http://example.org/zoë> a lm:GivenProfile ; lm:has [ a :Sql ] .
`;

export const QUERY = `# The WHERE { and FROM in this comment are none.
PREFIX lm: <urn:latticematch:> PREFIX : <http://example.org/>
SELECT ?profile ("given" AS ?kind) ?concept ?years WHERE {
  ?profile a lm:GivenProfile ; lm:has ?member . ?member a ?concept . OPTIONAL { ?member :years ?years }
} ORDER BY ?profile # last words`;

/** Candidates with one to four members each. */
export function people(count, name = (n) => `:p${n}`) {
  const members = (n) =>
    Array.from({ length: (n % 4) + 1 }, (_, at) => `[ a :Skill${(n + at) % 7} ; :years ${at + 1} ]`);
  return (
    PREFIXES +
    Array.from({ length: count }, (_, n) => `${name(n)} a lm:GivenProfile ; lm:has ${members(n)} .\n`).join('')
  );
}

export async function pulled(options) {
  const [warnings, steps] = [[], []];
  const pull = await pullProfiles({
    vocabulary,
    warn: (problem) => warnings.push(problem),
    onProgress: ({ step }) => steps.push(step),
    ...options,
  });
  const records = content(await all(pull.batches));
  return { records, name: pull.name, complete: pull.complete(), warnings: warnings.map(({ code }) => code), steps };
}
