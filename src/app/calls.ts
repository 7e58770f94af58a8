/** Turns use cases into the methods of a knowledge base. */
import { usageError } from './options.js';
import type { Session } from './session.js';

type UseCase<A extends unknown[], R> = (session: Session, ...args: A) => Promise<R>;

/** A use case whose code is loaded at its first call, so that a command pays only for what it uses. */
export function lazy<A extends unknown[], R>(
  session: Session,
  load: () => Promise<UseCase<A, R>>,
): (...args: A) => Promise<R> {
  let loaded: UseCase<A, R> | undefined;
  return async (...args) => {
    loaded ??= await load();
    // From JavaScript and JSON, null stands for an argument that is left out.
    return loaded(session, ...(args.map((arg) => arg ?? undefined) as A));
  };
}

type Actions = Record<string, (...args: never[]) => Promise<unknown>>;

/** A command with actions. Both `kb.weights.use('x')` and `kb.weights('use', 'x')` work. */
export type Group<T extends Actions> = T &
  (<K extends keyof T>(action: K, ...args: Parameters<T[K]>) => ReturnType<T[K]>);

export function group<T extends Actions>(actions: T): Group<T> {
  const call = async (action: string, ...args: never[]) => {
    if (Object.hasOwn(actions, action)) return actions[action](...args);
    throw usageError(`There is no action "${action}".`, `Use one of ${Object.keys(actions).join(', ')}.`);
  };
  return Object.assign(call, actions) as unknown as Group<T>;
}
