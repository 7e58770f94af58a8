/** Where a Neo4j database is, and how to sign in. */
import { LatticematchError } from '../../model/errors.js';

export interface Address {
  /** For the driver. It holds no credentials. */
  url: string;
  /** For messages: the URL and the database. */
  location: string;
  username: string;
  password?: string;
  database?: string;
}

/** `bolt://user:password@host:7687/database`. What the URL leaves out comes from the environment. */
export function addressOf(text: string, environment: NodeJS.ProcessEnv): Address {
  try {
    const { protocol, host, hostname, pathname, search, hash, username, password } = new URL(text);
    // An unescaped / ? or # in a password would turn the rest of it into something that messages show.
    if (hostname === '' || hash !== '' || `${pathname}${search}`.includes('@')) throw new SyntaxError();
    const database = decodeURIComponent(pathname.replace(/^\/|\/$/g, '')) || environment.NEO4J_DATABASE || undefined;
    return {
      url: `${protocol}//${host}${search}`,
      location: `${protocol}//${host}${database ? `/${database}` : ''}`,
      username: decodeURIComponent(username) || environment.NEO4J_USERNAME || 'neo4j',
      password: decodeURIComponent(password) || environment.NEO4J_PASSWORD || undefined,
      database,
    };
  } catch {
    throw new LatticematchError('unknown-store', 'The URL of the Neo4j store cannot be read.', {
      remedy: 'Write it like bolt://localhost:7687, and put the password in NEO4J_PASSWORD.',
      fault: 'usage',
    });
  }
}
