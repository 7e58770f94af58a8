/** What the words around a mention say about it: for how long, how badly it is wanted, or that it is not. */
import { joinsList, type Span } from './mentions.js';

export interface Context {
  years?: number;
  need?: 'must' | 'nice';
  negated: boolean;
  /** Its clause, up to the neighbouring mentions. */
  before: string;
  after: string;
}

const REACH = 160;
const NUMBER_WORDS = [
  'one two three four five six seven eight nine ten',
  'ein zwei drei vier fünf sechs sieben acht neun zehn',
  'un deux trois quatre cinq six sept huit neuf dix',
].map((words) => words.split(' '));
const NUMBER = `\\d{1,2}(?:[.,]\\d)?|${NUMBER_WORDS.flat().join('|')}`;
/** Of a range such as "3-5 years" the lower end counts. */
const DURATION = `(?<![\\p{L}\\d.,])(${NUMBER})(?:\\s*\\(\\d{1,2}\\+?\\))?(?:\\s*(?:[-–]|to|bis|à)\\s*(?:${NUMBER}))?\\s*(?:\\+|plus|or more)?[\\s-]*(years?|yrs?|jahren?|jahr|ans?|months?|monaten?|mois)(?!\\p{L})`;
const FILLER =
  "of|in|with|as|an?|the|using|professional|practical|relevant|proven|solid|strong|extensive|demonstrable|demonstrated|recent|commercial|hands-on|work|working|industry|experience|practice|writing|developing|building|programming|development|mit|als|\\p{L}*erfahrung|praxis|d['’]expérience|en|avec|de";
const YEARS_BEFORE = new RegExp(`${DURATION}['’+]?(?:\\s+(?:${FILLER}))*\\s+$`, 'iu');
const YEARS_AFTER = new RegExp(
  `^(?:\\s+(?:experience|developer|development|programming))?\\s*(?:[(:,–-]|for|seit|depuis|with)?\\s*(?:at least|min\\.?|minimum|mindestens|over|more than)?\\s*${DURATION}(?!\\s+(?:ago|old|alt|contract))`,
  'iu',
);
const BARE_YEARS = new RegExp(`^:?\\s+${DURATION}\\s+$`, 'iu');
/** A profile can state only a least duration. */
const AT_MOST =
  /\b(?:(?:less|fewer|no more|not more) than|up to|under|at most|max\.?|maximum(?: of)?|bis zu|höchstens|weniger als|moins de)\s+$/i;
