/** The literals of a graph, by number. */
import { detached } from '../io/text.js';
import type { Literal } from '../model/axioms.js';
import { type Iri, RDF, XSD } from '../model/vocabulary.js';
import { doubled } from './name-table.js';

const LANG_STRING = `${RDF}langString`;
/**
 * A short text that comes as bytes stays so until it is read: a dump has millions, and half are repeats that are
 * read once and dropped. A long one is decoded at once, as it would otherwise be in memory twice.
 */
const LONGEST_PACKED = 127;
const PAGE_BITS = 20;
const MOST_PAGES = 2 ** (31 - PAGE_BITS) - 1;

export class LiteralTable {
  private size = 0;
  /** Pairs: where a literal's length and bytes lie in the pages, or the complement of its index in `strings`; its tag. */
  private entries = new Int32Array(256);
  private readonly strings: string[] = [];
  private readonly pages: Buffer[] = [];
  private page = Buffer.alloc(0);
  private used = 0;
  private readonly tags: Omit<Literal, 'value'>[] = [];
  private readonly languages = new Map<string, number>();
  private readonly datatypes = new Map<string, number>();

  /** The number of a language, or else of a datatype. */
  tag(datatype: Iri, language?: string): number {
    const [known, key] = language ? [this.languages, language] : [this.datatypes, datatype];
    let tag = known.get(key);
    if (tag === undefined) {
      tag = this.tags.length;
      this.tags.push(
        language ? { datatype: LANG_STRING, language: language.toLowerCase() } : { datatype: detached(datatype) },
      );
      known.set(detached(key), tag);
    }
    return tag;
  }

  /** The text must not be a slice of a larger string. */
  add(text: string, tag: number): number {
    return this.append(-this.strings.push(text), tag);
  }

  addBytes(bytes: Buffer, start: number, end: number, tag: number): number {
    const length = end - start;
    if (length > LONGEST_PACKED || this.pages.length === MOST_PAGES)
      return this.add(bytes.toString('utf8', start, end), tag);
    if (this.used + length >= this.page.length) {
      this.page = Buffer.allocUnsafeSlow(2 ** PAGE_BITS);
      this.pages.push(this.page);
      this.used = 0;
    }
    const { page, used } = this;
    page[used] = length;
    for (let at = 0; at < length; at++) page[used + 1 + at] = bytes[start + at];
    this.used += length + 1;
    return this.append(((this.pages.length - 1) << PAGE_BITS) + used, tag);
  }

  text(literal: number): string {
    const place = this.entries[2 * literal];
    if (place < 0) return this.strings[~place];
    const page = this.pages[place >> PAGE_BITS];
    const at = place & (2 ** PAGE_BITS - 1);
    return page.toString('utf8', at + 1, at + 1 + page[at]);
  }

  tagOf(literal: number): Omit<Literal, 'value'> {
    return this.tags[this.entries[2 * literal + 1]];
  }

  private append(place: number, tag: number): number {
    if (2 * this.size === this.entries.length) this.entries = doubled(this.entries);
    this.entries[2 * this.size] = place;
    this.entries[2 * this.size + 1] = tag;
    return this.size++;
  }
}

/** One form for each literal, whichever syntax it came in. */
export function literalOf(value: string, datatype: Iri = `${XSD}string`, language?: string): Literal {
  if (language) return { value, datatype: LANG_STRING, language: language.toLowerCase() };
  if (datatype !== `${RDF}PlainLiteral`) return { value, datatype };
  const tag = /@([a-z]+(?:-[a-z0-9]+)*)?$/i.exec(value);
  return literalOf(value.slice(0, tag?.index), undefined, tag?.[1]);
}
