import { relative } from 'node:path';
import type { DemoResult } from '../../app/demo.js';
import { command } from '../command.js';
import { paragraphs } from '../render.js';
import { renderMatch, renderTop } from './ranking.js';
import { ADDRESS_OPTIONS, openBrowser, serve } from './serve.js';

function renderDemo({ store, top, matches }: DemoResult): string {
  // In a clone the command is not on the path, but npx finds it.
  const program = process.env.npm_command ? 'npx latticematch' : 'latticematch';
  const location = store.includes('://') || relative('.', store).startsWith('..') ? store : relative('.', store) || '.';
  const job = top.profile.id;
  const next = [
    `match ben ${job}`,
    'top ana -k 3',
    `top ${job} --measure balanced`,
    'gap ben -k 1 -l 1',
    'concept Java',
    'serve',
  ];
  return paragraphs(
    'All people and jobs here are invented.',
    renderTop(top),
    ...matches.map(renderMatch),
    [
      'Try next:',
      ...next.map(
        (args) => `${program} ${args} --store ${/^[\w./:+-]+$/.test(location) ? location : JSON.stringify(location)}`,
      ),
    ].join('\n  '),
  );
}

export const demoCommands = [
  command({
    usage: 'demo',
    summary: 'Rank invented candidates for an invented job, in ./.latticematch-demo unless a store is named',
    options: [{ flags: '--serve', help: 'open the workbench on the sample data' }, ...ADDRESS_OPTIONS],
    async run(context, _, { serve: serving, ...address }: { serve?: boolean; port?: number; host?: string }) {
      const { DEMO_JOB, DEMO_STORE, runDemo } = await import('../../app/demo.js');
      const store = context.store ?? DEMO_STORE;
      const kb = await (await import('../../app/knowledge-base.js')).open(store);
      const result = await runDemo(kb).finally(() => kb.close());
      if (!serving) return result;
      return serve(context, { ...address, store, logLevel: 'warn' }, (url) =>
        openBrowser(`${url}/#/find?job=${DEMO_JOB}`),
      );
    },
    render: renderDemo,
  }),
];