/** What opens a list of choices or examples. */
const CHOICE =
  /\b(?:(?:one|two|three|any|some|either|[123])(?: or more)? of|either|such as|e\.g\.?|for (?:example|instance)|(?<!\b(?:would|['’]d|we|you) )like|z\. ?B\.?|zum Beispiel|entweder|par exemple)(?!\p{L})/iu;
/** An alternative follows, perhaps after a duration or a level. "3 years or more" names none. */
const OR_NEXT =
  /^(?:(?!\b(?:and|und|is|are)\b)[^,]){0,30}?,?\s*\b(?:or|oder|ou)\b(?! (?:more|higher|above|better|later|newer|mehr|höher|besser|plus)\b)/i;
/** Headings that end a list of requirements even where nothing marks them as headings. */
const OTHER_HEADING =
  /^(?:benefits|perks|(?:what )?we offer|about (?:us|the \w+)|(?:your )?(?:responsibilities|tasks|duties)|wir bieten|über uns|nous offrons)$/i;
const BULLET = /^[-*•–·]/;
const CLAUSE_END =
  /[;!?•] ?|(?<!\b(?:min|e\.g|i\.e|incl|approx))\.\s|\n\s*(?:[-*–\n] ?|\d+[.)] |(?=\p{Lu}))|\bbut\b|\baber\b/u;
const MUST = /\b(?:must|required|essential|mandatory|indispensable|zwingend|erforderlich|voraussetzung|obligatoire)\b/i;
const NICE =
  /\b(?:nice[ -]to[ -]haves?|a plus|bonus points|an advantage|advantageous|desirable|preferred|optional|ideally|preferably|beneficial|a bonus|an asset|would be (?:nice|great|good|helpful|useful|welcome)|von vorteil|wünschenswert|un plus)\b/i;
const NOT_BEFORE =
  /\b(?:no|without|never|keine?|ohne|sans|(?:not|n['’]t) (?:need|require|know|use|have)\w*)\s+(?:(?:prior|previous|any|experience|knowledge|need|used|for|of|in|with|to|know|erfahrung|mit)\s+)*$/i;
const NOT_AFTER =
  /^\s*(?:\w+\s+){0,2}?(?:not|isn['’]t|nicht)\s+(?:required|needed|necessary|essential|a must|erforderlich|nötig)/i;

export function contextsOf(text: string, spans: readonly Span[]): Context[] {
  const sections = sectionsOf(text);
  const contexts: Context[] = [];
  /** Where the last duration that followed its mention ended: the next mention cannot have it too. */
  let claimed = 0;
  let carried: number | undefined;
  spans.forEach(({ start, end }, at) => {
    const from = Math.max(spans[at - 1]?.end ?? 0, claimed, start - REACH);
    const to = Math.min(spans[at + 1]?.start ?? text.length, end + REACH);
    const before = lastClause(text, from, start);
    const after = firstClause(text, end, to);
    const listed = at > 0 && joinsList(text.slice(spans[at - 1].end, start));
    const leading = YEARS_BEFORE.exec(before);
    // In "Java, 2 years SQL" and "Java 2 years of SQL" the years are SQL's; in "Java 2 years SQL" they are not.
    const nextLeads =
      end + after.length === spans[at + 1]?.start && YEARS_BEFORE.test(after) && !BARE_YEARS.test(after);
    const trailing = nextLeads ? null : YEARS_AFTER.exec(after);
    if (trailing) claimed = end + trailing[0].length;
    if (leading) carried = AT_MOST.test(before.slice(0, leading.index)) ? undefined : yearsOf(leading);
    else if (!listed) carried = undefined;
    const years = trailing && !leading ? yearsOf(trailing) : carried;
    const negated =
      NOT_BEFORE.test(before) || NOT_AFTER.test(after) || (listed && NOT_BEFORE.test(contexts[at - 1].before));
    contexts.push({ years, negated, before, after });
  });
  // "Java and SQL are required": what is said of a list is said of each item.
  for (let first = 0, last = 0, inSection = -1; first < spans.length; first = ++last) {
    const { before } = contexts[first];
    const between = first > 0 ? text.slice(spans[first - 1].end, spans[first].start) : '';
    const isSecondChoice = between.length <= REACH && !CLAUSE_END.test(between) && OR_NEXT.test(between);
    let either = CHOICE.test(before) || isSecondChoice;
    for (; last + 1 < spans.length; last++) {
      const joint = text.slice(spans[last].end, spans[last + 1].start);
      if (!joinsList(joint)) break;
      either ||= /\b(?:or|oder|ou)\b|\//i.test(joint);
    }
    either ||= OR_NEXT.test(contexts[last].after);
    const said = `${lastPart(before, first > 0)} ${contexts[last].after.split(/,|\b(?:and|und)\b/)[0]}`;
    while (sections[inSection + 1]?.start <= spans[first].start) inSection++;
    const section = sections[inSection]?.need;
    const need = NICE.test(said) ? 'nice' : MUST.test(said) && !/\b(?:not|nicht)\b/i.test(said) ? 'must' : section;
    for (let at = first; at <= last; at++) {
      // Of "Java or Kotlin is required", neither is a must.
      contexts[at].need = need === 'must' && either ? undefined : need;
      contexts[at].negated ||= NOT_AFTER.test(contexts[last].after) || NOT_BEFORE.test(before);
    }
  }
  return contexts;
}

/** In "SQL is a must, and Java helps", the first part is about the mention before. */
function lastPart(before: string, follows: boolean): string {
  return follows ? (before.split(/,|\b(?:and|und)\b/).at(-1) ?? '') : before;
}

function lastClause(text: string, from: number, to: number): string {
  const parts = text.slice(from, to).split(CLAUSE_END);
  // A mention that opens a line with a capital starts afresh.
  return /\n\s*$/.test(text.slice(from, to)) && !/\b(?:of|in|with|mit)\s*$/.test(parts[parts.length - 1])
    ? ''
    : parts[parts.length - 1];
}

function firstClause(text: string, from: number, to: number): string {
  return text
    .slice(from, to)
    .split(CLAUSE_END)[0]
    .split(/\n\s*(?=\d|$)/)[0];
}

function yearsOf([, number, unit]: RegExpExecArray): number {
  const spelled = Math.max(...NUMBER_WORDS.map((words) => words.indexOf(number.toLowerCase()))) + 1;
  const amount = spelled || Number(number.replace(',', '.'));
  return /^m/i.test(unit) ? amount / 12 : amount;
}

/** A heading is a short line that ends in a colon, has a known name or opens a list. It holds until the next paragraph. */
function sectionsOf(text: string): { start: number; need?: Context['need'] }[] {
  const sections: ReturnType<typeof sectionsOf> = [];
  let [fresh, afterHeading] = [true, false];
  /** Inside the list under an item such as "- At least one of:". */
  let choices: { indent: number; seen?: boolean; outer?: Context['need'] } | undefined;
  for (const { 0: line, index } of text.matchAll(/^.*$/gm)) {
    const trimmed = line.trim();
    if (trimmed === '') {
      fresh ||= text[index - 1] !== '\r';
      continue;
    }
    const bullet = BULLET.test(trimmed);
    const indent = line.length - line.trimStart().length;
    if (choices && indent <= choices.indent) {
      // Where the choices are not indented, nothing tells where they end.
      if (choices.seen) sections.push({ start: index, need: choices.outer });
      choices = undefined;
    }
    if (choices) choices.seen = true;
    const bare = trimmed.replace(NICE, '').replace(/must[ -]haves?/i, '');
    const short = !bullet && trimmed.length < 50;
    const named = short && bare !== trimmed && /^\W*(?:skills|qualifications|experience)?\W*$/i.test(bare);
    const heading = short && (named || trimmed.endsWith(':'));
    if (heading) sections.push({ start: index, need: NICE.test(trimmed) ? 'nice' : named ? 'must' : undefined });
    else if (bullet && trimmed.endsWith(':') && CHOICE.test(trimmed)) {
      choices = { indent, outer: sections.at(-1)?.need };
      sections.push({ start: index + line.length, need: choices.outer === 'nice' ? 'nice' : undefined });
    } else if (!bullet && !afterHeading) {
      const next = text.slice(index + line.length, index + line.length + REACH).trimStart();
      const opensList = short && /^\p{Lu}[^.]*$/u.test(line) && BULLET.test(next);
      if (fresh || opensList || OTHER_HEADING.test(trimmed)) sections.push({ start: index });
    }
    [fresh, afterHeading] = [false, heading];
  }
  return sections;
}

/** The value of a graded role that stands next to a mention: "English at level B2", "C1 German", "Excel (level 3)". */
export function valueNear({ before, after }: Context, role: string, values: readonly string[]): string | undefined {
  const quote = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  const choices = values
    .toSorted((a, b) => b.length - a.length)
    .map(quote)
    .join('|');
  // A bare number is a level only where the role is named.
  const named = values.some((value) => /^\d/.test(value)) ? '' : '?';
  const value = `(?:(?:${quote(role)}|level|niveau)\\s+)${named}(?<![\\p{L}\\d])(${choices})(?![\\p{L}\\d])`;
  const lead = '(?:[\\s(:–-]|\\b(?:at|least|auf|mindestens|min|minimum|skills|on|in|CEFR)\\b\\.?)*';
  // In "English B2 German C1" the value between the two is the first one's.
  const opening = '(?:^|(?:,|\\b(?:and|und|have|with|speak)\\b)\\s*)';
  const leading = new RegExp(`${opening}${value}(?:[ -]level)?(?:\\s+(?:in|of))?\\s+$`, 'iu');
  const found = new RegExp(`^${lead}${value}`, 'iu').exec(after) ?? leading.exec(before.replace(/^[-*•] /, ''));
  return found ? values.find((candidate) => candidate.toLowerCase() === found[1].toLowerCase()) : undefined;
}
