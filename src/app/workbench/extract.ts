/** The concepts that a job ad or a CV mentions. */
import { type Context, contextsOf, valueNear } from '../../extract/context.js';
import { addName, emptyLexicon, type Lexicon } from '../../extract/lexicon.js';
import { type Doubt, findSpans } from '../../extract/mentions.js';
import { type PageText, pageText } from '../../extract/page.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { ConceptRef, Kind, Value } from '../../model/profile.js';
import { kindOption, usageError } from '../options.js';
import type { ProfileInput } from '../profiles/find.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { type Card, cardOf } from './cards.js';
import { eachName, type LanguageOption, searchedLanguages } from './languages.js';

export interface ExtractOptions extends LanguageOption {
  /** `requested` by default. Only a request has must-haves and nice-to-haves. */
  kind?: ProfileInput['kind'];
}

export interface Mention extends ConceptRef {
  /** As written, from `start` up to `end` of the result's `text`, in UTF-16 code units. */
  text: string;
  start: number;
  end: number;
  /** What the text says, whether or not the ontology grades the concept by it. */
  years?: number;
  /** The values that a profile can state, by role. */
  values: Record<string, Value>;
  need?: 'must' | 'nice';
  /** Why it is left out of `profile` until somebody confirms it. */
  doubt?: Doubt;
  /** All that an ambiguous name may mean. */
  choices?: ConceptRef[];
}

export interface ExtractResult extends Omit<PageText, 'postings'> {
  mentions: Mention[];
  /** Those mentioned beyond doubt, once each. */
  concepts: (ConceptRef & { years?: number })[];
  /** The same as a profile, for `top`, or with an id for `ingest`. */
  profile: ProfileInput;
  warnings: Problem[];
}

const NICE_TO_HAVE = 0.5;

/** `input` is plain text, HTML or JSON-LD. */
export function extract(session: Session, input: string, options: ExtractOptions = {}): Promise<ExtractResult> {
  return session.read(async (snapshot) => {
    if (typeof input !== 'string') throw usageError('There is no text to read.', 'Pass the text itself.');
    if (/^%PDF-|\0/.test(input)) throw notText();
    const kind = kindOption(options.kind) ?? 'requested';
    const { postings, ...page } = pageText(input);
    const names = await snapshot.names();
    const { categories } = names.lattice.compiled;
    const isGroup = (concept: number) => categories[concept]?.endsWith('Group') ?? false;
    const spans = findSpans(await lexiconOf(snapshot, options.lang), page.text, isGroup);
    const mentions = contextsOf(page.text, spans).map((context, at): Mention => {
      const { start, end, concepts, doubt } = spans[at];
      const found = concepts.map((concept) => cardOf(names, concept, options.lang));
      const [card] = found;
      // An ad's title says what the job is called, not what a candidate must have been.
      const title = kind === 'requested' && (card.category === 'occupation' || card.category === 'iscoGroup');
      return {
        iri: card.iri,
        label: card.label,
        text: page.text.slice(start, end),
        start,
        end,
        years: context.years,
        values: valuesOf(card, context, kind),
        need: kind === 'requested' ? context.need : undefined,
        doubt: context.negated ? 'negated' : (doubt ?? (title ? 'job-title' : undefined)),
        choices: found.length > 1 ? found.map(({ iri, label }) => ({ iri, label })) : undefined,
      };
    });
    const sure = merged(mentions.filter(({ doubt }) => !doubt));
    const concepts = sure.map(({ iri, values, need }) => ({
      concept: iri,
      ...values,
      ...(need === 'must' && { must: true }),
      ...(need === 'nice' && { importance: NICE_TO_HAVE }),
    }));
    return {
      ...page,
      mentions,
      concepts: sure.map(({ iri, label, years }) => ({ iri, label, years })),
      profile: { kind, label: page.title, concepts },
      warnings: warningsOf(page.format, postings, mentions.length),
    };
  });
}

export function notText(file?: string): LatticematchError {
  return new LatticematchError('not-text', 'This is a PDF, a Word file or other binary data, not text.', {
    remedy: 'Save it as plain text or HTML, or copy its text.',
    file,
  });
}

function valuesOf({ roles }: Card, context: Context, kind: Kind): Mention['values'] {
  const values = roles.flatMap(({ key, label, duration, values: allowed }): [string, Value][] => {
    if (!duration) {
      const near = valueNear(
        context,
        label,
        allowed.map((value) => value.label),
      );
      return allowed.filter((value) => value.label === near).map(({ value }) => [key, value]);
    }
    if (context.years === undefined || /week|hour/i.test(label)) return [];
    const amount = context.years * (/month/i.test(label) ? 12 : 1);
    // As in any profile, a candidate's number rounds down and a request's up.
    const steps = allowed.map(({ value }) => Number(value));
    const step =
      kind === 'given' ? steps.findLast((n) => n <= amount) : (steps.find((n) => n >= amount) ?? steps.at(-1));
    return step === undefined ? [] : [[key, step]];
  });
  return Object.fromEntries(values);
}

/**
 * Of a concept that is mentioned several times, the longest experience and the strongest need count. What is only
 * nice to have adds nothing to what is asked for: "3 years required, 5 preferred" must not shut out those with 4.
 */
function merged(mentions: Mention[]): Mention[] {
  const byIri = new Map<string, Mention>();
  const asked = new Set(mentions.filter(({ need }) => need !== 'nice').map(({ iri }) => iri));
  for (const mention of mentions) {
    if (mention.need === 'nice' && asked.has(mention.iri)) continue;
    const known = byIri.get(mention.iri) ?? mention;
    const [less, more] = (mention.years ?? 0) > (known.years ?? 0) ? [known, mention] : [mention, known];
    const needs = [known.need, mention.need];
    const need = needs.includes('must') ? 'must' : needs.includes(undefined) ? undefined : 'nice';
    byIri.set(mention.iri, { ...more, values: { ...less.values, ...more.values }, need });
  }
  return [...byIri.values()];
}

function warningsOf(format: PageText['format'], postings: number, mentions: number): Problem[] {
  const warnings: Problem[] = [];
  const warn = (code: string, message: string, remedy: string) => warnings.push({ code, message, remedy });
  if (format === 'html') {
    warn(
      'no-job-posting',
      'The page has no readable JobPosting, so all its text was read.',
      'Check for mentions outside the ad.',
    );
  }
  if (postings > 1)
    warn('several-postings', `The page has ${postings} postings; the first was read.`, 'Save the page of one ad.');
  if (mentions === 0) {
    warn(
      'nothing-found',
      'The text names no concept of the ontology.',
      'Check its language, or add its words as synonyms.',
    );
  }
  return warnings;
}

async function lexiconOf(snapshot: Snapshot, lang?: string): Promise<Lexicon> {
  const languages = (await searchedLanguages(snapshot, lang)).toSorted();
  return snapshot.derive(`lexicon ${languages}`, [], async () => {
    const names = await snapshot.names();
    const lexicon = emptyLexicon();
    for (const language of languages) await eachName(names, language, (...name) => addName(lexicon, ...name));
    return lexicon;
  });
}
