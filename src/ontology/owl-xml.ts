/** OWL/XML, streamed into the same trees as functional syntax. */
import type { Source } from '../io/sources.js';
import { detached } from '../io/text.js';
import { OWL } from '../model/vocabulary.js';
import { DEFAULT_BASE, isAbsolute, NESTING, quoted, syntaxError } from '../rdf/parsing.js';
import { readXml, type XmlTag } from '../rdf/xml.js';
import { owlDocument } from './owl-document.js';
import type { Argument, Tree } from './owl-tree.js';
import { countOf, tooDeep } from './rdf-expressions.js';
import type { DocumentOptions, Header, Reading } from './reading.js';

interface Element extends Tree {
  tag: XmlTag;
  line: number;
  base: string;
  language?: string;
  text: string;
  /** Of a key, which lists these among its object properties. */
  dataRoles: Argument[];
}

const ENTITIES = new Set([
  'Class',
  'Datatype',
  'ObjectProperty',
  'DataProperty',
  'AnnotationProperty',
  'NamedIndividual',
]);

export async function readOwlXml(source: Source, reading: Reading, options: DocumentOptions): Promise<Header> {
  const file = source.name;
  const document = owlDocument(reading, file, options);
  const stack: Element[] = [];
  const names = new Map<string, string>();

  /** One string for all uses of an IRI, which holds no chunk of the file alive. */
  function shared(iri: string): string {
    let own = names.get(iri);
    if (own === undefined) {
      own = detached(iri);
      names.set(own, own);
    }
    return own;
  }

  function attribute({ tag, name, line }: Element, key: string): string {
    const value = tag.attributes[key]?.value;
    if (value === undefined) throw syntaxError(`<${name}> lacks the attribute "${key}".`, { file, line });
    return value;
  }

  /** Protégé shortens an IRI by cutting the base off its front, which is not always what resolving would undo. */
  function iriOf(text: string, { base, line }: Pick<Element, 'base' | 'line'>): string {
    const cutOff =
      !isAbsolute(text) && (/^\/(?!\/)/.test(text) ? !/[#/]$/.test(base) : base.endsWith('#') && text[0] !== '#');
    return shared(document.full(cutOff ? base + text : text, line, base));
  }

  function entityOf(element: Element): string {
    const short = element.tag.attributes.abbreviatedIRI?.value;
    return short === undefined
      ? iriOf(attribute(element, 'IRI'), element)
      : shared(document.abbreviated(short, element.line));
  }

  function argumentsOf(element: Element, parent: Element): Argument[] {
    const { name, args, tag, line, text } = element;
    if (ENTITIES.has(name))
      return [parent.name === 'Declaration' ? { name, args: [entityOf(element)] } : entityOf(element)];
    switch (name) {
      case 'Annotation':
        return [];
      case 'IRI':
        return [iriOf(text.trim(), element)];
      case 'AbbreviatedIRI':
        return [document.abbreviated(text.trim(), line)];
      case 'AnonymousIndividual':
        return [document.anonymous(attribute(element, 'nodeID'))];
      case 'Variable':
        return [{ name, args: [entityOf(element)] }];
      case 'FacetRestriction':
        return [iriOf(attribute(element, 'facet'), element), ...args];
      case 'Literal': {
        const written = tag.attributes.datatypeIRI?.value;
        // Here the language is an attribute, so an "@" in a plain literal is just text.
        const datatype =
          written === undefined || /#(PlainLiteral|langString)$/.test(written) ? undefined : iriOf(written, element);
        const language = datatype ? tag.attributes['xml:lang']?.value : element.language;
        return [document.literal(detached(text), line, datatype, language || undefined)];
      }
    }
    if (!name.endsWith('Cardinality')) return [{ name, args }];
    const count = countOf(attribute(element, 'cardinality'));
    if (count === undefined) throw syntaxError('The cardinality is not a whole number.', { file, line });
    return [{ name, args: [count, ...args] }];
  }

  function addChildOfRoot(element: Element): void {
    const { name, args, line } = element;
    if (name === 'Prefix') {
      document.prefix(attribute(element, 'name').replace(/:$/, ''), iriOf(attribute(element, 'IRI'), element));
      document.beginAxioms();
    } else if (name === 'Import') document.add({ name, args: [document.full(element.text.trim(), line)] }, line);
    else if (name !== 'HasKey') document.add({ name, args }, line);
    else
      document.add(
        { name, args: [...args.slice(0, 1), { name: '', args: args.slice(1) }, { name: '', args: element.dataRoles }] },
        line,
      );
  }

  await readXml(source, {
    open(tag, line) {
      if (tag.uri !== OWL && tag.uri !== '') {
        throw syntaxError(
          `The element ${quoted(tag.name)} is not in OWL's namespace.`,
          { file, line },
          `Use xmlns="${OWL}".`,
        );
      }
      // The root, the axiom, and an entity, or a facet with its literal, are no expressions.
      if (stack.length === NESTING.expressions + 4) throw tooDeep({ file, line: stack[1].line });
      const parent = stack.at(-1);
      const { 'xml:base': ownBase, 'xml:lang': language, ontologyIRI, versionIRI } = tag.attributes;
      let base = parent?.base ?? DEFAULT_BASE;
      const stated = ownBase ?? (parent ? undefined : ontologyIRI);
      if (stated) base = document.full(stated.value, line, base);
      if (!parent) {
        for (const name of [ontologyIRI, versionIRI])
          if (name) document.header.names.push(document.full(name.value, line, base));
        document.beginAxioms();
      }
      stack.push({
        name: tag.local,
        args: [],
        tag,
        line,
        base,
        language: language?.value ?? parent?.language,
        text: '',
        dataRoles: [],
      });
    },
    text(text) {
      stack[stack.length - 1].text += text;
    },
    close() {
      const [element, parent] = [stack.pop(), stack.at(-1)];
      if (!element || !parent) return;
      if (stack.length === 1) addChildOfRoot(element);
      else {
        const list = parent.name === 'HasKey' && element.name === 'DataProperty' ? parent.dataRoles : parent.args;
        for (const argument of argumentsOf(element, parent)) list.push(argument);
      }
    },
  });
  return document.end();
}
