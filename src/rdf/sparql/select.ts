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
  /** It has a LIMIT or OFFSET, so it may leave profiles out. */
  sliced: boolean;
}

interface Operation {
  type: string;
  input?: Operation;
  variables?: { value: string }[];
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
  const closing = tokens.findLastIndex(({ word }) => word === '}');
  return {
    file,
    text,
    prologue: text.slice(0, select.start),
    dataset: text.slice(from, to),
    subquery: `${text.slice(select.start, from)} ${text.slice(to)}\n`,
    variables,
    sliced: tokens.slice(closing).some(({ word }) => word === 'LIMIT' || word === 'OFFSET'),
  };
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
