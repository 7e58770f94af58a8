/** The text of a saved web page: that of its schema.org `JobPosting` if it has one, else what a reader sees. */
import { Parser } from 'htmlparser2';

export interface PageText {
  text: string;
  title?: string;
  format: 'text' | 'html' | 'JobPosting';
  /** How many postings the page has. Only the first is read. */
  postings: number;
}

const FIELDS = [
  'description',
  'responsibilities',
  'qualifications',
  'skills',
  'experienceRequirements',
  'educationRequirements',
];
const HIDDEN = new Set(['script', 'style', 'template', 'noscript', 'title', 'nav', 'footer', 'svg']);
const PARAGRAPHS = /^(?:p|h[1-6]|ul|ol|dl|table|section|article|header|main|blockquote)$/;
const LINES = /^(?:br|div|tr|td|th|dt|dd)$/;
const POSTING = /(?:^|[/:])JobPosting$/;

type Json = Record<string, unknown>;

export function pageText(input: string): PageText {
  const markup = /^\s*<(?:!doctype html|!--|\?xml|html|head|body|meta|script|div|main|section|article|p|h1|ul)/i.test(
    input,
  );
  if (!markup && !/^\s*[[{]/.test(input)) return { text: input, format: 'text', postings: 0 };
  const page = markup ? readHtml(input) : { text: input, scripts: [input], items: [] };
  const postings = [...page.scripts.flatMap(postingsIn), ...page.items];
  if (postings.length === 0) return { text: page.text, format: markup ? 'html' : 'text', postings: 0 };
  const title = textsOf(postings[0].title ?? postings[0].name)[0];
  const parts = FIELDS.map((field) => textsOf(postings[0][field]).join('\n\n'));
  return {
    text: [title, ...parts].filter(Boolean).join('\n\n'),
    title,
    format: 'JobPosting',
    postings: postings.length,
  };
}

function postingsIn(script: string): Json[] {
  const found: Json[] = [];
  try {
    // Pages often leave raw line breaks inside strings, which JSON forbids.
    JSON.parse(script.replace(/[\n\r\t]/g, ' '), (_, value) => {
      if ([value?.['@type']].flat().some((type) => typeof type === 'string' && POSTING.test(type))) found.push(value);
      return value;
    });
  } catch {
    // A block that is not JSON holds no posting; the caller reports a page without one.
  }
  return found;
}

/** A property is text, HTML (often escaped once more), a term with a name, or a list of those. */
function textsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flat(8).flatMap((item) => (Array.isArray(item) ? [] : textsOf(item)));
  const term = typeof value === 'object' && value !== null ? (value as Json) : undefined;
  const text = term ? (term.name ?? term.description ?? term['@value']) : value;
  if (typeof text !== 'string') return [];
  const html = /&lt;\/?[a-z]/i.test(text) && !/<[a-z]/i.test(text) ? readHtml(text).text : text;
  return [/<\/?[a-z][^<>]*>|&#?\w+;/i.test(html) ? readHtml(html).text : html.trim()];
}

/** Visible text, JSON-LD blocks, and postings marked up as microdata. */
function readHtml(html: string): { text: string; scripts: string[]; items: Json[] } {
  const pieces: string[] = [];
  const scripts: string[] = [];
  const items: Record<string, string[]>[] = [];
  type Open = {
    hidden: boolean;
    json: boolean;
    from: number;
    item?: Record<string, string[]>;
    done?(text: () => string): void;
  };
  const open: Open[] = [{ hidden: false, json: false, from: 0 }];
  const gap = (name: string) => (PARAGRAPHS.test(name) ? '\n\n' : LINES.test(name) ? '\n' : '');
  new Parser({
    onopentag(name, { type, itemtype = '', itemscope, itemprop, content, hidden }) {
      const parent = open[open.length - 1];
      const json = name === 'script' && /ld\+json/i.test(type ?? '');
      if (json) scripts.push('');
      pieces.push(name === 'li' ? '\n- ' : gap(name));
      const own = POSTING.test(itemtype) ? items[items.push({}) - 1] : undefined;
      const { item } = parent;
      const wanted = item && (itemprop === 'title' || FIELDS.includes(itemprop));
      open.push({
        hidden: parent.hidden || HIDDEN.has(name) || hidden !== undefined,
        json,
        from: pieces.length,
        item: itemscope === undefined ? item : own,
        done(text) {
          if (wanted) item[itemprop] = [...(item[itemprop] ?? []), content ?? text()];
        },
      });
    },
    ontext(text) {
      const { hidden, json } = open[open.length - 1];
      if (json) scripts[scripts.length - 1] += text;
      else if (!hidden) pieces.push(text.replace(/\s+/g, ' '));
    },
    onclosetag(name) {
      const closed = open.length > 1 ? open.pop() : undefined;
      closed?.done?.(() => tidy(pieces.slice(closed.from)));
      if (name !== 'br') pieces.push(gap(name));
    },
  }).end(html);
  return { text: tidy(pieces), scripts, items };
}

function tidy(pieces: string[]): string {
  return pieces
    .join('')
    .replace(/ +/g, ' ')
    .replace(/ ?\n ?/g, '\n')
    .replace(/^-\n+/gm, '- ')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}
