/** Streamed XML for RDF/XML, OWL/XML and catalogs: whole text nodes, bounded entities, and nothing external. */
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { checkRecordLength, limitExceeded } from '../io/limits.js';
import type { Source } from '../io/sources.js';
import { firstBytes } from '../io/streams.js';
import { readText } from '../io/text.js';
import { NESTING, syntaxError } from './parsing.js';
import { defineEntities } from './xml-entities.js';

export type XmlTag = SaxesTagNS;

export interface XmlHandlers {
  open(tag: XmlTag, line: number): void;
  /** All text between two tags at once, with its CDATA sections. */
  text?(text: string): void;
  close?(line: number): void;
}

export async function readXml(source: Source, handlers: XmlHandlers): Promise<void> {
  const file = source.name;
  const parser = new SaxesParser({ xmlns: true });
  const place = () => ({ file, line: parser.line });
  let read = 0;
  let lastTag = { read, line: 1 };
  let depth = 0;
  let text = '';
  let ended = false;

  const addText = (more: string) => {
    text += more;
  };
  const endText = () => {
    if (text !== '' && depth > 0) handlers.text?.(text);
    text = '';
    if (lastTag.read !== read) lastTag = { read, line: parser.line };
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', (doctype) => defineEntities(doctype, parser.ENTITIES, () => read, place));
  parser.on('opentag', (tag) => {
    endText();
    if (++depth > NESTING.xml) {
      const reason = `Elements lie more than ${NESTING.xml} deep within each other.`;
      throw limitExceeded(reason, 'Save it without nesting, or as Turtle.', place());
    }
    handlers.open(tag, parser.line);
  });
  parser.on('closetag', () => {
    endText();
    depth--;
    handlers.close?.(parser.line);
  });
  parser.on('error', (error) => {
    if (ended) throw syntaxError('The file ends before its XML does.', place(), 'Check that it is complete.');
    const reason = `The XML is not well-formed: ${error.message.replace(/^\d+:\d+: /, '').slice(0, 200)}`;
    throw syntaxError(reason, { ...place(), column: parser.column || undefined });
  });

  for await (let chunk of readText(source, { windows1252: await declaresLatin1(source) })) {
    // XML allows nothing before its declaration, but editors and templates leave blank lines there.
    if (read === 0) chunk = chunk.replace(/^(\s+)(<\?xml\s[^>]*>)/, '$2$1');
    read += chunk.length;
    parser.write(chunk);
    checkRecordLength(read - lastTag.read, { file, line: lastTag.line });
  }
  ended = true;
  parser.close();
}

async function declaresLatin1(source: Source): Promise<boolean> {
  const head = (await firstBytes(200, source.open())).toString('latin1');
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](iso-8859-1|latin-?1|windows-1252|cp1252)["']/i.test(head);
}
