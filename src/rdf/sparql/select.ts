/** The user's own SELECT, taken apart so that it can stand inside the queries that page through it. */
import { LatticematchError, messageOf } from '../../model/errors.js';
import { federated } from './endpoint.js';
import { queryEngine } from './engine.js';

export interface Select {
  file: string;
  /** As written. */
  text: string;
  /** PREFIX and BASE. */
  prologue: string;
  /** FROM clauses, which a subquery may not have. */
  dataset: string;
  subquery: string;
  variables: string[];
  /** It has a LIMIT or OFFSET, if only in a subquery, so it may leave profiles out. */
  sliced: boolean;
}

interface Operation {
  type: string;
  input?: Operation;
  variables?: { value: string }[];
}

interface Token {
  /** In capitals. */
  word: string;
  start: number;
  end: number;
}

/** Comments, strings, IRIs, words and single characters: enough to find a keyword where it is one. */
const TOKEN =
  /#.*|"""(?:[^"\\]|\\.|"(?!""))*"""|'''(?:[^'\\]|\\.|'(?!''))*'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|<[^\s<>"{}|^`]*>|[?$@]?(?:[\p{L}\p{N}_:%-]|\\.|\.(?=[\p{L}\p{N}_]))+|\S/gu;

export async function parseSelect(text: string, file: string): Promise<Select> {
  const variables = projectionOf(await algebraOf(text, file));
  const tokens = [...text.matchAll(TOKEN)]
    .filter(([token]) => !token.startsWith('#'))
    .map(({ 0: token, index }) => ({ word: token.toUpperCase(), start: index, end: index + token.length }));
  const select = tokens.find(({ word }) => word === 'SELECT');
  if (!select || !variables) throw invalidQuery('The query is not a SELECT.', file);
  if (tokens.some(({ word }) => word === 'SERVICE')) throw federated().at({ file });
  const first = tokens.findIndex(({ word }) => word === 'FROM');
  const last = tokens.findLastIndex(({ word }) => word === 'FROM');
  const from = first < 0 ? text.length : tokens[first].start;
  const to = first < 0 ? text.length : tokens[last + (tokens[last + 1].word === 'NAMED' ? 2 : 1)].end;
  const blanked = text.slice(0, from) + ' '.repeat(to - from) + text.slice(to);
  return {
    file,
    text,
    prologue: text.slice(0, select.start),
    dataset: text.slice(from, to),
    subquery: `${withValuesInside(blanked, tokens, file).slice(select.start)}\n`,
    variables,
    sliced: tokens.some(({ word }) => word === 'LIMIT' || word === 'OFFSET'),
  };
}

/** Moves a closing VALUES block into the WHERE block. After a subquery, Virtuoso joins it with nothing. */
function withValuesInside(text: string, tokens: Token[], file: string): string {
  let depth = 0;
  const outermost = tokens.filter(({ word }) => {
    if (word === '{' || word === '(') return depth++ === 0;
    return (word === '}' || word === ')' ? --depth : depth) === 0;
  });
  const [open, close, group, values] = ['{', '}', 'GROUP', 'VALUES'].map((word) =>
    outermost.find((token) => token.word === word),
  );
  if (!open || !close || !values) return text;
  if (group) {
    const reason = 'The query has VALUES after GROUP BY, which not every server reads correctly in a subquery.';
    throw new LatticematchError('invalid-query', reason, { remedy: 'Move VALUES into the WHERE block.', file });
  }
  const [pattern, modifiers] = [text.slice(open.start, close.end), text.slice(close.end, values.start)];
  return `${text.slice(0, open.start)}{ ${pattern} ${text.slice(values.start)}\n}${modifiers}`;
}

export function invalidQuery(reason: string, file: string, line?: number): LatticematchError {
  const remedy = 'Write a SPARQL 1.1 SELECT with the variables ?profile and ?concept, and declare each prefix.';
  return new LatticematchError('invalid-query', reason, { remedy, file, line });
}

async function algebraOf(text: string, file: string): Promise<Operation> {
  const engine = await queryEngine();
  try {
    return (await engine.explain(text, { sources: [] } as never, 'parsed')).data;
  } catch (error) {
    const message = messageOf(error);
    const line = /\bline:? (\d+)/i.exec(message)?.[1];
    const detail = message.replace(/\s+/g, ' ').slice(0, 200);
    throw invalidQuery(`The query is not valid SPARQL (${detail}).`, file, line ? Number(line) : undefined);
  }
}

function projectionOf({ type, input, variables }: Operation): string[] | undefined {
  if (type === 'project') return variables?.map(({ value }) => value);
  return input && ['from', 'slice', 'distinct', 'reduced'].includes(type) ? projectionOf(input) : undefined;
}
