import type { ImportOptions } from '../../app/ontology/import.js';
import type { DiffCounts, ImportResult } from '../../app/ontology/result.js';
import type { ConceptRef } from '../../model/profile.js';
import { counted, listed } from '../../model/text.js';
import { command } from '../command.js';
import { fields, named, paragraphs } from '../render.js';

const CHANGES_SHOWN = 25;
const DRY_RUN = { flags: '--dry-run', help: 'show what would change, and store nothing' };

/** The label of a blow-up has commas of its own. */
const labels = (concepts: ConceptRef[], limit = 30) =>
  listed(
    concepts.map(({ label }) => (label.includes(',') ? `"${label}"` : label)),
    limit,
  );

function renderCounts({ added, removed, succeeded, moved, relabelled, profilesAffected }: DiffCounts): string {
  const n = (count: number) => count.toLocaleString('en');
  const successors = succeeded > 0 ? ` (${n(succeeded)} with a successor)` : '';
  return `${n(added)} added, ${n(removed)} removed${successors}, ${n(moved)} moved, ${n(relabelled)} relabelled; ${counted(profilesAffected, 'profile')} affected.`;
}

function renderChanges(changes: NonNullable<ImportResult['changes']>, affected: number): string {
  const section = (title: string, lines: string[], total = lines.length) => {
    const more =
      total > CHANGES_SHOWN ? [`… and ${(total - CHANGES_SHOWN).toLocaleString('en')} more; --json lists them`] : [];
    return total > 0 && [`${title}:`, ...lines.slice(0, CHANGES_SHOWN), ...more].join('\n  ');
  };
  const parents = (concepts: ConceptRef[]) => labels(concepts, 4) || 'the top';
  const { added, removed, moved, relabelled, profiles } = changes;
  return paragraphs(
    section(
      'Added',
      added.map(({ label }) => label),
    ),
    section(
      'Removed',
      removed.filter(({ successor }) => !successor).map(({ label }) => label),
    ),
    section(
      'Succeeded',
      removed.flatMap(({ label, successor }) => (successor ? `${label} → ${successor.label}` : [])),
    ),
    section(
      'Moved',
      moved.map(({ label, from, to }) => `${label}: from ${parents(from)} to ${parents(to)}`),
    ),
    section(
      'Relabelled',
      relabelled.map(({ label, from }) => `${from} → ${label}`),
    ),
    section('Profiles affected', profiles.map(named), affected),
  );
}

export function renderImport({
  version,
  changed,
  dryRun,
  conceptCount,
  blowUpCount,
  diff,
  changes,
}: ImportResult): string {
  const size = counted(conceptCount, 'concept') + (blowUpCount > 0 ? ` and ${counted(blowUpCount, 'blow-up')}` : '');
  if (!changed) return `Unchanged: still version ${version}, with ${size}.`;
  const outcome = dryRun
    ? `Nothing was stored. Version ${version} would have ${size}.`
    : `Now at version ${version}, with ${size}. The rarity weights were taken again.`;
  return paragraphs(`${outcome}\n${renderCounts(diff)}`, changes && renderChanges(changes, diff.profilesAffected));
}

export const ontologyCommands = [
  command({
    usage: 'import <source...>',
    summary: 'Compile files, folders, archives or URLs into the next ontology version, in place of the last',
    options: [
      DRY_RUN,
      { flags: '--force', help: 'go on even if over a fifth of the concepts, or a role in use, would be removed' },
      {
        flags: '--blow-up <which>',
        help: 'which blow-ups the graph and exports hold (default: used)',
        choices: ['used', 'full'],
      },
      { flags: '--allow-unsatisfiable', help: 'leave unsatisfiable classes out, rather than refuse the ontology' },
      { flags: '--lenient', help: 'skip and count statements with a bad IRI, language tag or string escape' },
      { flags: '--fetch-imports', help: 'follow owl:imports and JSON-LD contexts over the network' },
      { flags: '--keep <n>', help: 'how many versions to keep (default: 5)', type: 'number' },
    ],
    run: async ({ kb, onProgress }, [sources]: [string[]], options: ImportOptions) =>
      (await kb()).import(sources, { ...options, onProgress }),
    render: renderImport,
  }),
  command({
    usage: 'rollback',
    summary: "Restore the previous ontology, keeping today's profiles",
    options: [DRY_RUN],
    run: async ({ kb, onProgress }, _, options: { dryRun?: boolean }) =>
      (await kb()).rollback({ ...options, onProgress }),
    render: renderImport,
  }),
  command({
    usage: 'diff [a] [b]',
    summary: 'Show what changed between two versions (default: the current one and the one it followed)',
    run: async ({ kb }, [a, b]: [string?, string?]) => (await kb()).diff(a, b),
    render: (result) =>
      paragraphs(
        `From version ${result.from} to ${result.to}: ${renderCounts(result.diff)}`,
        renderChanges(result, result.profilesAffected),
      ),
  }),
  command({
    usage: 'concept <name>',
    summary: 'Look a concept up by label, code, local name, prefixed name or IRI',
    options: [{ flags: '--lang <tag>', help: 'the language of the labels (default: en)' }],
    run: async ({ kb }, [name]: [string], options: { lang?: string }) => (await kb()).concept(name, options),
    render: (concept) =>
      fields({
        Label: concept.label,
        IRI: concept.iri,
        Code: concept.code,
        Description: concept.description,
        Synonyms: listed(concept.synonyms, 15),
        Equivalents: listed(concept.equivalents),
        Parents: labels(concept.parents),
        Children: labels(concept.children),
        Roles: concept.roles.map(({ name, values }) => `${name} (${listed(values, 12)})`).join('; '),
        Suggests: listed(concept.suggests.map(({ label, degree }) => `${label} (${degree})`)),
        Weight: String(concept.weight),
      }),
  }),
  command({
    usage: 'bounds <a> <b>',
    summary: 'Show the join and the meet of two concepts',
    run: async ({ kb }, [a, b]: [string, string]) => (await kb()).bounds(a, b),
    render: ({ join, meet }) => fields({ Join: labels(join) || 'owl:Thing', Meet: labels(meet) || 'owl:Nothing' }),
  }),
];
